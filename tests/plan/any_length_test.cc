// Holds the transforms of lengths that are not powers of two to their definition.
//
// The planner picks a strategy by a length's factors, so the tests take every short length, and
// longer ones of each kind: audio sizes, smooth lengths, primes and a seeded sample.

#include <cmath>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class AnyLength : public testing::Test {};
TYPED_TEST_SUITE(AnyLength, Precisions);

TYPED_TEST(AnyLength, EveryLengthUpTo512) {
  // Slow builds take every short length, and a stride through the rest that meets every residue.
  for (size_t n = 1; n <= 512; n += kSlowBuild && n > 64 ? 23 : 1) {
    for (const qft_kind kind : kFourierKinds) {
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{kind,
                     n,
                     {.isa = isa, .typical_count = n % 3 == 0 ? 1U : 0U},
                     static_cast<Fence>(n % 3)};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, n < 64 ? 17 : 1), ErrorLimit(n)) << c;
      }
    }
  }
}

TYPED_TEST(AnyLength, AudioLengthsInBatchesAndAlone) {
  for (const size_t n : {120, 400, 441, 480, 882, 960, 1000, 1920, 2 * 127 * 3, 4800}) {
    for (const qft_kind kind : kFourierKinds) {
      for (const size_t hint : {0, 1}) {
        const Case c{kind, n, {.normalization = QFT_NORM_ORTHO, .typical_count = hint}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 18, InverseSqrt(n)), ErrorLimit(n)) << c;
      }
    }
  }
}

// These lengths take real passes, in every mix of radices and columns.
TYPED_TEST(AnyLength, RealLengthsWithFactorsUpTo7) {
  size_t taken = 0;
  for (size_t n = 512; n <= 5000; ++n) {
    size_t rest = n;
    for (const size_t prime : {2, 3, 5, 7}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest != 1 || (kSlowBuild && ++taken % 12 != 0)) continue;
    for (const qft_kind kind : {QFT_R2C, QFT_C2R}) {
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{kind, n, {.isa = isa, .in_place = n % 5 == 0}, static_cast<Fence>(n % 3)};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 4), ErrorLimit(n)) << c;
      }
    }
  }
}

TYPED_TEST(AnyLength, RealChannelsThatFillTheirVectors) {
  for (const size_t n : {6, 15, 45, 98, 441, 480}) {
    for (const qft_kind kind : {QFT_R2C, QFT_C2R}) {
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{
            kind,
            n,
            {.isa = isa, .input = {32, 1}, .output = {32, 1}, .split_complex = n % 3 == 0}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 21), ErrorLimit(n)) << c;
      }
    }
  }
}

TYPED_TEST(AnyLength, DcAndNyquistAreReal) {
  for (const size_t n : {42, 90, 126, 210, 441, 450, 882, 4410}) {
    for (const qft_isa isa : AvailableIsas()) {
      const auto bins = Execute({QFT_R2C, n, {.isa = isa}}, NoiseRows<TypeParam>(QFT_R2C, n, 1))[0];
      EXPECT_EQ(bins[1], 0) << n;
      if (n % 2 == 0) EXPECT_EQ(bins[n + 1], 0) << n;
    }
  }
}

TYPED_TEST(AnyLength, ASeededSampleUpToAMillion) {
  std::vector<size_t> lengths = {44100, size_t{127} * 127, 65537, 177147, 1000000};
  // The logarithms of these lengths are spread evenly, from 500 to a million.
  for (const double exponent : Noise<double>(12, 2026 + sizeof(TypeParam)))
    lengths.push_back(static_cast<size_t>(std::pow(10, 4.35 + 1.65 * exponent)));
  for (size_t i = 0; i < lengths.size(); ++i) {
    if (kSlowBuild && lengths[i] > 5000) continue;
    for (const qft_isa isa : AvailableIsas()) {
      const Case c{kFourierKinds[i % 4], lengths[i], {.isa = isa}};
      EXPECT_LE(ErrorOnNoise<TypeParam>(c, 1), ErrorLimit(c.n)) << c;
    }
  }
}

TYPED_TEST(AnyLength, BurrussQftByName) {
  for (const size_t n : {1, 2, 3, 4, 5, 6, 10, 16, 63, 100, 257}) {
    for (const qft_kind kind : kFourierKinds) {
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{kind, n, {.algorithm = QFT_ALGORITHM_ANY_LENGTH, .isa = isa}};
        // The roundoffs of a direct sum add up as a random walk.
        const double limit = std::max(0.4 * std::sqrt(n), std::sqrt(std::log2(n)));
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 17), limit) << c;
      }
    }
  }
  EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 65537, {.algorithm = QFT_ALGORITHM_ANY_LENGTH}),
            QFT_ERROR_LENGTH);
}

TEST(NextFastLength, IsAValueOrAnError) {
  for (const auto& [n, next] : {std::pair<size_t, size_t>{0, 1},
                                {1, 1},
                                {7, 8},
                                {97, 100},
                                {441, 480},
                                {513, 576},
                                {650, 672},
                                {882, 896},
                                {1000, 1024},
                                {1024, 1024},
                                {3528, 3584},
                                {QFT_MAX_LENGTH - 1, QFT_MAX_LENGTH}}) {
    EXPECT_EQ(NextFastLength(n), next);
  }
  EXPECT_EQ(qft_next_fast_length(SIZE_MAX), 0);
  EXPECT_THROW(NextFastLength(QFT_MAX_LENGTH + 1), Error);
}

}  // namespace

}  // namespace qft::test
