// The convolver's inner loops, for every target.

#define HWY_TARGET_INCLUDE "kernels/signal/convolution.cc"
#include "kernels/simd/each_target.h"

#include "kernels/signal/convolution.h"
#include "kernels/simd/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// The products with the response's real and imaginary parts are summed apart, so that the one swap
// that joins them comes after the loop.
template <size_t kVectors, class T>
HWY_INLINE void SumVectors(const SpectralSumArgs<T>& args, size_t at) {
  using V = Complexes<T>;
  V by_re[kVectors];
  V by_im[kVectors];
  For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA { by_re[i] = by_im[i] = V::Set(0); });
  // From the oldest on: a response's tail is usually its smallest part.
  size_t slot = args.newest;
  for (size_t partition = args.partitions; partition-- > 0;) {
    slot = (slot == 0 ? args.partitions : slot) - 1;
    const T* const response = args.responses + partition * args.pitch + at;
    const T* const twin = Opaque(response);
    const T* const input = args.history + slot * args.pitch + at;
    For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA {
      const V x = V::Load(input + i * V::kLanes);
      const Twiddle<T> h = Twiddle<T>::Load(response, twin, i * V::kLanes);
      by_re[i] = MulAdd(x, h.re, by_re[i]);
      by_im[i] = MulAdd(x, h.im, by_im[i]);
    });
  }
  For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA {
    MulAdd(SwapParts(by_im[i]), SetComplex(T{-1}, T{1}), by_re[i])
        .Store(args.sum + at + i * V::kLanes);
  });
}

template <class T>
void SpectralSum(const SpectralSumArgs<T>& args) {
  constexpr size_t kLanes = Complexes<T>::kLanes;
  constexpr size_t kVectors = LongestCodelet(kTarget) / 4;  // half the registers hold sums
  size_t at = args.begin;
  for (; at + kVectors * kLanes <= args.end; at += kVectors * kLanes)
    SumVectors<kVectors>(args, at);
  for (; at < args.end; at += kLanes) SumVectors<1>(args, at);
}

template <class T>
void Filter(const T* taps, size_t tap_count, const T* in, T* out, size_t n) {
  using V = Reals<T>;
  for (size_t i = 0; i < n; i += V::kLanes) {
    V sums[4] = {V::Load(out + i), V::Set(0), V::Set(0), V::Set(0)};
    for (size_t j = 0; j < tap_count; j += 4) {
      For(Known<4>(), [&](size_t k) QFT_LAMBDA {
        sums[k] = MulAdd(V::Load(in + i - j - k), V::Set(taps[j + k]), sums[k]);
      });
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).Store(out + i);
  }
}

template <class T>
ConvolutionKernels<T> ChooseConvolution() {
  return {&SpectralSum<T>, &Filter<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(ConvolutionKernels, ChooseConvolution, (Target target), )
