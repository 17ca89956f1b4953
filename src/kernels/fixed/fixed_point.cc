// The fixed-point transforms, for every target.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/fixed_point.cc"
#include "kernels/simd/dispatch.h"

#include <hwy/foreach_target.h>

#include "kernels/fixed/fixed_point-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
void Kernel(const FixedPointArgs<T>& args) {
  FixedPointTransform<T, kCodeletVariant, kFixedCodeletLength>::Run(args);
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
FixedPointKernel<T> ChooseFixedPoint(Target target) {
  return QFT_CHOOSE(target, Kernel<T>);
}

template FixedPointKernel<int16_t> ChooseFixedPoint(Target);
template FixedPointKernel<int32_t> ChooseFixedPoint(Target);

}  // namespace qft::internal
#endif
