// Where the drop-in differs from FFTW.

#include <fftw3.h>
#include <gmock/gmock.h>

namespace qft::test {

namespace {

TEST(FftwLimits, HigherRanksAndGuruPlansAreNull) {
  double x[16] = {};
  fftw_complex y[16] = {};
  const int n[] = {2, 2};
  const fftw_iodim dim{4, 1, 1};
  EXPECT_EQ(fftw_plan_dft_2d(2, 2, y, y, FFTW_FORWARD, 0), nullptr);
  EXPECT_EQ(fftw_plan_dft_r2c(2, n, x, y, 0), nullptr);
  EXPECT_EQ(fftw_plan_guru_dft_r2c(1, &dim, 0, nullptr, x, y, 0), nullptr);
  EXPECT_EQ(fftw_plan_dft_r2c_1d((1 << 26) + 1, x, y, 0), nullptr);
  EXPECT_EQ(fftw_plan_r2r_1d(1, x, x, FFTW_REDFT00, 0), nullptr);
}

TEST(FftwLimits, ACopyOutlivesItsPlanAndPlanningLeavesTheArraysAlone) {
  float x[2] = {1, 2};
  fftwf_plan plan = fftwf_plan_r2r_1d(2, x, x, FFTW_R2HC, FFTW_MEASURE);
  fftwf_plan copy = fftwf_copy_plan(plan);
  fftwf_destroy_plan(plan);
  fftwf_execute(copy);
  EXPECT_THAT(x, testing::ElementsAre(3, -1));
  char* const text = fftwf_sprint_plan(copy);
  EXPECT_THAT(text, testing::HasSubstr("r2c 2"));
  free(text);
  fftwf_destroy_plan(copy);
}

}  // namespace

}  // namespace qft::test
