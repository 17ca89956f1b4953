// Where the in-place QFT leaves its outputs when it does not sort them. Each function gives the
// position of output k of a transform of length n. The transform itself uses them to find its
// operands, and a plan to tell its caller the order.

#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "algorithms/variant.h"

namespace qft::internal {

// Reverses the log2(n) bits of k.
constexpr size_t ReverseBits(size_t k, size_t n) {
  uint32_t bits = std::rotl(static_cast<uint32_t>(k), 16);
  bits = (bits & 0x00FF00FF) << 8 | (bits >> 8 & 0x00FF00FF);
  bits = (bits & 0x0F0F0F0F) << 4 | (bits >> 4 & 0x0F0F0F0F);
  bits = (bits & 0x33333333) << 2 | (bits >> 2 & 0x33333333);
  bits = (bits & 0x55555555) << 1 | (bits >> 1 & 0x55555555);
  return static_cast<size_t>(uint64_t{bits} << std::countr_zero(n) >> 32);
}

// A type II leaves even harmonics in the first half and odd ones in the second, at every level.
constexpr size_t Type2Position(Basis basis, size_t n, size_t k) {
  return ReverseBits(basis == Basis::kCos ? k : n - 1 - k, n);
}

// A type 0 leaves the lower half of its outputs where its even times were (cosines) or its odd
// times (sines), and the upper half, mirrored, in the other places.
constexpr size_t Type0Position(Basis basis, size_t n, size_t k) {
  if (basis == Basis::kCos) {
    if (k <= 1) return k * n;
    const size_t length = std::bit_ceil(k);  // of the type 0 in whose upper half k is
    return (2 * Type2Position(basis, length / 2, length - k) + 1) * (n >> std::countr_zero(length));
  }
  size_t step = 1;
  while (k >= n / 2) {
    k = n - 2 - k;
    n /= 2;
    step *= 2;
  }
  return (2 * Type2Position(basis, n / 2, k) + 1) * step - 1;
}

// The real DFT's real part of bin k = 0..n/2, and its imaginary part of bin k = 1..n/2-1.
constexpr size_t RealPartPosition(size_t n, size_t k) {
  return Type0Position(Basis::kCos, n / 2, k);
}
constexpr size_t ImaginaryPartPosition(size_t n, size_t k) {
  return n - 1 - Type0Position(Basis::kSin, n / 2, k - 1);
}

// Bin k of the complex DFT.
constexpr size_t ComplexPosition(size_t n, size_t k) {
  return k <= n / 2 ? RealPartPosition(n, k) : ImaginaryPartPosition(n, n - k);
}

// Sample j of the inverse real DFT, among the interleaved parts of its input; sample n / 2 moves
// from the Nyquist bin to DC's unused imaginary part.
constexpr size_t SamplePosition(size_t n, size_t j) {
  if (j > n / 2) return 3 + 2 * Type0Position(Basis::kSin, n / 2, n - 1 - j);
  const size_t position = 2 * Type0Position(Basis::kCos, n / 2, j);
  return position == n ? 1 : position;
}

}  // namespace qft::internal
