// How a codelet's length splits.

#pragma once

#include <cstddef>
#include <numeric>

namespace qft::internal {

// Where it splits without twiddles: the least factor of n > 1 that is coprime to the rest, or n
// itself if it is a power of a prime.
constexpr size_t CoprimeFactor(size_t n) {
  size_t factor = 2;
  while (n % factor != 0 || std::gcd(factor, n / factor) != 1) ++factor;
  return factor;
}

// Where a real one splits: there if it can, or else at its prime. A prime gives itself.
constexpr size_t RealCodeletFactor(size_t n) {
  if (CoprimeFactor(n) != n) return CoprimeFactor(n);
  size_t prime = 2;
  while (n % prime != 0) ++prime;
  return prime;
}

}  // namespace qft::internal
