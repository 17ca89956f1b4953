// The inner loops of convolution, for every target.

#define HWY_TARGET_INCLUDE "kernels/signal/convolution.cc"
#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/signal/convolution.h"
#include "kernels/simd/complex-inl.h"
#include "kernels/simd/edges-inl.h"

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
  size_t slot = args.newest + args.partitions;
  if (slot >= args.slots) slot -= args.slots;
  for (size_t partition = args.partitions; partition-- > 0;) {
    slot = (slot == 0 ? args.slots : slot) - 1;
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
  const auto store = [&](V sum, size_t from, T* to) QFT_LAMBDA {
    (args.adds ? sum + V::Load(args.sum + from) : sum).Store(to);
  };
  T real_bins[V::kLanes];
  if (at == 0) store(Permute<Alternate>(by_re[0], by_im[0]), 0, real_bins);
  For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA {
    const size_t first = at + i * V::kLanes;
    store(MulAdd(SwapParts(by_im[i]), SetComplex(T{-1}, T{1}), by_re[i]), first, args.sum + first);
  });
  if (at != 0) return;
  std::copy_n(real_bins, 2, args.sum);
}

template <class T, bool kAdds>
HWY_INLINE void MultiplyRow(const ProductArgs<T>& args, const T* a, const T* b, T* out) {
  const T scale = args.scale;
  const size_t scalars = args.scalars;
  // Before they are overwritten.
  const T real_bins[] = {a[0] * b[0] * scale + (kAdds ? out[0] : 0),
                         a[1] * b[1] * scale + (kAdds ? out[1] : 0)};
  size_t at = 0;
  const auto multiply = [&]<class V>(V /*type*/) QFT_LAMBDA {
    const V signs = args.conjugates ? SetComplex<T, V>(1, -1) : SetComplex<T, V>(-1, 1);
    for (; at + V::kLanes <= scalars; at += V::kLanes) {
      const V x = V::LoadOnce(a + at);
      const Twiddle<T, V> factor = Twiddle<T, V>::Load(b + at);
      const V product = MulAdd(SwapParts(x) * factor.im, signs, x * factor.re);
      (kAdds ? MulAdd(product, V::Set(scale), V::Load(out + at)) : product * scale).Store(out + at);
    }
  };
  multiply(Complexes<T>());
  multiply(Complexes<T, 2>());
  if (args.packed) std::copy_n(real_bins, 2, out);
}

template <class T>
void Multiply(const ProductArgs<T>& args) {
  for (ptrdiff_t i = 0; i < static_cast<ptrdiff_t>(args.count); ++i) {
    const T* const a = args.a + i * args.distance;
    const T* const b = args.b + i * args.b_distance;
    T* const out = args.out + i * args.distance;
    args.adds ? MultiplyRow<T, true>(args, a, b, out) : MultiplyRow<T, false>(args, a, b, out);
  }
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
    V sums[4] = {V::Set(0), V::Set(0), V::Set(0), V::Set(0)};
    for (size_t j = 0; j < tap_count; j += 4) {
      For(Known<4>(), [&](size_t k) QFT_LAMBDA {
        sums[k] = MulAdd(V::Load(in + i - j - k), V::Set(taps[j + k]), sums[k]);
      });
    }
    (FirstLanes((sums[0] + sums[1]) + (sums[2] + sums[3]), std::min(n - i, V::kLanes)) +
     V::Load(out + i))
        .Store(out + i);
  }
}

template <class T>
ConvolutionKernels<T> ChooseConvolution() {
  return {&Multiply<T>, &SpectralSum<T>, &Filter<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(ConvolutionKernels, ChooseConvolution, (Target target), )
