#include "planner/factoring.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "base/table.h"
#include "kernels/fft/pass.h"
#include "kernels/fft/real_pass.h"
#include "planner/machine.h"

namespace qft::internal {

namespace {

// At one value per register, constants and temporaries spill.
double SpillCost(size_t vectors, Target target) {
  return vectors == LongestCodelet(target) ? 1 : 0;
}

// What a pass pays for leaving the first-level cache.
double CacheCost(size_t legs, size_t leg_bytes) {
  if (legs * leg_bytes <= kL1Bytes) return 0;
  // Legs that share a cache set evict each other between their loads and their stores.
  const bool conflicts = legs * std::gcd(leg_bytes, kL1WayBytes) > kL1Ways * kL1WayBytes;
  return (conflicts ? 5 : 1) * kTripCost;
}

class Search {
 public:
  Search(size_t n, Target target, size_t cell_bytes, size_t first)
      : target_(target), cell_bytes_(cell_bytes), first_(first) {
    for (size_t radix = 2, rest = n; radix <= kLargestDirectPrime; ++radix) {
      const bool codelet =
          radix <= LongestCodelet(target) && std::ranges::count(kCodeletLengths, radix) > 0;
      if (n % radix == 0 && (codelet || rest % radix == 0)) radices_.push_back(radix);
      while (rest % radix == 0) rest /= radix;  // so that only a prime can divide it
    }
  }

  const Factoring& Best(size_t n) {
    if (const auto known = best_.find(n); known != best_.end()) return known->second;
    Factoring best{{}, n == 1 ? 0 : HUGE_VAL};
    for (const size_t radix : radices_) {
      if (n % radix != 0 || (n == radix && first_ != 0 && radix != first_)) continue;
      const Factoring& inner = Best(n / radix);
      const double cost = inner.cost + PassCost(radix, n / radix);
      if (cost >= best.cost) continue;
      best = {inner.radices, cost};
      best.radices.push_back(radix);
    }
    return best_[n] = best;
  }

 private:
  double PassCost(size_t radix, size_t span) const {
    const auto legs = static_cast<double>(radix);
    const double cost =
        CodeletCost(radix, target_) + kTripCost + (span > 1 ? kTwiddleCost * (legs - 1) / legs : 0);
    return cost + CacheCost(radix, span * cell_bytes_);
  }

  Target target_;
  size_t cell_bytes_, first_;
  std::vector<size_t> radices_;
  std::map<size_t, Factoring> best_;
};

}  // namespace

bool IsSmooth(size_t n) {
  for (size_t factor = 2; factor <= kLargestDirectPrime; ++factor) {
    while (n % factor == 0) n /= factor;
  }
  return n == 1;
}

double CodeletCost(size_t radix, Target target) {
  const auto length = static_cast<double>(radix);
  if (std::has_single_bit(radix))
    return std::max(1.5 * std::log2(length) - 0.7, 1.0) + SpillCost(radix, target);
  if (const size_t factor = CoprimeFactor(radix); factor != radix)
    return CodeletCost(factor, target) + CodeletCost(radix / factor, target);
  return radix <= 9 ? 0.55 * length + 1.2 : 0.8 * length + 6;
}

double RealCodeletCost(size_t radix) {
  const auto length = static_cast<double>(radix);
  return 1.5 * std::log2(length) - 2.5 + 4 / length;
}

Factoring Factor(size_t n, Target target, size_t cell_bytes, size_t first) {
  return Search(n, target, cell_bytes, first).Best(n);
}

Factoring FactorReal(size_t n, Target target, size_t cell_bytes, size_t row_bytes) {
  std::map<size_t, Factoring> best;  // by the length that the passes have reached
  for (size_t length = kShortestRealRadix; length <= n; length *= 2) {
    Factoring& cheapest = best[length] = {{length}, HUGE_VAL};
    if (length <= LongestCodelet(target)) {
      cheapest.cost = RealCodeletCost(length) + kTripCost + SpillCost(length, target) +
                      CacheCost(length, n / length * row_bytes);
    }
    for (size_t radix = kShortestRealRadix;
         2 * radix <= LongestCodelet(target) && radix * kShortestRealRadix <= length; radix *= 2) {
      const Factoring& inner = best[length / radix];
      // Each vector takes two operations of a twiddle, and one that joins two real spectra.
      const double cost = inner.cost + RealCodeletCost(radix) + 3 - 4 / static_cast<double>(radix) +
                          kTripCost + SpillCost(2 * radix, target) +
                          CacheCost(radix, length / radix * cell_bytes);
      if (cost >= cheapest.cost) continue;
      cheapest = {inner.radices, cost};
      cheapest.radices.push_back(radix);
    }
  }
  return best[n];
}

size_t NextSmooth(size_t n, size_t multiple) {
  const size_t least = std::max<size_t>(DivideUp(n, multiple), 1);
  size_t best = std::bit_ceil(least);
  for (size_t fives = 1; fives < best; fives *= 5) {
    for (size_t odd = fives; odd < best; odd *= 3)
      best = std::min(best, odd * std::bit_ceil(DivideUp(least, odd)));
  }
  return best * multiple;
}

}  // namespace qft::internal
