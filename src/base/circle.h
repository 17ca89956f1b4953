// Sines and cosines of rational angles, for compile-time constants and run-time tables alike.

#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <type_traits>

namespace qft::internal {

struct CosSin {
  long double cos, sin;
};

// The point at `rest / period` of an eighth of a turn, where eleven terms of each series reach
// beyond long double.
constexpr CosSin FirstOctant(uint64_t rest, uint64_t period) {
  const long double angle = std::numbers::pi_v<long double> / 4 * static_cast<long double>(rest) /
                            static_cast<long double>(period);
  if (!std::is_constant_evaluated()) return {std::cos(angle), std::sin(angle)};
  long double cos = 1;
  long double sin = 1;
  for (int term = 22; term > 0; term -= 2) {
    cos = 1 - cos * angle * angle / static_cast<long double>(term * (term - 1));
    sin = 1 - sin * angle * angle / static_cast<long double>(term * (term + 1));
  }
  return {cos, sin * angle};
}

// The point at `index / period` of a turn, from octant_point(r), the one at r / period of an eighth
// of a turn. Reflecting in integers makes symmetric points exactly symmetric, and the zeros exact.
template <class OctantPoint>
constexpr CosSin FromOctant(uint64_t index, uint64_t period, const OctantPoint& octant_point) {
  const uint64_t eighths = 8 * (index < period ? index : index % period);
  const uint64_t octant = eighths / period;
  const CosSin folded =
      octant_point(octant % 2 == 0 ? eighths % period : period - eighths % period);
  const CosSin point = (octant + 1) % 4 < 2 ? folded : CosSin{folded.sin, folded.cos};
  return {octant >= 2 && octant < 6 ? -point.cos : point.cos, octant >= 4 ? -point.sin : point.sin};
}

// The point at `index / period` of a turn.
constexpr CosSin UnitCircle(uint64_t index, uint64_t period) {
  return FromOctant(index, period, [period](uint64_t rest) { return FirstOctant(rest, period); });
}

}  // namespace qft::internal
