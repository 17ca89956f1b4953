// Compiles the transform of fixed_point-inl.h for every target, with the variant and the codelet's
// length that the library uses.

#include "kernels/simd/each_target.h"

#include "kernels/fixed/fixed_point-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
FixedPointKernel<T> ChooseFixedPoint() {
  return &FixedPointTransform<T, kCodeletVariant, kFixedCodeletLength>::Run;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT_FOR(int16_t, FixedPointKernel, ChooseFixedPoint, (Target target), )
QFT_EXPORT_FOR(int32_t, FixedPointKernel, ChooseFixedPoint, (Target target), )
