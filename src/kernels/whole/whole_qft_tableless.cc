// The variants that compute their constants. Their codelets are so short that they hold only cos(pi
// / 4).

#define HWY_TARGET_INCLUDE "kernels/whole/whole_qft_tableless.cc"
#include "kernels/simd/each_target.h"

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
WholeQftKernel<T> ChooseTablelessQft(Variant variant) {
  if (variant == AmVariant(1)) return &Kernel<T, 1>;
  if (variant == AmVariant(3)) return &Kernel<T, 3>;
  return variant == AmVariant(5) ? &Kernel<T, 5> : &Kernel<T, 7>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(WholeQftKernel, ChooseTablelessQft, (Target target, Variant variant), variant)
