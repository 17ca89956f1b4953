// The inner loops of convolution, for every target. The spectral sums are bound by reading memory
// and the direct filter by unaligned loads, so both use each load for as many products as they can.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/signal/convolution.h"
#include "kernels/simd/complex-inl.h"
#include "kernels/simd/edges-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// A sum of complex products. Those with the response's real and imaginary parts are summed apart,
// so that the one swap that joins them comes after the loop.
template <class T, class V = Complexes<T>>
struct ProductSum {
  V by_re, by_im;

  HWY_INLINE ProductSum() {}  // GCC would compile an implicit constructor for no target
  HWY_INLINE void Clear() { by_re = by_im = V::Set(0); }

  HWY_INLINE void Add(V x, Twiddle<T> h) {
    by_re = MulAdd(x, h.re, by_re);
    by_im = MulAdd(x, h.im, by_im);
  }

  HWY_INLINE void Store(T* to, bool adds) const {
    V sum = MulAdd(SwapParts(by_im), SetComplex(T{-1}, T{1}), by_re);
    if (adds) sum = sum + V::Load(to);
    sum.Store(to);
  }
};

// The whole sum, for kVectors vectors from the scalar `at` on.
template <size_t kVectors, class T>
HWY_INLINE void SumVectors(const SpectralSumArgs<T>& args, size_t at) {
  using V = Complexes<T>;
  ProductSum<T> sums[kVectors];
  For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA { sums[i].Clear(); });
  // From the oldest on: a response's tail is usually its smallest part.
  size_t slot = args.newest + args.partitions;
  if (slot >= args.slots) slot -= args.slots;
  for (size_t partition = args.partitions; partition-- > 0;) {
    slot = (slot == 0 ? args.slots : slot) - 1;
    const T* const response = args.responses + partition * args.pitch + at;
    const T* const twin = Opaque(response);
    const T* const input = args.history + slot * args.pitch + at;
    For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA {
      sums[i].Add(V::Load(input + i * V::kLanes), Twiddle<T>::Load(response, twin, i * V::kLanes));
    });
  }
  For(Known<kVectors>(),
      [&](size_t i) QFT_LAMBDA { sums[i].Store(args.sum + at + i * V::kLanes, args.adds); });
}

// Adds kTerms terms, from partition `first` on, to each of the sums in `rows`. A partition meets
// the input one block newer in each next sum, so the terms and the sums share their inputs. Taking
// few terms at a time keeps the streams from memory few.
template <size_t kTerms, class T>
HWY_INLINE void AddTermsAhead(const SpectralSumArgs<T>& args, size_t first, T* const* rows,
                              bool adds) {
  using V = Complexes<T>;
  constexpr ptrdiff_t kFetchAhead = 8 * kAlignmentBytes / sizeof(T);
  constexpr size_t kInputs = kTerms + kSumsAhead - 1;
  const T* inputs[kInputs];
  const T* responses[kTerms];
  // Both lists start with the oldest: the last partition, and the input that it meets in sum 0.
  For(Known<kInputs>(), [&](size_t i) QFT_LAMBDA {
    const size_t slot = args.newest + first + kTerms - 1 - i;
    inputs[i] = args.history + (slot >= args.slots ? slot - args.slots : slot) * args.pitch;
  });
  For(Known<kTerms>(), [&](size_t i) QFT_LAMBDA {
    responses[i] = args.responses + (first + kTerms - 1 - i) * args.pitch;
  });
  for (size_t at = args.begin, end = args.end; at < end; at += V::kLanes) {
    ProductSum<T> sums[kSumsAhead];
    V x[kInputs];
    For(Known<kSumsAhead>(), [&](size_t j) QFT_LAMBDA { sums[j].Clear(); });
    For(Known<kSumsAhead - 1>(), [&](size_t i) QFT_LAMBDA { x[i] = V::LoadOnce(inputs[i] + at); });
    For(Known<kTerms>(), [&](size_t i) QFT_LAMBDA {
      const auto h = Twiddle<T>::Load(responses[i] + at);
      Prefetch(responses[i] + at, kFetchAhead);
      Prefetch(inputs[i + kSumsAhead - 1] + at, kFetchAhead);
      x[i + kSumsAhead - 1] = V::LoadOnce(inputs[i + kSumsAhead - 1] + at);
      For(Known<kSumsAhead>(), [&](size_t j) QFT_LAMBDA { sums[j].Add(x[i + j], h); });
    });
    For(Known<kSumsAhead>(), [&](size_t j) QFT_LAMBDA { sums[j].Store(rows[j] + at, adds); });
  }
}

template <class T>
void SumsAhead(const SpectralSumArgs<T>& args, size_t first_row) {
  T* rows[kSumsAhead];
  for (size_t j = 0; j < kSumsAhead; ++j)
    rows[j] = args.sum + (first_row + j) % kSumsAhead * args.pitch;
  bool adds = args.adds;
  size_t end = args.partitions;
  // From the last partition back, in steps of kTerms for as long as those fit.
  const auto take = [&]<size_t kTerms>(Known<kTerms> /*terms*/) QFT_LAMBDA {
    for (; end >= kSumsAhead - 1 + kTerms; end -= kTerms)
      AddTermsAhead<kTerms>(args, end - kTerms, rows, std::exchange(adds, true));
  };
  take(Known<6>());
  take(Known<3>());
  take(Known<2>());
  take(Known<1>());
  if (adds) return;
  // There was no term, and the rows still hold older sums.
  for (T* const row : rows) std::fill(row + args.begin, row + args.end, T{0});
}

