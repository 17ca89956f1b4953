// What the plans of filtering refuse, and how they say so.

#include <gmock/gmock.h>

#include "filtering/arrays.h"

namespace qft::test {

namespace {

constexpr size_t kLongestFilter = size_t{1} << 26;

template <class Make>
void ExpectRefusal(const Make& make, Status status, const char* words) {
  try {
    make();
    ADD_FAILURE() << "it was accepted: " << words;
  } catch (const Error& error) {
    EXPECT_EQ(error.Status(), status) << words;
    EXPECT_THAT(error.what(), testing::HasSubstr(words));
  }
}

TEST(FilteringRefusals, APlanForRowsNamesWhatIsWrong) {
  using Rows = ConvolutionPlan<float>;
  const std::vector<float> taps(6);
  ExpectRefusal([] { Rows(0, 3); }, QFT_ERROR_LENGTH, "the signal is empty");
  ExpectRefusal([] { Rows(3, 0); }, QFT_ERROR_LENGTH, "the filter is empty");
  ExpectRefusal([&] { Rows(3, taps, 0); }, QFT_ERROR_LENGTH, "the filter is empty");
  ExpectRefusal([&] { Rows(3, taps, 4); }, QFT_ERROR_BUFFER_SIZE, "not filters of 4 taps");
  if (sizeof(size_t) == 8) {
    ExpectRefusal([] { Rows(kLongestFilter + 2, kLongestFilter + 1); }, QFT_ERROR_LENGTH,
                  "has 67108865 values; use up to 67108864");
  }
  ExpectRefusal([] { Rows(SIZE_MAX, 3); }, QFT_ERROR_OVERFLOW, "overflows");
  ExpectRefusal([] { Rows(PTRDIFF_MAX / 4, 3); }, QFT_ERROR_OVERFLOW, "overflows");
  ExpectRefusal([] { Rows(3, 3, {.mode = static_cast<qft_convolution_mode>(3)}); },
                QFT_ERROR_UNKNOWN_ENUM, "mode 3");
  ExpectRefusal([] { Rows(3, 3, {.method = static_cast<qft_convolution_method>(-1)}); },
                QFT_ERROR_UNKNOWN_ENUM, "method -1");
  ExpectRefusal([] { Rows(3, 3, {.is_complex = 1}); }, QFT_ERROR_INVALID_ARGUMENT, "are real");
  ExpectRefusal([] { Rows(3, 3, {.size = 0}); }, QFT_ERROR_INVALID_ARGUMENT, "_OPTIONS_INIT");
  ExpectRefusal([] { Rows(3, 3, {}, {.in_place = 1}); }, QFT_ERROR_UNSUPPORTED, "the layouts");

  qft_convolution_plan* plan = nullptr;
  EXPECT_EQ(qft_convolution_plan_create(&plan, QFT_Q15, 3, 3, nullptr, nullptr),
            QFT_ERROR_UNSUPPORTED);
  EXPECT_EQ(
      qft_convolution_plan_create_with_filters(&plan, QFT_F32, 3, nullptr, 1, 3, nullptr, nullptr),
      QFT_ERROR_NULL_POINTER);
  for (const auto& [count, status] :
       {std::pair(size_t{0}, QFT_ERROR_INVALID_ARGUMENT), {SIZE_MAX, QFT_ERROR_OVERFLOW}}) {
    EXPECT_EQ(qft_convolution_plan_create_with_filters(&plan, QFT_F32, 3, taps.data(), count, 3,
                                                       nullptr, nullptr),
              status);
  }
  EXPECT_EQ(plan, nullptr);
}

TEST(FilteringRefusals, ACallOnRowsThatIsRefusedWritesNothing) {
  std::vector<float> memory(100, 1);
  float* const in = memory.data();
  float* const filters = in + 20;
  float* const out = in + 40;
  const ConvolutionPlan<float> given(5, 3);
  const ConvolutionPlan<float> keeps_two(5, std::span(filters, 6), 3);
  Workspace workspace(std::max(given.WorkspaceBytes(), keeps_two.WorkspaceBytes()));
  void* const scratch = workspace.data();
  const auto* const plan = given.Get();
  const auto run = qft_convolution_execute;
  EXPECT_EQ(run(plan, nullptr, nullptr, 0, nullptr, 0, nullptr), QFT_OK);
  EXPECT_EQ(run(nullptr, in, filters, 1, out, 1, scratch), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(run(plan, nullptr, filters, 1, out, 1, scratch), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(run(plan, in, nullptr, 1, out, 1, scratch), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(run(plan, in, filters, 1, nullptr, 1, scratch), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(run(plan, in, filters, 1, out, 1, nullptr), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(run(plan, in, reinterpret_cast<char*>(filters) + 1, 1, out, 1, scratch),
            QFT_ERROR_MISALIGNED);
  EXPECT_EQ(run(plan, in, filters, 2, out, 3, scratch), QFT_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(run(plan, in, filters, 1, out, SIZE_MAX, scratch), QFT_ERROR_OVERFLOW);
  EXPECT_EQ(run(plan, in, filters, 1, in, 1, scratch), QFT_ERROR_OVERLAP);
  EXPECT_EQ(run(plan, in, filters, 2, filters + 5, 2, scratch), QFT_ERROR_OVERLAP);
  EXPECT_EQ(run(plan, in, filters, 1, out, 1, out), QFT_ERROR_OVERLAP);
  EXPECT_EQ(run(keeps_two.Get(), in, filters, 2, out, 2, scratch), QFT_ERROR_WRONG_CALL);
  EXPECT_EQ(run(keeps_two.Get(), in, nullptr, 0, out, 3, scratch), QFT_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(given.Execute({in, 10}, {filters, 4}, {out, 14}, 2, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(given.Execute({in, 9}, {filters, 3}, {out, 14}, 2, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(keeps_two.Execute({in, 10}, {out, 13}, 2, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_THAT(memory, testing::Each(1));
  // A signal may be its own filter.
  EXPECT_EQ(given.Execute({in, 5}, {in, 3}, {out, 7}, 1, workspace), QFT_OK);
  EXPECT_THAT(std::vector(out, out + 7), testing::ElementsAre(1, 2, 3, 3, 3, 2, 1));
}

TEST(FilteringRefusals, APlanForAnArrayNamesWhatIsWrong) {
  using Array = NdConvolutionPlan<double>;
  const NdConvolutionOptions last_axis{.axes = {{1}}};
  ExpectRefusal([] { Array({4, 4}, {3}); }, QFT_ERROR_BUFFER_SIZE, "filter_shape has 1");
  ExpectRefusal([] { Array({4, 4}, {3, 0}); }, QFT_ERROR_LENGTH, "the filter is empty");
  ExpectRefusal(
      [&] {
        Array({4, 9}, {3, 2}, last_axis);
      },
      QFT_ERROR_LENGTH,
      "along axis 0, which is not convolved, the array has length 4 and the filter 3");
  ExpectRefusal(
      [] {
        Array({2, 3}, {3, 2}, {}, {.mode = QFT_CONVOLUTION_VALID});
      },
      QFT_ERROR_LENGTH, "at least as long as the other");
  ExpectRefusal([] { Array({4}, {3}, {.axes = {{1}}}); }, QFT_ERROR_INVALID_ARGUMENT, "axis 1");
  ExpectRefusal([] { Array({4}, {3}, {.axes = {{0, 0}}}); }, QFT_ERROR_INVALID_ARGUMENT, "axis 0");
  ExpectRefusal([] { Array(Shape(65, 1), Shape(65, 1)); }, QFT_ERROR_INVALID_ARGUMENT, "rank 65");
  ExpectRefusal(
      [] {
        Array({4, 4}, {1, 1}, {.output_strides = {3, 1}});
      },
      QFT_ERROR_OVERLAP, "two elements meet");
  ExpectRefusal([] { Array({4}, {1}, {.filter_strides = {-1}}); }, QFT_ERROR_INVALID_ARGUMENT,
                "negative");
  ExpectRefusal([] { Array(Shape(4, 1 << 20), Shape(4, 1)); }, QFT_ERROR_OVERFLOW, "overflows");
  if (sizeof(size_t) == 8) {
    ExpectRefusal(
        [] {
          Array({9000, 9000}, {9000, 9000});
        },
        QFT_ERROR_LENGTH, "has 81000000 values");
  }

  const Array plan({2, 3}, {1, 2}, last_axis);
  EXPECT_EQ(plan.OutputShape(), (Shape{2, 4}));
  std::vector<double> memory(30, 1);
  const std::span all(memory);
  Workspace workspace = plan.MakeWorkspace();
  EXPECT_EQ(plan.Execute(all, all, all.subspan(5), workspace), QFT_ERROR_OVERLAP);
  EXPECT_EQ(plan.Execute(all, all.subspan(13), all.subspan(6), workspace), QFT_ERROR_OVERLAP);
  EXPECT_EQ(plan.Execute(all, all.first(1), all.subspan(6), workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(qft_nd_convolution_execute(plan.Get(), all.data(), nullptr, &all[6], workspace.data()),
            QFT_ERROR_NULL_POINTER);
  EXPECT_THAT(memory, testing::Each(1));
  const Array empty({0, 3}, {1, 2}, last_axis);
  EXPECT_EQ(qft_nd_convolution_execute(empty.Get(), nullptr, nullptr, nullptr, nullptr), QFT_OK);
}

TEST(FilteringRefusals, TheOtherPlansNameWhatIsWrong) {
  const std::vector<double> gains = {1, NAN, 1};
  ExpectRefusal([] { CztPlan<float>(0, 3); }, QFT_ERROR_LENGTH, "the input's length");
  ExpectRefusal([] { CztPlan<float>(3, kLongestFilter + 1); }, QFT_ERROR_LENGTH, "the output's");
  ExpectRefusal([] { CztPlan<float>(3, 3, {.span = NAN}); }, QFT_ERROR_INVALID_ARGUMENT, "span");
  ExpectRefusal([] { CztPlan<float>(200, 3, {.log_radius = -1}); }, QFT_ERROR_OVERFLOW,
                "nearer to the unit circle");
  ExpectRefusal([] { CztPlan<float>(200, 2, {.log_radius_step = -1}); }, QFT_ERROR_OVERFLOW,
                "nearer to the unit circle");
  ExpectRefusal([] { AnalyticPlan<float>(0); }, QFT_ERROR_LENGTH, "the input's length");
  ExpectRefusal([] { AnalyticPlan<float>(8, {.input_length = 4}); }, QFT_ERROR_UNSUPPORTED, "only");
  ExpectRefusal([] { ResamplePlan<float>(3, 0); }, QFT_ERROR_LENGTH, "the output's length");
  ExpectRefusal([&] { ResamplePlan<float>(4, 8, {gains}); }, QFT_ERROR_BUFFER_SIZE, "has 3 values");
  ExpectRefusal([&] { ResamplePlan<float>(3, 8, {gains}); }, QFT_ERROR_INVALID_ARGUMENT, "finite");

  std::vector<float> bins(64);
  EXPECT_EQ(qft_multiply_spectra(ResamplePlan<float>(8, 4).Get(), bins.data(), bins.data(),
                                 bins.data(), 1, 1, 0),
            QFT_ERROR_UNSUPPORTED);
}

}  // namespace

}  // namespace qft::test
