// The Cooley-Tukey passes, for every target.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/pass.cc"
#include "kernels/dispatch.h"

#include <hwy/foreach_target.h>

#include "kernels/complex-inl.h"
#include "kernels/pass.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, size_t kRadix, bool kTwiddled>
void Pass(const PassArgs<T>& args) {
  using V = Complexes<T>;
  const V signs = DirectionSigns(args.sign);
  const size_t width = args.width;
  const size_t columns = args.span * width;
  const size_t leg = columns * V::kLanes;
  const T* in = args.in;
  T* out = args.out;
  for (size_t block = args.blocks; block > 0; --block) {
    const T* twiddles = args.twiddles;
    size_t vector = 0;
    for (size_t column = columns; column > 0; --column) {
      V x[kRadix];
      const size_t in_leg = Opaque(leg);
      For(Fixed<kRadix>(), [&](size_t i) QFT_LAMBDA {
        x[i] = V::Load(in + i * in_leg);
        if (kTwiddled && i > 0) x[i] = Times(x[i], Factor<T>::Broadcast(twiddles + 2 * (i - 1)));
      });
      ComplexCodelet(x, signs);
      const size_t out_leg = Opaque(leg);
      For(Fixed<kRadix>(), [&](size_t i) QFT_LAMBDA { x[i].Store(out + i * out_leg); });
      in += V::kLanes;
      out += V::kLanes;
      if (kTwiddled && ++vector == width) {
        vector = 0;
        twiddles += 2 * (kRadix - 1);
      }
    }
    in += (kRadix - 1) * leg;
    out += static_cast<ptrdiff_t>((kRadix - 1) * leg) + args.out_gap;
  }
}

template <class T>
PassKernel<T> PassOfRadix(size_t radix, bool twiddled) {
  PassKernel<T> kernel = nullptr;
  WithFixedLength<2, LongestCodelet(kTarget)>(radix, [&]<size_t kRadix>(Fixed<kRadix>) QFT_LAMBDA {
    kernel = twiddled ? &Pass<T, kRadix, true> : &Pass<T, kRadix, false>;
  });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
PassKernel<T> ChoosePass(Target target, size_t radix, bool twiddled) {
  return QFT_CHOOSE(target, PassOfRadix<T>)(radix, twiddled);
}

template PassKernel<float> ChoosePass(Target, size_t, bool);
template PassKernel<double> ChoosePass(Target, size_t, bool);

}  // namespace qft::internal
#endif
