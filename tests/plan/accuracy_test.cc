// Holds the default transforms to their definition, on every target and within the promised limits.
//
// Errors are counted in roundoffs, against the oracle's exact results. Noise has the limit of
// docs/transforms.md, and any single signal five times that.

#include <cmath>
#include <numbers>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Accuracy : public testing::Test {};
TYPED_TEST_SUITE(Accuracy, Precisions);

TYPED_TEST(Accuracy, PowersOfTwoOnNoise) {
  for (size_t n = 1; n <= (kSlowBuild ? 1024 : 4096); n *= 2) {
    for (const qft_kind kind : kFourierKinds) {
      for (const qft_isa isa : AvailableIsas()) {
        for (const size_t count : {1, 15, 16, 17}) {
          const Case c{kind, n, {.isa = isa}, static_cast<Fence>(count % 3)};
          EXPECT_LE(ErrorOnNoise<TypeParam>(c, count), ErrorLimit(n)) << c;
        }
      }
    }
  }
}

TYPED_TEST(Accuracy, LongSignalsOnNoise) {
  for (const size_t n : {1 << 13, 1 << 14, 1 << 15, 1 << 16, 1 << 17, 1 << 18, 1 << 20}) {
    for (const qft_kind kind : kFourierKinds) {
      if (kSlowBuild && (kind > QFT_C2R || (n != 1 << 14 && n != 1 << 18))) continue;
      if (n > 1 << 18 && kind != QFT_R2C) continue;
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{kind, n, {.isa = isa}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 1), ErrorLimit(n)) << c;
      }
    }
  }
}

TYPED_TEST(Accuracy, EveryHintGivesTheRightValues) {
  for (size_t n = 1; n <= 1024; n *= 2) {
    for (const qft_kind kind : kFourierKinds) {
      for (const size_t hint : {1, 2, 3, 4, 8, 1000}) {
        const Case c{kind, n, {.typical_count = hint}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 37), ErrorLimit(n)) << c;
      }
    }
  }
}

// Calls check(case, error of each signal) on every target.
template <class T, class Check>
void CheckEachError(qft_kind kind, size_t n, const Rows<T>& signals, const Check& check) {
  Rows<Exact> expected;
  for (const auto& signal : signals) expected.push_back(ExpectedOutput(kind, n, Widen(signal)));
  for (const qft_isa isa : AvailableIsas()) {
    const Case c{kind, n, {.isa = isa}};
    const Rows<T> results = Execute(c, signals);
    std::vector<double> errors;
    errors.reserve(signals.size());
    for (size_t s = 0; s < signals.size(); ++s)
      errors.push_back(RelativeError(Widen(results[s]), expected[s]) / kRoundoff<T>);
    check(c, errors);
  }
}

template <class T>
void ExpectEachWithinFiveLimits(qft_kind kind, size_t n, const Rows<T>& signals) {
  CheckEachError(kind, n, signals, [&](const Case& c, const std::vector<double>& errors) {
    const auto worst = std::ranges::max_element(errors);
    EXPECT_LE(*worst, 5 * ErrorLimit(kind, n)) << c << ", signal " << worst - errors.begin();
  });
}

// A short signal is tried at every place. A long one is tried at eight, and at those within two of
// each quarter of its length, where a long QFT is at its worst.
bool IsTried(size_t place, size_t length) {
  if (length <= 64) return true;
  const bool is_one_of_eight = place % (length / 8 + 1) == 0;
  const bool is_near_a_quarter = (place + 2) % (length / 4) <= 4;
  return is_one_of_eight || is_near_a_quarter;
}

// For each place k that is tried, an impulse at k and a tone of k periods.
template <class T>
Rows<T> TonesAndImpulses(qft_kind kind, size_t n) {
  const size_t parts = HasComplexInput(kind) ? 2 : 1;
  const size_t length = InputScalars(kind, n) / parts;
  Rows<T> signals;
  for (size_t k = 0; k < length; ++k) {
    if (!IsTried(k, length)) continue;
    std::vector<T> impulse(parts * length);
    impulse[parts * k] = 1;
    std::vector<T> tone(parts * length);
    for (size_t j = 0; j < length; ++j) {
      const double phase = 2 * std::numbers::pi * (k * j % length) / length + 0.3;
      tone[parts * j] = static_cast<T>(std::cos(phase));
      if (parts == 2) tone[parts * j + 1] = static_cast<T>(std::sin(phase));
    }
    signals.insert(signals.end(), {impulse, tone});
  }
  return signals;
}

TYPED_TEST(Accuracy, TonesAndImpulsesOfEveryKind) {
  constexpr size_t kLongestFourier = kSlowBuild ? 256 : 8192;
  constexpr size_t kLongestOther = kSlowBuild ? 16 : 512;
  for (int number = QFT_R2C; number <= QFT_IMDCT; ++number) {
    const auto kind = static_cast<qft_kind>(number);
    const size_t longest = kind < QFT_DCT0 ? kLongestFourier : kLongestOther;
    for (const size_t n : {2,  4,   7,   8,   12,  16,  17,  30,  32,   33,   63,   64,
                           97, 127, 128, 254, 256, 441, 509, 512, 1024, 2048, 4096, 8192}) {
      if (n <= longest && HasLength(kind, n))
        ExpectEachWithinFiveLimits(kind, n, TonesAndImpulses<TypeParam>(kind, n));
    }
  }
}

