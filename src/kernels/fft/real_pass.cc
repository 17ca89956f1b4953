// The real passes, for every target.

#define HWY_TARGET_INCLUDE "kernels/fft/real_pass.cc"
#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/real_pass.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, size_t kRadix, bool kForward>
void RealPass(const RealPassArgs<T>& args) {
  using V = Reals<T>;
  const size_t cell = args.width * V::kLanes;
  const size_t leg = args.span * cell;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  T* first = args.data;
  for (size_t block = args.blocks; block > 0; --block, first += kRadix * leg) {
    T* const middle = first + leg / 2;
    for (size_t at = 0; at < cell; at += V::kLanes) {
      V x[kRadix];
      LoadAll(Known<kRadix>(), legs, first + at, x);
      HalfcomplexCodelet<kForward>(x);
      StoreAll(Known<kRadix>(), legs, first + at, x);
      if (args.span % 2 != 0) continue;
      LoadAll(Known<kRadix>(), legs, middle + at, x);
      ShiftedCodelet<kForward>(x);
      StoreAll(Known<kRadix>(), legs, middle + at, x);
    }
    const T* twiddles = args.twiddles;
    T* early = first + cell;
    T* late = first + leg - cell;
    for (; early < late; late -= 2 * cell, twiddles += 2 * (kRadix - 1)) {
      for (T* const end = early + cell; early != end; early += V::kLanes, late += V::kLanes) {
        V up[kRadix];
        V down[kRadix];
        LoadAll(Known<kRadix>(), legs, early, up);
        LoadAll(Known<kRadix>(), legs, late, down);
        if constexpr (!kForward) MirroredCodelet<false>(up, down);
        const T* const factors = Opaque(twiddles);
        For(Known<kRadix - 1>(), [&](size_t i) QFT_LAMBDA {
          Rotate(up[i + 1], down[i + 1], V::Set(factors[2 * i]), V::Set(factors[2 * i + 1]));
        });
        if constexpr (kForward) MirroredCodelet<true>(up, down);
        StoreAll(Known<kRadix>(), legs, early, up);
        StoreAll(Known<kRadix>(), legs, late, down);
      }
    }
  }
}

template <class T>
RealPassKernel<T> ChooseRealPass(size_t radix, bool forward) {
  RealPassKernel<T> kernel = nullptr;
  WithListedLength<kRealRadices>(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    if constexpr (IsRealPassRadix(kTarget, kRadix))
      kernel = forward ? &RealPass<T, kRadix, true> : &RealPass<T, kRadix, false>;
  });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(RealPassKernel, ChooseRealPass, (Target target, size_t radix, bool forward), radix,
           forward)
