// The complex passes, for every target.

#include "kernels/simd/each_target.h"

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/fold.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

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
      if (CanFold(Target::kScalar, sizeof(T), kRoom) && after != nullptr) {  // as any target may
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
  RunPass<kRadix>(args, Known<kRadix>(), kTwiddled,
                  [&](auto& x) QFT_LAMBDA { ComplexCodelet(x, signs); });
}

template <class T>
void PrimePass(const PassArgs<T>& args) {
  const Complexes<T> signs = DirectionSigns(args.sign);
  const size_t radix = args.radix;
  RunPass<kLargestDirectPrime>(args, radix, args.span > 1,
                               [&](auto& x) QFT_LAMBDA { PrimeDft(radix, x, signs, args.circle); });
}

template <class T>
PassKernel<T> ChoosePass(size_t radix, bool twiddled) {
  PassKernel<T> kernel = &PrimePass<T>;
  WithCodeletLength(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    kernel = twiddled ? &Pass<T, kRadix, true> : &Pass<T, kRadix, false>;
  });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(PassKernel, ChoosePass, (Target target, size_t radix, bool twiddled), radix, twiddled)
