// The passes whose radix has an odd factor, for every target.

#define HWY_TARGET_INCLUDE "kernels/fft/pass_odd.cc"
#include "kernels/simd/each_target.h"

#include "kernels/fft/pass-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
void PrimePass(const PassArgs<T>& args) {
  const Complexes<T> signs = DirectionSigns(args.sign);
  const size_t radix = args.radix;
  RunPass<kLargestDirectPrime>(args, radix, args.span > 1,
                               [&](auto& x) QFT_LAMBDA { PrimeDft(radix, x, signs, args.circle); });
}

template <class T>
PassKernel<T> ChooseOddPass(size_t radix, bool twiddled) {
  const PassKernel<T> codelet = CodeletPass<T, false>(radix, twiddled);
  return codelet != nullptr ? codelet : &PrimePass<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(PassKernel, ChooseOddPass, (Target target, size_t radix, bool twiddled), radix, twiddled)
