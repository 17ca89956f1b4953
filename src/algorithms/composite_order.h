// The index maps of a real transform whose length is a product A B. Such a transform runs as real
// transforms along both sides of a matrix of A rows and B columns. This file says, at compile time,
// where each sample starts in the matrix, and how each bin follows from the result. Coprime sides
// need no twiddles between them.

#pragma once

#include <array>
#include <cstddef>
#include <numeric>

namespace qft::internal {

// A sum of one or two values of an array, each with a sign.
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

  // The sample that starts in row a and column b.
  static constexpr size_t Time(size_t a, size_t b) {
    return kCoprime ? (a * B + b * A) % kLength : b * A + a;
  }

  // Forwards, each place of the halfcomplex spectrum as a sum of cells of the transformed matrix,
  // which is in halfcomplex order along both sides. Backwards, each cell as a sum of places.
  static constexpr std::array<SignedSum, kLength> Join(bool forward) {
    std::array<SignedSum, kLength> sums{};
    for (size_t k = 0; 2 * k <= kLength; ++k) {
      // A real transform keeps only its lower harmonics, so an upper one is found as a conjugate.
      const bool bin_is_conjugate = 2 * (k % B) > B;
      const size_t bin = bin_is_conjugate ? kLength - k : k;
      const size_t b = bin % B;
      const size_t harmonic = kCoprime ? bin % A : bin / B;
      const bool harmonic_is_conjugate = 2 * harmonic > A;
      const size_t a = harmonic_is_conjugate ? A - harmonic : harmonic;
      // Along each side a harmonic has a real part, 0, and an imaginary part, 1, unless it is DC or
      // Nyquist. The parts combine as in the product of two complex values.
      const size_t parts_a = 2 * a % A == 0 ? 1 : 2;
      const size_t parts_b = 2 * b % B == 0 ? 1 : 2;
      for (size_t part_a = 0; part_a < parts_a; ++part_a) {
        for (size_t part_b = 0; part_b < parts_b; ++part_b) {
          const size_t row = part_a == 0 ? a : A - a;
          const size_t column = part_b == 0 ? b : B - b;
          const size_t cell = row * B + column;
          const bool imaginary = part_a != part_b;
          const size_t place = imaginary ? kLength - k : k;
          bool minus = part_a == 1 && part_b == 1;  // i times i
          if (part_a == 1 && harmonic_is_conjugate) minus = !minus;
          if (imaginary && bin_is_conjugate) minus = !minus;
          if (forward) {
            sums[place].Add(cell, minus);
          } else {
            sums[cell].Add(place, minus);
          }
        }
      }
    }
    return sums;
  }
};

}  // namespace qft::internal