template <class T, bool kAdds>
HWY_INLINE void MultiplyRow(const ProductArgs<T>& args, const T* a, const T* b, T* out) {
  const T scale = args.scale;
  const size_t scalars = args.scalars;
  // A packed row's two real bins are multiplied first, as the loop may overwrite them.
  const T real_bins[] = {a[0] * b[0] * scale + (kAdds ? out[0] : 0),
                         a[1] * b[1] * scale + (kAdds ? out[1] : 0)};
  size_t at = 0;
  const auto multiply = [&]<class V>(V /*type*/) QFT_LAMBDA {
    const V signs = args.conjugates ? SetComplex<T, V>(1, -1) : SetComplex<T, V>(-1, 1);
    for (; at + V::kLanes <= scalars; at += V::kLanes) {
      const V x = V::LoadOnce(a + at);
      const Twiddle<T, V> factor = Twiddle<T, V>::Load(b + at);
      const V product = MulAdd(SwapParts(x) * factor.im, signs, x * factor.re);
      if constexpr (kAdds) {
        MulAdd(product, V::Set(scale), V::Load(out + at)).Store(out + at);
      } else {
        (product * scale).Store(out + at);
      }
    }
  };
  multiply(Complexes<T>());
  multiply(Complexes<T, 2>());  // the rest, a bin at a time
  if (args.packed) std::copy_n(real_bins, 2, out);
}

template <class T>
void MultiplyBins(const ProductArgs<T>& args) {
  for (ptrdiff_t i = 0; i < static_cast<ptrdiff_t>(args.count); ++i) {
    const T* const a = args.a + i * args.distance;
    const T* const b = args.b + i * args.b_distance;
    T* const out = args.out + i * args.distance;
    if (args.adds) {
      MultiplyRow<T, true>(args, a, b, out);
    } else {
      MultiplyRow<T, false>(args, a, b, out);
    }
  }
}

template <class T>
void SpectralSum(const SpectralSumArgs<T>& given) {
  const SpectralSumArgs<T> args = given;  // no store can alias a copy
  constexpr size_t kLanes = Complexes<T>::kLanes;
  constexpr size_t kVectors = LongestCodelet(kTarget) / 4;  // half the registers hold sums
  size_t at = args.begin;
  for (; at + kVectors * kLanes <= args.end; at += kVectors * kLanes)
    SumVectors<kVectors>(args, at);
  for (; at < args.end; at += kLanes) SumVectors<1>(args, at);
}

// Adds to the first `lanes` lanes of each of kVectors vectors of output. Taps are summed in groups.
// Where a group's taps lie a vector apart, they read the inputs of the neighbouring vectors of
// output, and so save most of the unaligned loads.
template <size_t kVectors, class T>
HWY_INLINE void FilterVectors(const T* taps, size_t tap_count, const T* in, T* out, size_t lanes) {
  using V = Reals<T>;
  V sums[kVectors];
  For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA { sums[i] = V::Set(0); });
  const auto add_group = [&](auto group, size_t first, size_t step) QFT_LAMBDA {
    // Were the pointer not opaque, GCC would keep inputs for the next group, and spill.
    const T* const newest = Opaque(in - first);
    For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA {
      V sum;
      For(group, [&](size_t k) QFT_LAMBDA {
        const V x = V::LoadOnce(newest + i * V::kLanes - k * step);
        const V tap = V::Set(taps[first + k * step]);
        sum = k == 0 ? x * tap : MulAdd(x, tap, sum);
      });
      sums[i] = sums[i] + sum;
    });
  };
  size_t j = 0;
  const auto add_groups_across_vectors = [&](auto group) QFT_LAMBDA {
    for (; j + group * V::kLanes <= tap_count; j += group * V::kLanes) {
      QFT_UNROLL(1)
      for (size_t lane = 0; lane < V::kLanes; ++lane) add_group(group, j + lane, V::kLanes);
    }
  };
  add_groups_across_vectors(Known<kFilterTapGroup>());
  if constexpr (sizeof(V) >= 32) add_groups_across_vectors(Known<kFilterTapGroup / 2>());
  for (; j + kFilterTapGroup <= tap_count; j += kFilterTapGroup)
    add_group(Known<kFilterTapGroup>(), j, 1);
  for (; j < tap_count; ++j) add_group(Known<1>(), j, 1);
  For(Known<kVectors>(), [&](size_t i) QFT_LAMBDA {
    (FirstLanes(sums[i], lanes) + V::Load(out + i * V::kLanes)).Store(out + i * V::kLanes);
  });
}

template <class T>
void Filter(const T* taps, size_t tap_count, const T* in, T* out, size_t n) {
  constexpr size_t kLanes = Reals<T>::kLanes;
  size_t at = 0;
  for (; at + 4 * kLanes <= n; at += 4 * kLanes)
    FilterVectors<4>(taps, tap_count, in + at, out + at, kLanes);
  for (; at < n; at += kLanes)
    FilterVectors<1>(taps, tap_count, in + at, out + at, std::min(n - at, kLanes));
}

template <class T>
ConvolutionKernels<T> ChooseConvolution() {
  return {.multiply = &MultiplyBins<T>,
          .spectral_sum = &SpectralSum<T>,
          .sums_ahead = &SumsAhead<T>,
          .filter = &Filter<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(ConvolutionKernels, ChooseConvolution, (Target target), )
