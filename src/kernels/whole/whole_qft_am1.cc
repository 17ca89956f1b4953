// AM-QFT variant 1, for every target.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/whole/whole_qft_am1.cc"
#include "kernels/simd/dispatch.h"

#include <hwy/foreach_target.h>

#include "kernels/whole/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
void Kernel(const WholeQftArgs<T>& args) {
  WholeQft<T, AmVariant(1), kTunedCodeletLength>(args);
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <>
WholeQftKernel<float> ChooseTunedQft<float, 1>(Target target) {
  return QFT_CHOOSE(target, Kernel<float>);
}
template <>
WholeQftKernel<double> ChooseTunedQft<double, 1>(Target target) {
  return QFT_CHOOSE(target, Kernel<double>);
}

}  // namespace qft::internal
#endif
