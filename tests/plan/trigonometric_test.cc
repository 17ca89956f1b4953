// Holds the DCTs, the DSTs and the MDCT to their definitions.
//
// Beside their values, it checks what each is used for: the orthonormal kinds invert each other,
// and windowed MDCT blocks add up to the recording that they came from.

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Trigonometric : public testing::Test {};
TYPED_TEST_SUITE(Trigonometric, Precisions);

TYPED_TEST(Trigonometric, EveryKindOnEveryTarget) {
  std::vector<size_t> lengths(kSlowBuild ? 18 : 70);
  std::iota(lengths.begin(), lengths.end(), 1);
  lengths.insert(lengths.end(), {128, 131, 262});
  if (!kSlowBuild) lengths.insert(lengths.end(), {256, 441, 960, 2048});
  for (int number = QFT_DCT0; number <= QFT_IMDCT; ++number) {
    const auto kind = static_cast<qft_kind>(number);
    for (const size_t n : lengths) {
      if (!HasLength(kind, n)) {
        EXPECT_EQ(CreateStatus(kind, QFT_F32, n), QFT_ERROR_LENGTH) << kind << ", " << n;
        continue;
      }
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{kind, n, {.isa = isa}, static_cast<Fence>(n % 3)};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, n <= 70 ? 19 : 1), ErrorLimit(kind, n)) << c;
      }
    }
  }
}

TYPED_TEST(Trigonometric, LayoutsAndInPlace) {
  for (int number = QFT_DCT1; number <= QFT_IMDCT; ++number) {
    for (const size_t n : {8, 50}) {
      for (const Options& options : {Options{.in_place = 1},
                                     {.input = {21, 1}, .output = {21, 1}},
                                     {.typical_count = 1, .input = {-2, 0}}}) {
        const Case c{static_cast<qft_kind>(number), n, options};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 21), ErrorLimit(n)) << c;
      }
    }
  }
}

// An orthonormal matrix keeps the norm, and its transpose undoes it.
TYPED_TEST(Trigonometric, OrthonormalKindsInvertEachOther) {
  using T = TypeParam;
  constexpr std::pair<qft_kind, qft_kind> kInverses[] = {
      {QFT_DCT1, QFT_DCT1}, {QFT_DCT2, QFT_DCT3}, {QFT_DCT4, QFT_DCT4},
      {QFT_DST1, QFT_DST1}, {QFT_DST2, QFT_DST3}, {QFT_DST4, QFT_DST4}};
  const auto energy = [](const std::vector<T>& x) {
    return std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
  };
  for (const auto& [kind, inverse] : kInverses) {
    for (const size_t n : {1, 2, 7, 8, 9, 100, 101}) {
      if (!HasLength(kind, n)) continue;
      const Rows<T> x = NoiseRows<T>(kind, n, 1);
      const Rows<T> y = Execute({kind, n, {.normalization = QFT_NORM_ORTHO}}, x);
      EXPECT_NEAR(energy(y[0]) / energy(x[0]), 1, 1e-5) << kind << ", " << n;
      const auto roundoffs_from_x = [&](const Rows<T>& result) {
        return RelativeError(Widen(result[0]), Widen(x[0])) / kRoundoff<T>;
      };
      const Rows<T> back = Execute({inverse, n, {.normalization = QFT_NORM_ORTHO}}, y);
      EXPECT_LE(roundoffs_from_x(back), 2 * ErrorLimit(kind, n)) << kind << ", " << n;
      const Rows<T> scaled_back =
          Execute({inverse, n, {.normalization = QFT_NORM_FORWARD}}, Execute({kind, n}, x));
      EXPECT_LE(roundoffs_from_x(scaled_back), 2 * ErrorLimit(kind, n)) << kind << ", " << n;
    }
  }
}

// The limit in roundoffs for a variant's inner transform. A type II or III of n values has the
// period 4 n, and a type IV 8 n. Variants 5 to 8 lose accuracy fast, and have a limit for each
// length tried.
double InnerLimit(int variant, qft_kind kind, size_t n) {
  const size_t period = (kind == QFT_DCT4 || kind == QFT_DST4 ? 8 : 4) * n;
  if (variant <= 4 || n < 8) return std::sqrt(period) - 0.5;
  if (n == 8) return period == 32 ? 12 : 50;
  return period == 256 ? 2e4 : 1e6;
}

TYPED_TEST(Trigonometric, ANamedVariantRunsItsOwnInnerTransforms) {
  for (int number = 1; number <= 8; ++number) {
    // Variants 1, 4, 5 and 8 are built on type II, and the others on type III.
    const bool type2 = number % 4 <= 1;
    for (const qft_kind kind :
         {type2 ? QFT_DCT2 : QFT_DCT3, type2 ? QFT_DST2 : QFT_DST3, QFT_DCT4, QFT_DST4}) {
      for (const size_t n : {1, 2, 8, 64}) {
        const Case c{kind, n, {.algorithm = static_cast<qft_algorithm>(number)}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 17), InnerLimit(number, kind, n)) << c;
      }
    }
  }
}

TEST(ShortTrigonometric, RunAsCodeletsAndRefuseWhatTheyLack) {
  EXPECT_THAT((Plan<float, QFT_DCT2>(16).Describe()), testing::HasSubstr("whole QFT"));
  EXPECT_THAT((Plan<float, QFT_DST4>(8).Describe()), testing::HasSubstr("whole QFT"));
  EXPECT_EQ(CreateStatus(QFT_DCT1, QFT_F32, 1), QFT_ERROR_LENGTH);
  EXPECT_EQ(CreateStatus(QFT_MDCT, QFT_F32, 7), QFT_ERROR_LENGTH);
  EXPECT_EQ(CreateStatus(QFT_DCT3, QFT_F32, 8, {.algorithm = QFT_ALGORITHM_AM1}),
            QFT_ERROR_UNSUPPORTED);
}

TEST(Mdct, AWindowedRoundTripReconstructsARecording) {
  const std::vector<float> speech = Speech();
  if (speech.empty()) GTEST_SKIP() << "install pocketsphinx-testdata";
  for (const size_t n : {256, 960}) {
    const auto window = [n](size_t j) {
      return static_cast<float>(std::sin(std::numbers::pi * (j + 0.5) / (2 * n)));
    };
    Rows<float> blocks;
    for (size_t start = 0; start + 2 * n <= speech.size(); start += n) {
      auto& block = blocks.emplace_back(2 * n);
      for (size_t j = 0; j < 2 * n; ++j) block[j] = window(j) * speech[start + j];
    }
    blocks = Execute({QFT_IMDCT, n, {.normalization = QFT_NORM_BACKWARD}},
                     Execute({QFT_MDCT, n}, blocks));
    std::vector<Exact> joined;
    for (size_t t = 1; t < blocks.size(); ++t) {
      for (size_t j = 0; j < n; ++j)
        joined.push_back(window(n + j) * blocks[t - 1][n + j] + window(j) * blocks[t][j]);
    }
    EXPECT_LE(RelativeError(joined, Widen(std::span(speech).subspan(n, joined.size()))) /
                  kRoundoff<float>,
              2 * ErrorLimit(n));
  }
}

}  // namespace

}  // namespace qft::test
