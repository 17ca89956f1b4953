// How a codelet of composite length splits into two shorter ones. The kernels build their codelets
// by these rules, and the planner counts their cost by the same ones.

#pragma once

#include <cstddef>
#include <numeric>

namespace qft::internal {

// The least factor of n > 1 that is coprime to the rest, so that the split needs no twiddles. A
// power of a prime has none, and gives n itself.
constexpr size_t CoprimeFactor(size_t n) {
  size_t factor = 2;
  while (n % factor != 0 || std::gcd(factor, n / factor) != 1) ++factor;
  return factor;
}

// The factor at which a real codelet splits: a coprime one if n has one, or else the prime that n
// is a power of. A prime gives itself.
constexpr size_t RealCodeletFactor(size_t n) {
  if (CoprimeFactor(n) != n) return CoprimeFactor(n);
  size_t prime = 2;
  while (n % prime != 0) ++prime;
  return prime;
}

}  // namespace qft::internal
