// Strides, distances, split arrays and calls in place.
//
// A layout decides whether a plan reads its signals where they lie or copies them first, and each
// strategy does that in its own way. So each layout is tried at lengths that take each strategy.

#include <cmath>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Layouts : public testing::Test {};
TYPED_TEST_SUITE(Layouts, Precisions);

constexpr size_t kLengths[] = {1, 2, 3, 5, 6, 8, 16, 30, 32, 64, 75, 131, 256, 1024};

std::vector<Layout> SomeLayouts(size_t length, size_t count) {
  const auto n = static_cast<ptrdiff_t>(length);
  const auto channels = static_cast<ptrdiff_t>(count);
  return {{},                                                       // dense rows
          {.sample_stride = 1, .signal_distance = n + 3},           // rows with gaps
          {.sample_stride = channels, .signal_distance = 1},        // all of the channels
          {.sample_stride = channels + 5, .signal_distance = 1},    // some of the channels
          {.sample_stride = 3},                                     // every third element
          {.sample_stride = -1, .signal_distance = n},              // each row backwards
          {.sample_stride = 1, .signal_distance = -n - 1},          // the last row first
          {.sample_stride = 2 * channels, .signal_distance = -2}};  // every other channel
}

// Each layout of the input is paired with the same one for the output, and with a different one.
template <class T>
void ExpectEveryLayout(Case c, size_t count) {
  const auto inputs =
      SomeLayouts(InputScalars(c.kind, c.n) / (HasComplexInput(c.kind) ? 2 : 1), count);
  const auto outputs =
      SomeLayouts(OutputScalars(c.kind, c.n) / (HasComplexOutput(c.kind) ? 2 : 1), count);
  for (size_t i = 0; i < inputs.size(); ++i) {
    for (const size_t o : {i, (i + 2) % outputs.size()}) {
      c.options.input = inputs[i];
      c.options.output = outputs[o];
      c.fence = static_cast<Fence>((i + o) % 3);
      EXPECT_LE(ErrorOnNoise<T>(c, count), ErrorLimit(c.n)) << c << ", count " << count;
    }
  }
}

TYPED_TEST(Layouts, StridesAndDistancesInterleavedOrSplit) {
  for (const size_t n : kLengths) {
    for (const qft_kind kind : kFourierKinds) {
      for (const qft_isa isa : AvailableIsas()) {
        for (const int split : {0, 1}) {
          for (const size_t count : {2, 19})
            ExpectEveryLayout<TypeParam>({kind, n, {.isa = isa, .split_complex = split}}, count);
        }
      }
    }
  }
}

// The count of channels decides how they reach the lanes. A few are shuffled into rows, and more
// are loaded as parts of a vector or as whole vectors.
TYPED_TEST(Layouts, EveryNumberOfInterleavedChannels) {
  for (const size_t channels : {2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 15, 16, 21, 24, 32, 48}) {
    const Layout layout{static_cast<ptrdiff_t>(channels), 1};
    for (const size_t n : {4, 15, 32, 100, 131, 512}) {
      for (const qft_kind kind : {QFT_R2C, QFT_C2R, QFT_C2C_FORWARD}) {
        for (const qft_isa isa : AvailableIsas()) {
          const Case c{
              kind,
              n,
              {.isa = isa, .input = layout, .output = layout, .split_complex = channels % 3 == 0}};
          EXPECT_LE(ErrorOnNoise<TypeParam>(c, channels), ErrorLimit(n)) << c;
        }
      }
    }
  }
}

// The two channels of stereo share each vector, as the parts of a complex value would.
TYPED_TEST(Layouts, StereoChannelsLeaveEachOtherAlone) {
  using T = TypeParam;
  for (const size_t n : {16, 32, 36, 44, 64, 100, 128, 200, 480, 572, 1024, 1764, 4096}) {
    const Rows<T> noise = NoiseRows<T>(QFT_R2C, n, 2);
    const std::vector<T> spoilt(n, NAN);
    for (const qft_isa isa : AvailableIsas()) {
      const Case c{QFT_R2C, n, {.isa = isa, .input = {2, 1}, .output = {2, 1}}};
      EXPECT_LE(ErrorOnNoise<T>(c, 2), ErrorLimit(n)) << c;
      const Rows<T> bins = Execute(c, noise);
      EXPECT_TRUE(SameBits(Execute<T>(c, {noise[0], spoilt})[0], bins[0])) << c;
      EXPECT_TRUE(SameBits(Execute<T>(c, {spoilt, noise[0]})[1], bins[0])) << c;
      EXPECT_TRUE(SameBits(Execute<T>(c, {noise[1]})[0], bins[1])) << c;
    }
  }
}

