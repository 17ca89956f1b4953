// The members of the QFT family, as the choices that tell them apart. The recursion in am_qft-inl.h
// is written once, and takes a Variant as a template argument.

#pragma once

#include <cstddef>
#include <numbers>

#include "base/circle.h"

namespace qft::internal {

// The basis functions of a real symmetric transform.
enum class Basis { kCos, kSin };

// Which side of a type IV transform is multiplied by the carrier.
enum class Side { kInput, kOutput };

// How the harmonics that the carrier mixed are recovered. A running recurrence goes with the
// carrier 2 cos or 2 sin, sums or differences of neighbours with its reciprocal.
// Rotation is no member of the family: it has no carrier, and takes type IV to a complex QFT.
enum class Link { kRecurrence, kNeighbours, kRotation };

struct Variant {
  Side side;
  Link link;
  Basis carrier;
  bool classical = false;  // type III goes straight to a type 0, with no type IV between

  bool operator==(const Variant&) const = default;
};

// AM-QFT variant 1 to 8, in the numbering of Pasquini's paper.
constexpr Variant AmVariant(int number) {
  return {.side = number % 4 <= 1 ? Side::kInput : Side::kOutput,
          .link = number % 2 == 1 ? Link::kRecurrence : Link::kNeighbours,
          .carrier = number <= 4 ? Basis::kCos : Basis::kSin};
}

inline constexpr Variant kImprovedQft = AmVariant(4);

// The classical QFT splits the harmonics and uses secants, as variant 2 does.
inline constexpr Variant kClassicalQft = {
    .side = Side::kOutput, .link = Link::kNeighbours, .carrier = Basis::kCos, .classical = true};

// Every product of variant 2 feeds a butterfly, so fused multiply-adds absorb them all: it has the
// fewest instructions and roundings, and the default plans build their codelets from it.
inline constexpr Variant kCodeletVariant = AmVariant(2);

// The constant by which `variant` multiplies at a point of the unit circle.
constexpr long double CarrierAt(Variant variant, CosSin point) {
  if (variant.link == Link::kRotation) return 1;
  const long double twice = 2 * (variant.carrier == Basis::kCos ? point.cos : point.sin);
  return variant.link == Link::kRecurrence ? twice : 1 / twice;
}

// The one product of a type IV transform of length 1, the same in every variant.
inline constexpr long double kCosEighthTurn = std::numbers::sqrt2_v<long double> / 2;

}  // namespace qft::internal
