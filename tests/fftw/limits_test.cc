// Where the drop-in differs from FFTW.

#include <fftw3.h>
#include <gmock/gmock.h>

#include <filesystem>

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

TEST(FftwLimits, ThereIsNoWisdomAndNoFileIsTouched) {
  const std::string path = testing::TempDir() + "qft-wisdom-that-is-never-written";
  EXPECT_EQ(fftw_export_wisdom_to_filename(path.c_str()), 0);
  EXPECT_FALSE(std::filesystem::exists(path));
  EXPECT_EQ(fftwf_import_system_wisdom(), 0);
  char* const text = fftw_export_wisdom_to_string();
  EXPECT_STREQ(text, "");
  free(text);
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
