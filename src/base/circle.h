// Sines and cosines of rational angles, for compile-time constants and run-time tables alike. An
// angle is a pair of integers until it has been reduced to the first octant, so the reduction is
// exact, and a point's accuracy does not depend on where it lies on the circle.

#pragma once

#include <cmath>
#include <cstdint>
#include <type_traits>

#include "base/system/extended.h"

namespace qft::internal {

template <class Number>
struct Point {
  Number cos, sin;

  // The point at the sum of the two angles.
  constexpr Point operator*(const Point& b) const {
    return {cos * b.cos - sin * b.sin, sin * b.cos + cos * b.sin};
  }
};
using CosSin = Point<long double>;

// The point at `rest / period` of an eighth of a turn, where eleven terms of each series reach
// beyond 64 bits.
template <class Number = Extended>
constexpr Point<Number> FirstOctant(uint64_t rest, uint64_t period) {
  constexpr Number kEighthTurn = Number{0x1.921fb54442d18p-1} + 0x1.1a62633145c07p-55;
  const Number angle = kEighthTurn * static_cast<double>(rest) / static_cast<double>(period);
  if constexpr (std::is_floating_point_v<Number>) {
    if (!std::is_constant_evaluated()) return {std::cos(angle), std::sin(angle)};
  }
  Number cos = 1;
  Number sin = 1;
  for (int term = 22; term > 0; term -= 2) {
    cos = 1 - cos * angle * angle / (term * (term - 1));
    sin = 1 - sin * angle * angle / (term * (term + 1));
  }
  return {cos, sin * angle};
}

// The point at `index / period` of a turn, from octant_point(r), the one at r / period of an eighth
// of a turn. Reflecting in integers makes symmetric points exactly symmetric, and the zeros exact.
template <class OctantPoint>
constexpr CosSin FromOctant(uint64_t index, uint64_t period, const OctantPoint& octant_point) {
  const uint64_t eighths = 8 * (index < period ? index : index % period);
  const uint64_t octant = eighths / period;
  const uint64_t into_octant = eighths % period;
  const bool runs_backwards = octant % 2 == 1;
  const auto [cos, sin] = octant_point(runs_backwards ? period - into_octant : into_octant);
  const CosSin folded{static_cast<long double>(cos), static_cast<long double>(sin)};
  const bool beside_real_axis = (octant + 1) % 4 < 2;  // octants 0, 3, 4 and 7
  const CosSin point = beside_real_axis ? folded : CosSin{folded.sin, folded.cos};
  const bool left_half = octant >= 2 && octant < 6;
  const bool lower_half = octant >= 4;
  return {left_half ? -point.cos : point.cos, lower_half ? -point.sin : point.sin};
}

// The point at `index / period` of a turn.
constexpr CosSin UnitCircle(uint64_t index, uint64_t period) {
  return FromOctant(index, period, [period](uint64_t rest) { return FirstOctant(rest, period); });
}

}  // namespace qft::internal
