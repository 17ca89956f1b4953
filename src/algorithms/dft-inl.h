// The real and the complex DFT, from a DCT-0 of the signal's even part and a DST-0 of its odd part.
// Every QFT begins this way, and they differ only in how they compute those two transforms. So the
// caller passes that in as `sums`, which is called as sums(n, even, odd, cosines, sines).
//
// All the DFTs here take n >= 2, destroy their input, and are unnormalised.

#if defined(QFT_ALGORITHMS_DFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_DFT_INL_H_
#undef QFT_ALGORITHMS_DFT_INL_H_
#else
#define QFT_ALGORITHMS_DFT_INL_H_
#endif

#include <cstddef>

#include "algorithms/sequence-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Leaves the even part of x in its first half, and the odd part, negated as the forward sign asks,
// in `late`.
template <class Length, class View>
HWY_INLINE void EvenAndOddParts(Length pairs, View x, View late) {
  Butterflies(pairs, late, x.From(1), x.From(1), late);
}

// The transpose of EvenAndOddParts, on the points that have a mirror image.
template <class Length, class Early, class Late>
HWY_INLINE void JoinEvenAndOddParts(Length pairs, Early early, Late late) {
  Butterflies(pairs, early, late, late, early);
}

// On the way back, each inner bin stands for its conjugate too.
template <class Length, class View>
HWY_INLINE void DoubleInnerBins(Length pairs, View re, View im) {
  using V = typename View::Value;
  For(pairs, [&](size_t i) QFT_LAMBDA {
    re[i + 1] = static_cast<V>(re[i + 1]) * typename V::Scalar{2};
    im[i] = static_cast<V>(im[i]) * typename V::Scalar{2};
  });
}

// X(k) = A(k) + i B(k) and X(n-k) = conj A(k) + i conj B(k), from the spectra of two real signals:
// A in re and late_im, B in im and late_re.
template <class Length, class Early, class Late>
HWY_INLINE void JoinRealSpectra(Length pairs, Early re, Early im, Late late_re, Late late_im) {
  Butterflies(pairs, re.From(1), late_re, late_re, re.From(1));
  Butterflies(pairs, im.From(1), late_im);
}

// x[0..n) -> re[0..n/2] and im[k - 1] for k = 1..(n-1)/2.
template <class Length, class V, class Sums>
HWY_INLINE void RealDft(Length n, Strided<V> x, Strided<V> re, Strided<V> im, const Sums& sums) {
  const Strided<V> late = x.DownFrom(n - 1);
  EvenAndOddParts(InnerPoints(n), x, late);
  sums(n, x, late, re, im);
}

// The transpose of RealDft: its inverse, times n, if the inner bins come doubled.
template <class Length, class V, class Sums>
HWY_INLINE void TransposedRealDft(Length n, Strided<V> re, Strided<V> im, Strided<V> x,
                                  const Sums& sums) {
  const Strided<V> late = x.DownFrom(n - 1);
  sums(n, re, im, x, late);
  JoinEvenAndOddParts(InnerPoints(n), x.From(1), late);
}

// The inverse of RealDft, times n.
template <class Length, class V, class Sums>
HWY_INLINE void InverseRealDft(Length n, Strided<V> re, Strided<V> im, Strided<V> x,
                               const Sums& sums) {
  DoubleInnerBins(InnerPoints(n), re, im);
  TransposedRealDft(n, re, im, x, sums);
}

// A complex signal is two real ones. Swapping the real and imaginary parts on both sides gives the
// backward transform.
template <class Length, class V, class Sums>
HWY_INLINE void ComplexDft(Length n, Strided<V> x_re, Strided<V> x_im, Strided<V> re, Strided<V> im,
                           const Sums& sums) {
  RealDft(n, x_re, re, im.DownFrom(n - 1), sums);
  RealDft(n, x_im, im, re.DownFrom(n - 1), sums);
  JoinRealSpectra(InnerPoints(n), re, im, re.DownFrom(n - 1), im.DownFrom(n - 1));
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
