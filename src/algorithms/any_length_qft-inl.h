// The QFT for any length, from C. S. Burrus, "The Cooley-Tukey Fast Fourier Transform Algorithm":
// the even part against cosines and the odd part against sines, in n^2 / 2 products per real
// signal. A pair of sums gives both bin k and bin n - k.
//
// A value type also has Set(scalar) and MulAdd(a, b, c).

#if defined(QFT_ALGORITHMS_ANY_LENGTH_QFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_ANY_LENGTH_QFT_INL_H_
#undef QFT_ALGORITHMS_ANY_LENGTH_QFT_INL_H_
#else
#define QFT_ALGORITHMS_ANY_LENGTH_QFT_INL_H_
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

#include "algorithms/sequence-inl.h"
#include "base/circle.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// The cosine and the sine of each whole step round the circle, interleaved.
template <class T, size_t N>
inline constexpr std::array<T, 2 * N> kCircle = [] {
  std::array<T, 2 * N> points{};
  for (size_t m = 0; m < N; ++m) {
    points[2 * m] = static_cast<T>(UnitCircle(m, N).cos);
    points[2 * m + 1] = static_cast<T>(UnitCircle(m, N).sin);
  }
  return points;
}();

// The part of SymmetricSums that computes kBins bins from `first` on. They are summed together so
// that their additions overlap in the processor. A bin past the last inner one repeats that one.
template <size_t kBins, class Length, class V, class T>
HWY_INLINE void SumBins(Length n, size_t first, Strided<V> even, Strided<V> odd, Strided<V> cosines,
                        Strided<V> sines, const T* circle) {
  const auto inner = InnerPoints(n);
  size_t bin[kBins];
  size_t angle[kBins];
  V cosine[kBins];
  V sine[kBins];
  For(Known<kBins>(), [&](size_t b) QFT_LAMBDA {
    bin[b] = std::min<size_t>(first + b, inner);
    angle[b] = bin[b];
    cosine[b] = even[0];
    if (n % 2 == 0) cosine[b] = bin[b] % 2 == 0 ? even[0] + even[n / 2] : even[0] - even[n / 2];
    cosine[b] = MulAdd(even[1], V::Set(circle[2 * bin[b]]), cosine[b]);
    sine[b] = odd[0] * circle[2 * bin[b] + 1];
  });
  For(Minus<1>(inner), [&](size_t j) QFT_LAMBDA {
    For(Known<kBins>(), [&](size_t b) QFT_LAMBDA {
      // The next angle modulo n, with no branch: below n, the difference wraps round and loses.
      const size_t next = angle[b] + bin[b];
      angle[b] = std::min(next, next - n);
      cosine[b] = MulAdd(even[j + 2], V::Set(circle[2 * angle[b]]), cosine[b]);
      sine[b] = MulAdd(odd[j + 1], V::Set(circle[2 * angle[b] + 1]), sine[b]);
    });
  });
  For(Known<kBins>(), [&](size_t b) QFT_LAMBDA {
    cosines[bin[b]] = cosine[b];
    sines[bin[b] - 1] = sine[b];
  });
}

// A DCT-0 of even[0..n/2] and a DST-0 of odd[j - 1], j = 1..(n-1)/2, at any period n >= 2.
template <class Length, class V, class T>
HWY_INLINE void SymmetricSums(Length n, Strided<V> even, Strided<V> odd, Strided<V> cosines,
                              Strided<V> sines, const T* circle) {
  if constexpr (std::is_same_v<Length, size_t>) {
    constexpr size_t kBins = 4;  // eight sums cover the latency of two multiply-add units
    for (size_t k = 1; k <= InnerPoints(n); k += kBins)
      SumBins<kBins>(n, k, even, odd, cosines, sines, circle);
  } else {
    For(InnerPoints(n),
        [&](size_t k) QFT_LAMBDA { SumBins<1>(n, k + 1, even, odd, cosines, sines, circle); });
  }
  // DC and Nyquist need no products: they are the sum and the difference of two parts, the total
  // of the even times and that of the odd ones.
  V parts[2] = {even[0], even[1]};
  if (std::is_same_v<Length, size_t> && n % 2 != 0) {
    // Here DC adds its terms in turn, as the other bins do. The direct sums along a row round in
    // the same way, so that rows and columns of a short prime agree.
    V total = parts[0] + parts[1];
    for (size_t j = 2; j <= n / 2; ++j) total = total + even[j];
    cosines[0] = total;
    return;
  }
  For(Minus<1>(Half(n)), [&](size_t j) QFT_LAMBDA {
    if (j % 2 == 0) {
      parts[0] = parts[0] + even[j + 2];
    } else {
      parts[1] = parts[1] + even[j + 2];
    }
  });
  cosines[0] = parts[0] + parts[1];
  if (n % 2 == 0) cosines[n / 2] = parts[0] - parts[1];
}

// SymmetricSums as the `Sums` of dft-inl.h.
template <class T>
struct AnyLengthSums {
  const T* circle;  // as in kCircle

  template <class Length, class V>
  HWY_INLINE void operator()(Length n, Strided<V> even, Strided<V> odd, Strided<V> cosines,
                             Strided<V> sines) const {
    SymmetricSums(n, even, odd, cosines, sines, circle);
  }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
