// A real transform of length A B as real transforms along both sides of a matrix: where the samples
// start, and how the bins follow from the result. Coprime sides need no twiddles between them.

#pragma once

#include <array>
#include <cstddef>
#include <numeric>

namespace qft::internal {

// One or two values of an array, each with a sign.
struct SignedSum {
  size_t terms = 0;
  size_t index[2] = {};
  bool minus[2] = {};

  constexpr void Add(size_t at, bool negated) {
    index[terms] = at;
    minus[terms++] = negated;
  }
};

template <size_t A, size_t B>
struct CompositeOrder {
  static constexpr size_t kLength = A * B;
  static constexpr bool kCoprime = std::gcd(A, B) == 1;

  static constexpr size_t Time(size_t a, size_t b) {
    return kCoprime ? (a * B + b * A) % kLength : b * A + a;
  }

  // The halfcomplex bins from the matrix, which is halfcomplex both ways; or the transpose of that.
  static constexpr std::array<SignedSum, kLength> Join(bool forward) {
    std::array<SignedSum, kLength> sums{};
    for (size_t k = 0; 2 * k <= kLength; ++k) {
      const bool conjugate = 2 * (k % B) > B;
      const size_t bin = conjugate ? kLength - k : k;
      const size_t b = bin % B;
      const size_t harmonic = kCoprime ? bin % A : bin / B;
      const bool falls = 2 * harmonic > A;
      const size_t a = falls ? A - harmonic : harmonic;
      // The product of two complex values, of which each may be real.
      for (size_t part_a = 0; part_a < (2 * a % A == 0 ? 1 : 2); ++part_a) {
        for (size_t part_b = 0; part_b < (2 * b % B == 0 ? 1 : 2); ++part_b) {
          const size_t cell = (part_a == 0 ? a : A - a) * B + (part_b == 0 ? b : B - b);
          const bool imaginary = part_a != part_b;
          const size_t place = imaginary ? kLength - k : k;
          const bool minus =
              ((part_a == 1 && falls) != (part_a + part_b == 2)) != (imaginary && conjugate);
          forward ? sums[place].Add(cell, minus) : sums[cell].Add(place, minus);
        }
      }
    }
    return sums;
  }
};

}  // namespace qft::internal
