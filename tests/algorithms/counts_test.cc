// Counted operations against the papers' tables, for N = 4 to 2048.

#include <array>

#include "papers/counting.h"
#include "support/harness.h"

namespace qft::test {

namespace {

using papers::Baseline;
using papers::Counts;
using Column = std::array<size_t, 10>;

// Tables 9 and 10 of the AM-QFT paper. Its 12290 for split-radix 3/3 at N = 512 is a misprint.
constexpr Column kQftAdditions = {16, 52, 148, 388, 964, 2308, 5380, 12292, 27652, 61444};
constexpr Column kQftProducts = {0, 4, 20, 68, 196, 516, 1284, 3076, 7172, 16388};
constexpr Column kSplitRadixAdditions = {16, 52, 144, 372, 912, 2164, 5008, 11380, 25488, 56436};
constexpr Column kSplitRadixProducts = {0, 4, 24, 84, 248, 660, 1656, 3988, 9336, 21396};
constexpr Column kClassicalAdditions = {16, 52, 160, 432, 1088, 2624, 6144, 14080, 31744, 70656};
constexpr Column kClassicalProducts = {0, 4, 22, 74, 210, 546, 1346, 3202, 7426, 16898};
// Table 11, case B: flops with the halvings.
constexpr Column kOddVariantFlops = {16, 56, 172, 472, 1204, 2928, 6892, 15848, 35812, 79840};

TEST(OperationCounts, TheEightVariantsMatchThePapers) {
  for (size_t row = 0; row < 10; ++row) {
    const size_t log = row + 2;
    const size_t n = size_t{1} << log;
    for (int number = 1; number <= 8; ++number) {
      const auto count = [&](qft_kind kind) {
        return papers::CountQft(static_cast<qft_algorithm>(number), kind, n);
      };
      const size_t halves = number % 2;
      const size_t halvings =
          halves * (kOddVariantFlops[row] - kQftProducts[row] - kQftAdditions[row]);
      EXPECT_EQ(count(QFT_C2C_FORWARD), (Counts{kQftProducts[row], kQftAdditions[row], halvings}))
          << n;
      // Table 7.
      EXPECT_EQ(count(QFT_R2C),
                (Counts{n * log / 2 + 2 - 3 * n / 2, 3 * n * log / 2 + 4 - 5 * n / 2,
                        halves * (n / 2 + 2 - 2 * log)}))
          << n;
      const size_t products = n * log / 4 + 1 - 3 * n / 4;
      const size_t additions = 3 * n * log / 4 + 3 - 7 * n / 4;
      EXPECT_EQ(count(QFT_DCT0), (Counts{products, additions + log, halves * (n / 4 + 1 - log)}))
          << n;
      EXPECT_EQ(count(QFT_DST0), (Counts{products, additions - log, halves * (n / 4 + 1 - log)}))
          << n;
    }
  }
}

// docs/qft.md explains the differences.
TEST(OperationCounts, TheClassicalQftDiffersFromItsTableByKnownAmounts) {
  for (size_t row = 0; row < 10; ++row) {
    const size_t n = size_t{4} << row;
    const Counts counts = papers::CountQft(QFT_ALGORITHM_CLASSICAL, QFT_C2C_FORWARD, n);
    EXPECT_EQ(counts,
              (Counts{kQftProducts[row], kClassicalAdditions[row] + (n > 4 ? 4 : 0), n / 2 - 2}))
        << n;
    EXPECT_EQ(counts.multiplications + counts.halvings,
              kClassicalProducts[row] + (n > 4 ? n / 4 : 0))
        << n;
  }
}

TEST(OperationCounts, TheBaselinesMatchThePapers) {
  for (size_t row = 0; row < 10; ++row) {
    const size_t log = row + 2;
    const size_t n = size_t{1} << log;
    EXPECT_EQ(CountBaseline(Baseline::kSplitRadix3Mul, n),
              (Counts{kQftProducts[row], kQftAdditions[row]}))
        << n;
    EXPECT_EQ(CountBaseline(Baseline::kSplitRadix4Mul, n),
              (Counts{kSplitRadixProducts[row], kSplitRadixAdditions[row]}))
        << n;
    EXPECT_EQ(CountBaseline(Baseline::kRadix2, n),
              (Counts{2 * n * log + 12 - 7 * n, 3 * n * log + 4 - 3 * n}))
        << n;
  }
}

TEST(Baselines, ComputeTheDft) {
  for (const Baseline baseline :
       {Baseline::kRadix2, Baseline::kSplitRadix4Mul, Baseline::kSplitRadix3Mul}) {
    for (size_t n = 1; n <= 256; n *= 2) {
      const auto x = Noise<double>(2 * n, n);
      std::vector<papers::Pair<double>> pairs;
      pairs.reserve(n);
      for (size_t j = 0; j < n; ++j) pairs.push_back({x[2 * j], x[2 * j + 1]});
      std::vector<Exact> y;
      for (const auto& [re, im] : papers::BaselineDft<double>(baseline, pairs.data(), n))
        y.insert(y.end(), {re, im});
      EXPECT_LT(RelativeError(y, ExpectedOutput(QFT_C2C_FORWARD, n, Widen(x))), 1e-15) << n;
    }
  }
}

}  // namespace

}  // namespace qft::test
