// The passes of power-of-two radix, for every target.

#define HWY_TARGET_INCLUDE "kernels/fft/pass.cc"
#include "kernels/simd/each_target.h"

#include "kernels/fft/pass-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
PassKernel<T> ChoosePowerOfTwoPass(size_t radix, bool twiddled) {
  return CodeletPass<T, true>(radix, twiddled);
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(PassKernel, ChoosePowerOfTwoPass, (Target target, size_t radix, bool twiddled), radix,
           twiddled)
