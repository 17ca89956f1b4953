#include "plan/factoring.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "kernels/pass.h"
#include "plan/table.h"
#include "plan/tuning.h"

namespace qft::internal {

namespace {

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
    double cost =
        CodeletCost(radix, target_) + kTripCost + (span > 1 ? kTwiddleCost * (legs - 1) / legs : 0);
    if (radix * span * cell_bytes_ > kL1Bytes) {
      cost += kTripCost;
      // Legs that share a cache set evict each other between their loads and their stores.
      if (radix * std::gcd(span * cell_bytes_, kL1WayBytes) > kL1Ways * kL1WayBytes)
        cost += 4 * kTripCost;
    }
    return cost;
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
  if (std::has_single_bit(radix)) {
    // At one value per register, constants and temporaries spill.
    return std::max(1.5 * std::log2(length) - 0.7, 1.0) + (radix == LongestCodelet(target) ? 1 : 0);
  }
  for (size_t factor = 2; factor < radix; ++factor) {
    if (radix % factor == 0 && std::gcd(factor, radix / factor) == 1)
      return CodeletCost(factor, target) + CodeletCost(radix / factor, target);
  }
  return radix <= 9 ? 0.55 * length + 1.2 : 0.8 * length + 6;
}

Factoring Factor(size_t n, Target target, size_t cell_bytes, size_t first) {
  return Search(n, target, cell_bytes, first).Best(n);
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
