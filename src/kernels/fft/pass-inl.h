// The loop of a Cooley-Tukey pass, around any butterfly.

#if defined(QFT_KERNELS_PASS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_PASS_INL_H_
#undef QFT_KERNELS_PASS_INL_H_
#else
#define QFT_KERNELS_PASS_INL_H_
#endif

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/fold.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// dft(x) transforms `radix` vectors, of the kRoom in x.
template <size_t kRoom, class T, class Length, class Dft>
HWY_INLINE void RunPass(const PassArgs<T>& args, Length radix, bool twiddled, const Dft& dft) {
  using V = Complexes<T>;
  const size_t width = args.width;
  const size_t leg = args.span * width * V::kLanes;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  uintptr_t ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  const T* after = twiddled ? nullptr : args.after;
  for (size_t block = args.blocks; block > 0; --block) {
    const T* twiddles = args.twiddles;
    size_t vector = width;
    for (const T* const end = in + leg; in != end; in += V::kLanes, out += V::kLanes) {
      V x[kRoom];
      if constexpr (!std::is_same_v<Length, size_t>) FetchAhead<kRoom * sizeof(V)>(ahead);
      legs.Walk(radix, in, [&](size_t i, const T* at) QFT_LAMBDA {
        x[i] = V::LoadOnce(at);
        if (twiddled && i > 0) x[i] = Times(x[i], Twiddle<T>::Broadcast(twiddles + 2 * (i - 1)));
      });
      dft(x);
      if (CanFold(kTarget, sizeof(T), kRoom) && after != nullptr) {
        For(radix, [&](size_t k) QFT_LAMBDA {
          x[k] = k == 0 ? x[0] * after[0] : Times(x[k], Twiddle<T>::Broadcast(after + 2 * k));
        });
      }
      StoreAll(radix, legs, out, x);
      if (twiddled && --vector == 0) {
        vector = width;
        twiddles += 2 * (radix - 1);
      }
    }
    if (after != nullptr) after += 2 * radix;
    in += (radix - 1) * leg;
    out += static_cast<ptrdiff_t>((radix - 1) * leg) + args.out_gap;
  }
}

template <class T, size_t kRadix, bool kTwiddled>
void Pass(const PassArgs<T>& args) {
  const Complexes<T> signs = DirectionSigns(args.sign);
  RunPass<kRadix>(args, Fixed<kRadix>(), kTwiddled,
                  [&](auto& x) QFT_LAMBDA { ComplexCodelet(x, signs); });
}

// Among the codelets whose length is a power of two, or among the others; null if there is none.
template <class T, bool kPowerOfTwo>
PassKernel<T> CodeletPass(size_t radix, bool twiddled) {
  PassKernel<T> kernel = nullptr;
  WithCodeletLength(radix, [&]<size_t kRadix>(Fixed<kRadix>) QFT_LAMBDA {
    if constexpr (std::has_single_bit(kRadix) == kPowerOfTwo)
      kernel = twiddled ? &Pass<T, kRadix, true> : &Pass<T, kRadix, false>;
  });
  return kernel;
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
