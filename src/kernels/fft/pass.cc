// The complex pass that pass.h describes, for every target. Each butterfly loads one vector from
// every leg, twiddles them, runs a codelet and stores the results. A prime with no codelet takes
// the same loop with direct sums.

#include "kernels/simd/each_target.h"

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/fold.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// The loop of a pass. dft(x) transforms the first `radix` vectors of x, which has room for kRoom.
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
    size_t left_in_cell = width;  // the vectors of a cell share their twiddles
    for (const T* const end = in + leg; in != end; in += V::kLanes, out += V::kLanes) {
      V x[kRoom];
      if constexpr (!std::is_same_v<Length, size_t>) FetchAhead<kRoom * sizeof(V)>(ahead);
      legs.Walk(radix, in, [&](size_t i, const T* at) QFT_LAMBDA {
        x[i] = V::LoadOnce(at);
        if (twiddled && i > 0) x[i] = Times(x[i], Twiddle<T>::Broadcast(twiddles + 2 * (i - 1)));
      });
      dft(x);
      // The scalar target folds every radix that any target does. No other radix needs this code.
      if (CanFold(Target::kScalar, sizeof(T), kRoom) && after != nullptr) {
        For(radix, [&](size_t k) QFT_LAMBDA {
          x[k] = k == 0 ? x[0] * after[0] : Times(x[k], Twiddle<T>::Broadcast(after + 2 * k));
        });
      }
      StoreAll(radix, legs, out, x);
      if (twiddled && --left_in_cell == 0) {
        left_in_cell = width;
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
