// The constants of variants 1, 3, 5 and 7, computed as the recursion asks for them, so that a plan
// needs no table. Those variants multiply by a plain cosine or sine, and so a row of their
// constants comes from rotating a point.

#if defined(QFT_ALGORITHMS_COMPUTED_CARRIERS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_COMPUTED_CARRIERS_INL_H_
#undef QFT_ALGORITHMS_COMPUTED_CARRIERS_INL_H_
#else
#define QFT_ALGORITHMS_COMPUTED_CARRIERS_INL_H_
#endif

#include <array>
#include <bit>
#include <type_traits>
#include <utility>

#include "algorithms/recursion-inl.h"
#include "base/circle.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Stands in for a CarrierTable. It rotates in the next wider precision, so that the drift stays
// below the transform's own error. The constructor finds the log N points that the rotations start
// from, by halving angles.
template <class T>
class ComputedCarriers {
  using Wide = std::conditional_t<sizeof(T) == sizeof(float), double, Extended>;

 public:
  explicit ComputedCarriers(size_t periodization) {
    halved_[0] = {0, 1};
    for (size_t level = 1; (size_t{4} << level) <= periodization; ++level) {
      const Wide cos = SquareRoot((1 + halved_[level - 1].cos) / 2);
      halved_[level] = {cos, halved_[level - 1].sin / (2 * cos)};
    }
  }

  template <Basis kCarrier>
  struct Rotation {
    Point<Wide> point, step;

    HWY_INLINE T Next() {
      const Point<Wide> now = std::exchange(point, point * step);
      return 2 * static_cast<T>(kCarrier == Basis::kCos ? now.cos : now.sin);
    }
  };

  // The carriers of a type IV transform of length n >= 2. A codelet handles length 1.
  template <Variant kVariant>
  HWY_INLINE Rotation<kVariant.carrier> Row(size_t n) const {
    static_assert(kVariant.link == Link::kRecurrence, "a secant would need a division");
    const auto level = static_cast<size_t>(std::countr_zero(n));
    return {halved_[level + 1], halved_[level]};
  }

 private:
  std::array<Point<Wide>, 32> halved_;  // a quarter turn over 2^level
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
