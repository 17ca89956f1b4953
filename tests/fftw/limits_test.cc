// What the drop-in promises beyond FFTW's manual: its limits and their messages, the memory that
// its plans take, and a planner that any threads may call. These tests cannot run on FFTW itself.

#include <gmock/gmock.h>
#include <malloc.h>

#include <thread>

#include "fftw/support.h"

namespace qft::test {

namespace {

TEST(FftwLimits, APlanPastTheLimitsIsNullAndSaysWhy) {
  double x[16] = {};
  fftw_complex y[16] = {};
  const fftw_iodim64 vast{.n = 4, .is = PTRDIFF_MAX / 2, .os = 1};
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

// The bytes that are allocated. Sanitizers and other C libraries keep no such count, and give 0.
size_t HeapBytes() {
#if defined(__GLIBC__)
  return mallinfo2().uordblks + mallinfo2().hblkhd;
#else
  return 0;
#endif
}

// Where the signals of one side lie, in elements.
struct SideLayout {
  int stride, distance;
};

constexpr int kManySignals = 5000;
constexpr SideLayout kAsChannels = {.stride = kManySignals, .distance = 1};
constexpr SideLayout RowsOf(int distance) { return {.stride = 1, .distance = distance}; }

// A batch of over a million scalars, which is more than the drop-in will copy at once.
struct Large {
  qft_kind kind;
  int n;
  SideLayout from, to;

  fftwf_plan Plan(float* in, float* out) const {
    const auto plan_with = [&](auto planner, auto* input, auto* output, auto... sign) {
      return planner(1, &n, kManySignals, input, nullptr, from.stride, from.distance, output,
                     nullptr, to.stride, to.distance, sign..., FFTW_MEASURE);
    };
    if (kind == QFT_R2C) return plan_with(fftwf_plan_many_dft_r2c, in, AsComplex(out));
    if (kind == QFT_C2R) return plan_with(fftwf_plan_many_dft_c2r, AsComplex(in), out);
    return plan_with(fftwf_plan_many_dft, AsComplex(in), AsComplex(out), FFTW_FORWARD);
  }
};

constexpr Large kLargeBatches[] = {
    {.kind = QFT_C2C_FORWARD, .n = 128, .from = kAsChannels, .to = RowsOf(128)},
    {.kind = QFT_C2C_FORWARD, .n = 128, .from = RowsOf(128), .to = RowsOf(129)},
    {.kind = QFT_R2C, .n = 256, .from = RowsOf(256), .to = RowsOf(129)},
    {.kind = QFT_C2R, .n = 256, .from = RowsOf(129), .to = RowsOf(256)},
    {.kind = QFT_R2C, .n = 255, .from = kAsChannels, .to = kAsChannels},
    {.kind = QFT_C2R, .n = 255, .from = kAsChannels, .to = RowsOf(255)},
    {.kind = QFT_R2C, .n = 256, .from = kAsChannels, .to = RowsOf(129)},
    {.kind = QFT_C2R, .n = 255, .from = RowsOf(128), .to = kAsChannels}};

// The same plan out of place gives the expected values.
TEST(FftwLimits, InPlaceBetweenTwoLayoutsTakesMemoryForAGroup) {
  const std::vector<float> noise = Noise<float>(size_t{kManySignals} * 258, 1);
  for (const Large& large : kLargeBatches) {
    SCOPED_TRACE(testing::Message()
                 << large.kind << ", strides " << large.from.stride << " " << large.to.stride);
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

// The first plans each bring a workspace, so only the last hundred are measured.
TEST(FftwLimits, PlansOfOneProblemShareTheirTables) {
  std::vector<double> x(65538);
  std::vector<fftw_plan> plans(std::thread::hardware_concurrency() + 200);
  size_t before = 0;
  for (size_t i = 0; i < plans.size(); ++i) {
    if (i + 100 == plans.size()) before = HeapBytes();
    plans[i] = fftw_plan_dft_r2c_1d(65536, x.data(), AsComplex(x.data()), 0);
    fftw_execute(plans[i]);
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
