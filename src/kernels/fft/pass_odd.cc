// The passes whose radix has an odd factor, for every target.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fft/pass_odd.cc"
#include "kernels/simd/dispatch.h"

#include <hwy/foreach_target.h>

#include "kernels/fft/pass-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
void PrimePass(const PassArgs<T>& args) {
  using V = Complexes<T>;
  const V signs = DirectionSigns(args.sign);
  const size_t radix = args.radix;
  RunPass<kLargestDirectPrime>(args, radix, args.span > 1, [&](V* x) QFT_LAMBDA {
    V parts[kLargestDirectPrime];
    InterleavedDft(radix, x, parts, signs, AnyLengthSums<T>{args.circle});
  });
}

template <class T>
PassKernel<T> PassOfRadix(size_t radix, bool twiddled) {
  const PassKernel<T> codelet = CodeletPass<T, false>(radix, twiddled);
  return codelet != nullptr ? codelet : &PrimePass<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
PassKernel<T> ChooseOddPass(Target target, size_t radix, bool twiddled) {
  return QFT_CHOOSE(target, PassOfRadix<T>)(radix, twiddled);
}

template PassKernel<float> ChooseOddPass(Target, size_t, bool);
template PassKernel<double> ChooseOddPass(Target, size_t, bool);

}  // namespace qft::internal
#endif
