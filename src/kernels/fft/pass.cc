// The passes of power-of-two radix, for every target.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fft/pass.cc"
#include "kernels/simd/dispatch.h"

#include <hwy/foreach_target.h>

#include "kernels/fft/pass-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
PassKernel<T> PassOfRadix(size_t radix, bool twiddled) {
  return CodeletPass<T, true>(radix, twiddled);
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
PassKernel<T> ChoosePass(Target target, size_t radix, bool twiddled) {
  if (!std::has_single_bit(radix)) return ChooseOddPass<T>(target, radix, twiddled);
  return QFT_CHOOSE(target, PassOfRadix<T>)(radix, twiddled);
}

template PassKernel<float> ChoosePass(Target, size_t, bool);
template PassKernel<double> ChoosePass(Target, size_t, bool);

}  // namespace qft::internal
#endif
