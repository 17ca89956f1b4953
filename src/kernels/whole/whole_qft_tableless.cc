// The variants that compute their constants. Their codelets are so short that they hold only cos(pi
// / 4).

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/whole/whole_qft_tableless.cc"
#include "kernels/simd/dispatch.h"

#include <hwy/foreach_target.h>

#include "algorithms/computed_carriers-inl.h"
#include "kernels/whole/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, int kNumber>
void Kernel(const WholeQftArgs<T>& args) {
  WholeQftWith<AmVariant(kNumber), 2>(ComputedCarriers<T>(args.n), args);
}

template <class T>
WholeQftKernel<T> KernelOf(Variant variant) {
  if (variant == AmVariant(1)) return &Kernel<T, 1>;
  if (variant == AmVariant(3)) return &Kernel<T, 3>;
  return variant == AmVariant(5) ? &Kernel<T, 5> : &Kernel<T, 7>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
WholeQftKernel<T> ChooseTablelessQft(Target target, Variant variant) {
  return QFT_CHOOSE(target, KernelOf<T>)(variant);
}

template WholeQftKernel<float> ChooseTablelessQft(Target, Variant);
template WholeQftKernel<double> ChooseTablelessQft(Target, Variant);

}  // namespace qft::internal
#endif
