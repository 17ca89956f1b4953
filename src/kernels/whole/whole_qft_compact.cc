// The members of the family that are built for size: they recurse in memory almost to the end.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/whole/whole_qft_compact.cc"
#include "kernels/simd/dispatch.h"

#include <hwy/foreach_target.h>

#include "algorithms/classical_qft-inl.h"
#include "kernels/whole/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
WholeQftKernel<T> KernelOf(Variant variant) {
  if (variant == AmVariant(5)) return &WholeQft<T, AmVariant(5), 2>;
  if (variant == AmVariant(6)) return &WholeQft<T, AmVariant(6), 2>;
  if (variant == AmVariant(7)) return &WholeQft<T, AmVariant(7), 2>;
  if (variant == AmVariant(8)) return &WholeQft<T, AmVariant(8), 2>;
  return &WholeQft<T, kClassicalQft, 1>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
WholeQftKernel<T> ChooseCompactQft(Target target, Variant variant) {
  return QFT_CHOOSE(target, KernelOf<T>)(variant);
}

template WholeQftKernel<float> ChooseCompactQft(Target, Variant);
template WholeQftKernel<double> ChooseCompactQft(Target, Variant);

}  // namespace qft::internal
#endif