TYPED_TEST(Layouts, SomeOfTheChannelsGiveTheSameBitsAsAll) {
  for (const ptrdiff_t channels : {2, 6, 32}) {
    for (const size_t n : {4, 8, 64, 256, 2048}) {
      for (const qft_kind kind : {QFT_R2C, QFT_C2R}) {
        const auto signals = NoiseRows<TypeParam>(kind, n, channels);
        for (const qft_isa isa : AvailableIsas()) {
          for (const int split : {0, 1}) {
            const Case c{kind,
                         n,
                         {.isa = isa,
                          .normalization = QFT_NORM_ORTHO,
                          .input = {channels, 1},
                          .output = {channels, 1},
                          .split_complex = split}};
            EXPECT_LE(ErrorOnNoise<TypeParam>(c, channels, InverseSqrt(n)), ErrorLimit(n)) << c;
            const auto all = Execute(c, signals);
            for (const ptrdiff_t count : {ptrdiff_t{1}, channels / 2 + 1}) {
              EXPECT_TRUE(Execute<TypeParam>(c, {signals.begin(), signals.begin() + count}) ==
                          Rows<TypeParam>(all.begin(), all.begin() + count))
                  << c << ", count " << count;
            }
          }
        }
      }
    }
  }
}

TYPED_TEST(Layouts, LongSignals) {
  if (kSlowBuild) GTEST_SKIP() << "too long for this build";
  for (const qft_kind kind : {QFT_R2C, QFT_C2R, QFT_C2C_FORWARD}) {
    for (const Options& options :
         {Options{.in_place = 1}, {.split_complex = 1}, {.input = {2, 1}, .output = {-1, 0}}}) {
      const Case c{kind, kind == QFT_C2R ? 1U << 18 : 140250U, options};
      EXPECT_LE(ErrorOnNoise<TypeParam>(c, 2), ErrorLimit(c.n)) << c;
    }
  }
}

TYPED_TEST(Layouts, InPlaceGivesTheSameBits) {
  for (const size_t n : kLengths) {
    for (const qft_kind kind : kFourierKinds) {
      for (const qft_isa isa : AvailableIsas()) {
        const auto signals = NoiseRows<TypeParam>(kind, n, 37);
        for (const Fence fence : {Fence::kBefore, Fence::kMisaligned}) {
          const Case c{kind, n, {.isa = isa, .in_place = 1}, fence};
          EXPECT_EQ(Execute(c, signals), Execute({kind, n, {.isa = isa}}, signals)) << c;
        }
      }
    }
  }
}

TYPED_TEST(Layouts, InPlaceOnChannelsAndSplitArrays) {
  for (const size_t n : kLengths) {
    for (const int split : {0, 1}) {
      for (const Layout layout : {Layout{}, {21, 1}}) {
        const Case c{QFT_C2C_BACKWARD,
                     n,
                     {.input = layout, .output = layout, .split_complex = split, .in_place = 1}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 21), ErrorLimit(n)) << c;
      }
    }
  }
}

TYPED_TEST(Layouts, AlignmentAndAnOddDistanceChangeNoBit) {
  for (const size_t n : kLengths) {
    for (const qft_kind kind : kFourierKinds) {
      const auto signals = NoiseRows<TypeParam>(kind, n, 9);
      const Layout odd{1, static_cast<ptrdiff_t>(2 * n + 1)};
      EXPECT_EQ(Execute({kind, n, {.input = odd, .output = odd}, Fence::kMisaligned}, signals),
                Execute({kind, n, {}, Fence::kBefore}, signals))
          << n;
    }
  }
}

TEST(InPlace, NeedsNoFlagWhenTheDistancesAllowIt) {
  const auto signals = NoiseRows<float>(QFT_R2C, 256, 3);
  std::vector<float> data(size_t{3} * 258);
  for (size_t s = 0; s < 3; ++s) std::ranges::copy(signals[s], &data[258 * s]);
  const R2cPlan<float> plan(256, {.input = {1, 258}});
  Workspace workspace = plan.MakeWorkspace();
  ASSERT_EQ(qft_execute(plan.Get(), data.data(), data.data(), 3, workspace.data()), QFT_OK);
  const auto expected = Execute({QFT_R2C, 256}, signals);
  for (size_t s = 0; s < 3; ++s)
    EXPECT_TRUE(std::ranges::equal(expected[s], std::span(data).subspan(258 * s, 258)));
}

}  // namespace

}  // namespace qft::test
