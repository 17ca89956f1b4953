// Transforms in Q15 and Q31.
//
// Their accuracy is stated as a ratio of signal to noise, which even the most extreme input must
// reach. Integer arithmetic is exact, so every target and architecture must give the same bits.

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Fixed : public testing::Test {};
using FixedPrecisions = testing::Types<int16_t, int32_t>;
TYPED_TEST_SUITE(Fixed, FixedPrecisions);

// The output of a call: all the signals' values, and an exponent for each signal.
template <class T>
struct Blocks {
  std::vector<T> values;
  std::vector<int32_t> exponents;
  bool operator==(const Blocks&) const = default;
};

template <class T>
Blocks<T> ExecuteFixed(const Case& c, const Rows<T>& signals) {
  qft_plan* raw = nullptr;
  detail::CheckSetUp(qft_plan_create(&raw, c.kind, detail::kPrecision<T>, c.n, &c.options));
  const detail::Handle<qft_plan, qft_plan_destroy> plan(raw);
  const size_t count = signals.size();
  const size_t parts = HasComplexInput(c.kind) ? 2 : 1;
  const Fenced<T> in(count * signals[0].size(), c.fence, 0);
  const Fenced<T> out(count * OutputScalars(c.kind, c.n), c.fence, 0);
  const Fenced<int32_t> exponents(count, c.fence, 0);
  const Fenced<unsigned char> workspace(qft_plan_workspace_bytes(raw), c.fence, 0x80);
  const bool interleaves = c.options.input.signal_distance == 1;
  for (size_t s = 0; s < count; ++s) {
    for (size_t i = 0; i < signals[s].size(); ++i) {
      const size_t element = i / parts;
      const size_t place_in_channels = (element * count + s) * parts + i % parts;
      const size_t place_in_rows = s * signals[s].size() + i;
      in.Values()[interleaves ? place_in_channels : place_in_rows] = signals[s][i];
    }
  }
  in.MakeReadOnly();
  EXPECT_EQ(qft_execute_fixed(raw, in.Values().data(), out.Values().data(),
                              exponents.Values().data(), count, workspace.Values().data()),
            QFT_OK)
      << c;
  return {.values = {out.Values().begin(), out.Values().end()},
          .exponents = {exponents.Values().begin(), exponents.Values().end()}};
}

// Every signal reaches the limit, with the same bits on every target.
template <class T>
void ExpectSignalToNoise(qft_kind kind, size_t n, const Rows<T>& signals, double q15_db,
                         double q31_db) {
  const Blocks<T> blocks = ExecuteFixed({kind, n, {.isa = QFT_ISA_SCALAR}}, signals);
  for (const qft_isa isa : AvailableIsas())
    EXPECT_TRUE(ExecuteFixed({kind, n, {.isa = isa}, Fence::kMisaligned}, signals) == blocks)
        << qft_isa_name(isa) << n;
  const size_t scalars = OutputScalars(kind, n);
  for (size_t s = 0; s < signals.size(); ++s) {
    std::vector<Exact> actual;
    actual.reserve(scalars);
    for (size_t i = 0; i < scalars; ++i)
      actual.push_back(std::ldexp(Exact{1} * blocks.values[s * scalars + i], blocks.exponents[s]));
    const double db =
        -20 * std::log10(RelativeError(actual, ExpectedOutput(kind, n, Widen(signals[s]))));
    EXPECT_GE(db, sizeof(T) == 2 ? q15_db : q31_db)
        << "kind " << kind << ", n " << n << ", signal " << s;
  }
}

TYPED_TEST(Fixed, NoiseLoudOrQuiet) {
  for (const qft_kind kind : kFourierKinds) {
    for (size_t n = 2; n <= 1024; n *= 2) {
      auto signals = NoiseRows<TypeParam>(kind, n, n <= 64 || n == 1024 ? 18 : 2);
      // The second signal is quiet, and has only four bits.
      for (TypeParam& value : signals[1]) value >>= 8 * sizeof(TypeParam) - 4;
      ExpectSignalToNoise(kind, n, signals, 55, 140);
    }
  }
  if (!kSlowBuild)
    ExpectSignalToNoise(QFT_R2C, 65536, NoiseRows<TypeParam>(QFT_R2C, 65536, 1), 50, 140);
}