TYPED_TEST(Accuracy, FewShortSignalsExceedTheNoiseLimitByChance) {
  if (kSlowBuild) GTEST_SKIP() << "too long for this build";
  constexpr size_t kSignals = 3000;
  for (int number = QFT_R2C; number <= QFT_IMDCT; ++number) {
    const auto kind = static_cast<qft_kind>(number);
    for (const size_t n : {2, 3, 4, 5, 8, 12, 16, 17, 32, 64}) {
      if (!HasLength(kind, n)) continue;
      // One signal in this many may exceed the limit.
      size_t one_in = 100;
      if (kind >= QFT_DCT0) one_in = n > 4 ? 10 : 3;
      const auto signals = NoiseRows<TypeParam>(kind, n, kSignals);
      CheckEachError(kind, n, signals, [&](const Case& c, const std::vector<double>& errors) {
        const auto exceeds = [&](double error) { return error > ErrorLimit(kind, n); };
        EXPECT_LE(std::ranges::count_if(errors, exceeds), kSignals / one_in) << c;
      });
    }
  }
}

TYPED_TEST(Accuracy, ARecording) {
  const std::vector<float> speech = Speech();
  if (speech.empty()) GTEST_SKIP() << "install pocketsphinx-testdata";
  for (const size_t n : {32, 64, 1024, 4096}) {
    Rows<TypeParam> frames;
    for (size_t start = 0; start + n <= speech.size(); start += 5000)
      frames.emplace_back(&speech[start], &speech[start] + n);
    ExpectEachWithinFiveLimits(QFT_R2C, n, frames);
  }
}

TYPED_TEST(Accuracy, IsLinearAndTurnsShiftsIntoPhases) {
  using T = TypeParam;
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t n : {8, 64, 2048}) {
      Rows<T> x = NoiseRows<T>(QFT_C2C_FORWARD, n, 4);
      // Signal 2 is a combination of signals 0 and 1, and signal 3 is signal 0 shifted.
      const size_t shift = n / 3;
      for (size_t i = 0; i < 2 * n; ++i) {
        x[2][i] = x[0][i] - 2 * x[1][i];
        x[3][(i + 2 * shift) % (2 * n)] = x[0][i];
      }
      const Rows<T> y = Execute<T>({QFT_C2C_FORWARD, n, {.isa = isa}}, x);
      std::vector<Exact> combined;
      combined.reserve(2 * n);
      std::vector<Exact> turned;
      for (size_t i = 0; i < 2 * n; ++i) combined.push_back(Exact{y[0][i]} - 2 * Exact{y[1][i]});
      for (size_t k = 0; k < n; ++k) {
        const ExactComplex bin =
            ExactComplex(y[0][2 * k], y[0][2 * k + 1]) *
            std::polar<Exact>(1, -2 * std::numbers::pi_v<Exact> * (k * shift % n) / n);
        turned.insert(turned.end(), {bin.real(), bin.imag()});
      }
      EXPECT_LE(RelativeError(Widen(y[2]), combined) / kRoundoff<T>, 2 * ErrorLimit(n));
      EXPECT_LE(RelativeError(Widen(y[3]), turned) / kRoundoff<T>, 2 * ErrorLimit(n));
    }
  }
}

TYPED_TEST(Accuracy, NormalizationsAreNumpys) {
  for (const size_t n : {8, 64, 512, 1 << 18}) {
    for (const qft_kind kind : kFourierKinds) {
      if (kSlowBuild && n > 512) continue;
      const bool backward = kind == QFT_C2R || kind == QFT_C2C_BACKWARD;
      const Precise inverse = Precise(1) / static_cast<double>(n);
      for (const auto& [normalization, scale] :
           {std::pair{QFT_NORM_BACKWARD, backward ? inverse : 1},
            {QFT_NORM_FORWARD, backward ? 1 : inverse},
            {QFT_NORM_ORTHO, InverseSqrt(n)}}) {
        const Case c{kind, n, {.normalization = normalization}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, n > 512 ? 1 : 5, scale), ErrorLimit(n)) << c;
      }
    }
  }
}

// This length is too long for the oracle, but the spectrum of a few impulses is known in closed
// form.
TEST(LongestLength, GivesTheSpectrumOfImpulses) {
  if (kSlowBuild) GTEST_SKIP() << "too long for this build";
  constexpr size_t kN = QFT_MAX_LENGTH;
  const std::vector<size_t> places = {3, 12345678, kN - 1001};
  std::vector<float> x(kN);
  for (const size_t place : places) x[place] = 1;
  std::vector<std::complex<float>> y(kN / 2 + 1);
  for (const qft_algorithm algorithm : {QFT_ALGORITHM_AUTO, QFT_ALGORITHM_IMPROVED}) {
    const R2cPlan<float> plan(kN, {.algorithm = algorithm});
    Workspace workspace = plan.MakeWorkspace();
    EXPECT_LT(workspace.size(), 3 * kN * sizeof(float));
    ASSERT_EQ(plan.Execute(x, y, workspace), QFT_OK);
    std::vector<Exact> actual;
    std::vector<Exact> expected;
    for (size_t k = 0; k <= kN / 2; k += 4099) {
      ExactComplex bin;
      for (const size_t place : places)
        bin += std::polar<Exact>(1, -2 * std::numbers::pi_v<Exact> * (k * place % kN) / kN);
      expected.insert(expected.end(), {bin.real(), bin.imag()});
      actual.insert(actual.end(), {y[k].real(), y[k].imag()});
    }
    EXPECT_LE(RelativeError(actual, expected) / kRoundoff<float>,
              algorithm == QFT_ALGORITHM_AUTO ? 5 * ErrorLimit(kN) : std::sqrt(kN));
  }
}

}  // namespace

}  // namespace qft::test
