// The real pass that real_pass.h describes, for every target. It joins halfcomplex spectra in
// place, with one codelet of halfcomplex-inl.h for each of the three kinds of group.

#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/constants-inl.h"
#include "kernels/fft/pass.h"
#include "kernels/fft/real_pass.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, size_t kRadix, bool kForward>
void RealPass(const RealPassArgs<T>& args) {
  using V = Reals<T>;
  const auto [data, blocks, span, all_twiddles, prime, portion] = args;
  const size_t leg = span * V::kLanes;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  const size_t first_inner = (portion.begin + 1) * V::kLanes;
  const size_t end_of_inner = (portion.UpTo((span - 1) / 2).end + 1) * V::kLanes;
  for (T *first = data, *end = data + blocks * kRadix * leg; first != end; first += kRadix * leg) {
    V up[kRadix];
    V down[kRadix];
    // The bins 0 are real, and need no twiddles.
    if (HWY_LIKELY(portion.IsFirst())) {
      LoadAll(Known<kRadix>(), legs, first, up);
      HalfcomplexCodelet<kForward>(up);
      StoreAll(Known<kRadix>(), legs, first, up);
    }
    Constants<T> twiddles(all_twiddles, portion.begin * 2 * (kRadix - 1));
    // The inner bins have their real parts rising from `early`, and imaginary ones falling from
    // `late`.
    T* early = first + first_inner;
    T* late = first + leg - first_inner;
    for (const T* const stop = first + end_of_inner; early < stop;
         early += V::kLanes, late -= V::kLanes) {
      LoadAll(Known<kRadix>(), legs, early, up);
      LoadAll(Known<kRadix>(), legs, late, down);
      if constexpr (!kForward) MirroredCodelet<false>(up, down);
      For(Known<kRadix - 1>(), [&](size_t i) QFT_LAMBDA { twiddles.Turn(up[i + 1], down[i + 1]); });
      if constexpr (kForward) MirroredCodelet<true>(up, down);
      StoreAll(Known<kRadix>(), legs, early, up);
      StoreAll(Known<kRadix>(), legs, late, down);
    }
    // An even span leaves the bins span / 2, which are real too.
    if (early != late) continue;
    LoadAll(Known<kRadix>(), legs, early, up);
    ShiftedCodelet<kForward>(up);
    StoreAll(Known<kRadix>(), legs, early, up);
  }
}

// The forward RealPass for a prime with no codelet, through the stack.
template <class T>
void PrimeRealPass(const RealPassArgs<T>& args) {
  using V = Reals<T>;
  const auto [data, blocks, span, all_twiddles, prime, portion] = args;
  const auto [radix, circle] = prime;
  const auto legs_from = [step = static_cast<ptrdiff_t>(span)](V* first) QFT_LAMBDA {
    return Strided<V>{first, step};
  };
  V* first = reinterpret_cast<V*>(data);
  for (size_t left = blocks; left > 0; --left, first += radix * span) {
    V x[kLargestDirectPrime];
    V a[kLargestDirectPrime];
    V b[kLargestDirectPrime];
    if (portion.IsFirst()) {
      Copy(radix, legs_from(first), Strided<V>{x});
      HalfcomplexSums(radix, x, a, circle);
      Copy(radix, Strided<V>{a}, legs_from(first));
    }
    Constants<T> twiddles(all_twiddles, portion.begin * 2 * (radix - 1));
    for (size_t k = portion.begin + 1; k <= portion.UpTo(span / 2).end; ++k) {
      const Strided<V> up = legs_from(first + k);
      const Strided<V> down = legs_from(first + span - k);
      for (size_t i = 0; i < radix; ++i) {
        b[i] = up[i];
        x[i] = down[i];
        if (i > 0) twiddles.Turn(b[i], x[i]);
      }
      HalfcomplexSums(radix, b, a, circle);
      HalfcomplexSums(radix, x, b, circle);
      JoinMirrored(radix, Strided<V>{a}, Strided<V>{b}, up, down);
    }
  }
}

template <class T>
RealPassKernel<T> ChooseRealPass(size_t radix, bool forward) {
  RealPassKernel<T> kernel = nullptr;
  if constexpr (kTarget != Target::kScalar) kernel = &PrimeRealPass<T>;
  WithListedLength<kRealRadices>(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    if constexpr (IsRealPassRadix(kTarget, sizeof(T), kRadix))
      kernel = forward ? &RealPass<T, kRadix, true> : &RealPass<T, kRadix, false>;
  });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(RealPassKernel, ChooseRealPass, (Target target, size_t radix, bool forward), radix,
           forward)
