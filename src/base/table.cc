#include "base/table.h"

#include <bit>

namespace qft::internal {

UnitRoots::UnitRoots(uint64_t period)
    : period_(period), fine_bits_(static_cast<unsigned>(std::bit_width(period)) / 2) {
  const uint64_t step = uint64_t{1} << fine_bits_;
  for (uint64_t rest = 0; rest < step; ++rest) fine_.push_back(FirstOctant(rest, period));
  for (uint64_t rest = 0; rest <= period; rest += step)
    coarse_.push_back(FirstOctant(rest, period));
}

CosSin UnitRoots::operator()(uint64_t index) const {
  return FromOctant(index, period_, [this](uint64_t rest) {
    const CosSin a = coarse_[rest >> fine_bits_];
    const CosSin b = fine_[rest & (fine_.size() - 1)];
    return CosSin{a.cos * b.cos - a.sin * b.sin, a.sin * b.cos + a.cos * b.sin};
  });
}

}  // namespace qft::internal
