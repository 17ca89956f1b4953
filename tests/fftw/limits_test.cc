// Where the drop-in differs from FFTW.

#include <gmock/gmock.h>
#include <malloc.h>

#include <thread>

#include "fftw/support.h"

namespace qft::test {

namespace {

TEST(FftwLimits, APlanPastTheLimitsIsNullAndSaysWhy) {
  double x[16] = {};
  fftw_complex y[16] = {};
  const fftw_iodim64 vast{4, PTRDIFF_MAX / 2, 1};
  testing::internal::CaptureStderr();
  EXPECT_EQ(fftw_plan_dft_r2c_1d((1 << 26) + 1, x, y, 0), nullptr);
  EXPECT_EQ(fftw_plan_r2r_2d(4, 1, x, x, FFTW_DHT, FFTW_REDFT00, 0), nullptr);
  EXPECT_EQ(fftw_plan_guru64_dft(1, &vast, 0, nullptr, y, y, FFTW_FORWARD, 0), nullptr);
  EXPECT_THAT(testing::internal::GetCapturedStderr(),
              testing::MatchesRegex(".*67108865.*\n.*dct1.*\n.*larger than any memory\n"));
}

TEST(FftwLimits, AnInverseOfTwoDimensionsCanSpareItsInput) {
  std::vector<float> bins(size_t{2} * 8 * 5, 1);
  std::vector<float> out(64);
  fftwf_plan plan =
      fftwf_plan_dft_c2r_2d(8, 8, AsComplex(bins.data()), out.data(), FFTW_PRESERVE_INPUT);
  fftwf_execute(plan);
  fftwf_destroy_plan(plan);
  EXPECT_EQ(out[0], 64);
  EXPECT_THAT(bins, testing::Each(1));
}

// Sanitizers and other C libraries keep no such count.
size_t HeapBytes() {
#if defined(__GLIBC__)
  return mallinfo2().uordblks + mallinfo2().hblkhd;
#else
  return 0;
#endif
}

struct Large {
  qft_kind kind;
  int n, howmany, istride, idist, ostride, odist;

  fftwf_plan Plan(float* in, float* out) const {
    if (kind == QFT_R2C)
      return fftwf_plan_many_dft_r2c(1, &n, howmany, in, nullptr, istride, idist, AsComplex(out),
                                     nullptr, ostride, odist, 0);
    if (kind == QFT_C2R)
      return fftwf_plan_many_dft_c2r(1, &n, howmany, AsComplex(in), nullptr, istride, idist, out,
                                     nullptr, ostride, odist, 0);
    return fftwf_plan_many_dft(1, &n, howmany, AsComplex(in), nullptr, istride, idist,
                               AsComplex(out), nullptr, ostride, odist, -1, 0);
  }
};

TEST(FftwLimits, InPlaceBetweenTwoLayoutsTakesMemoryForAGroup) {
  constexpr int kMany = 5000;
  const std::vector<float> noise = Noise<float>(size_t{kMany} * 258, 1);
  for (const Large& large :
       {Large{QFT_C2C_FORWARD, 128, kMany, kMany, 1, 1, 128},
        Large{QFT_C2C_FORWARD, 128, kMany, 1, 128, 1, 129},
        Large{QFT_R2C, 256, kMany, 1, 256, 1, 129}, Large{QFT_C2R, 256, kMany, 1, 129, 1, 256},
        Large{QFT_R2C, 255, kMany, kMany, 1, kMany, 1},
        Large{QFT_C2R, 255, kMany, kMany, 1, 1, 255}, Large{QFT_R2C, 256, kMany, kMany, 1, 1, 129},
        Large{QFT_C2R, 255, kMany, 1, 128, kMany, 1}}) {
    SCOPED_TRACE(testing::Message()
                 << large.kind << ", strides " << large.istride << " " << large.ostride);
    std::vector<float> data = noise;
    std::vector<float> expected(data.size(), NAN);
    fftwf_plan plan = large.Plan(data.data(), expected.data());
    fftwf_execute(plan);
    fftwf_destroy_plan(plan);
    const size_t before = HeapBytes();
    plan = large.Plan(data.data(), data.data());
    fftwf_execute(plan);
    EXPECT_LE(HeapBytes(), before + data.size() * sizeof(float) / 8);
    fftwf_destroy_plan(plan);
    size_t wrong = 0;
    for (size_t i = 0; i < data.size(); ++i) {
      if (!std::isnan(expected[i]) && !(std::abs(data[i] - expected[i]) < 1e-4)) ++wrong;
    }
    EXPECT_EQ(wrong, 0);
  }
}

TEST(FftwLimits, PlansOfOneProblemShareTheirTables) {
  std::vector<double> x(65538);
  std::vector<fftw_plan> plans(std::thread::hardware_concurrency() + 200);
  size_t before = 0;
  for (size_t i = 0; i < plans.size(); ++i) {
    if (i + 100 == plans.size()) before = HeapBytes();
    fftw_execute(plans[i] = fftw_plan_dft_r2c_1d(65536, x.data(), AsComplex(x.data()), 0));
  }
  EXPECT_LE(HeapBytes(), before + size_t{100} * 1024);
  for (fftw_plan plan : plans) fftw_destroy_plan(plan);
}

TEST(FftwThreads, AnyMayPlanAndDestroyAtOnce) {
  std::vector<std::thread> threads(4);
  for (std::thread& thread : threads) {
    thread = std::thread([] {
      for (int i = 0; i < 200; ++i) {
        std::vector<float> x(24, 1);
        fftwf_plan plan =
            fftwf_plan_r2r_2d(4, 4 + i % 3, x.data(), x.data(), FFTW_DHT, FFTW_R2HC, 0);
        fftwf_execute(plan);
        fftwf_destroy_plan(plan);
        ASSERT_FLOAT_EQ(x[0], static_cast<float>(16 + i % 3 * 4));
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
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