// A square wave at full scale that follows the signs of bin k's basis function, which gives that
// bin the largest value that it can have. The small phase keeps the cosine clear of 0.
template <class T>
std::vector<T> WorstCaseOfBin(qft_kind kind, size_t n, size_t k) {
  const size_t parts = HasComplexInput(kind) ? 2 : 1;
  std::vector<T> wave(InputScalars(kind, n));
  for (size_t i = 0; i < wave.size(); ++i) {
    const size_t element = i / parts;
    const bool is_imaginary = i % parts == 1;
    const double turns = 1.0 * k * element / n - (is_imaginary ? 0.25 : 0);
    const bool is_positive = std::cos(2 * std::numbers::pi * turns + 0.01) > 0;
    wave[i] = is_positive ? std::numeric_limits<T>::max() : std::numeric_limits<T>::min();
  }
  return wave;
}

// One wrapped value would leave less than 30 dB.
TYPED_TEST(Fixed, NoInputWraps) {
  using Limits = std::numeric_limits<TypeParam>;
  for (const qft_kind kind : kFourierKinds) {
    for (const size_t n : {2, 4, 8, 16, 32, 256}) {
      const size_t scalars = InputScalars(kind, n);
      Rows<TypeParam> signals = {
          std::vector(scalars, Limits::min()), std::vector(scalars, Limits::max()),
          std::vector<TypeParam>(scalars), std::vector<TypeParam>(scalars, -1)};
      signals.emplace_back(scalars)[0] = Limits::min();
      const size_t bin_step = n > 32 ? 31 : 1;
      for (size_t k = 1; k < n; k += bin_step)
        signals.push_back(WorstCaseOfBin<TypeParam>(kind, n, k));
      ExpectSignalToNoise(kind, n, signals, 50, 140);
    }
  }
}

TYPED_TEST(Fixed, BitsIgnorePositionLayoutAndThreads) {
  for (const qft_kind kind : kFourierKinds) {
    auto signals = NoiseRows<TypeParam>(kind, 512, 131);
    const auto all = ExecuteFixed({kind, 512}, signals);
    EXPECT_TRUE(ExecuteFixed({kind, 512, {.threads = 2, .input = {131, 1}}}, signals) == all);
    const auto alone = ExecuteFixed({kind, 512}, Rows<TypeParam>{signals.back()});
    EXPECT_TRUE(std::equal(alone.values.rbegin(), alone.values.rend(), all.values.rbegin()));
    EXPECT_EQ(alone.exponents[0], all.exponents.back());
  }
}

// The checksums were recorded on x86, so that the other architectures are held to the same bits. A
// deliberate change of the arithmetic changes them.
TYPED_TEST(Fixed, BitsAreTheSameOnEveryArchitecture) {
  uint32_t checksum = 0;
  for (const qft_kind kind : kFourierKinds) {
    for (const TypeParam value :
         ExecuteFixed({kind, 512}, NoiseRows<TypeParam>(kind, 512, 3)).values)
      checksum = checksum * 31 + static_cast<uint32_t>(value);
  }
  EXPECT_EQ(checksum, sizeof(TypeParam) == 2 ? 3545136513U : 2233418892U);
}

TEST(FixedPlans, NormalizeThroughTheExponentAndCheckTheirCalls) {
  const R2cPlan<int16_t> plan(4, {.normalization = QFT_NORM_FORWARD});
  const std::vector<int16_t> in = {1000, 1000, 1000, 1000};
  std::vector<FixedComplex<int16_t>> out(3);
  std::vector<int32_t> exponent(1);
  Workspace workspace = plan.MakeWorkspace();
  ASSERT_EQ(plan.ExecuteFixed(in, out, exponent, workspace), QFT_OK);
  EXPECT_EQ(std::ldexp(out[0].re, exponent[0]), 1000);
  EXPECT_EQ(qft_execute(plan.Get(), in.data(), out.data(), 1, workspace.data()),
            QFT_ERROR_WRONG_CALL);
  EXPECT_EQ(qft_execute_fixed(plan.Get(), in.data(), out.data(), nullptr, 1, workspace.data()),
            QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(CreateStatus(QFT_R2C, QFT_Q31, 1 << 17), QFT_ERROR_LENGTH);
  EXPECT_THAT(qft_last_error(), testing::HasSubstr("2 to 65536"));
}

}  // namespace

}  // namespace qft::test
