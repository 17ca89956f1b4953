// The real and complex DFT from a DCT-0 of the even part and a DST-0 of the odd part. All three
// transforms here take an even length n, destroy their input, and compute unnormalised sums.

#if defined(QFT_ALGORITHMS_DFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_DFT_INL_H_
#undef QFT_ALGORITHMS_DFT_INL_H_
#else
#define QFT_ALGORITHMS_DFT_INL_H_
#endif

#include <cstddef>

#include "algorithms/am_qft-inl.h"
#include "algorithms/recursion-inl.h"
#include "algorithms/sequence-inl.h"
#include "algorithms/variant.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// x[0..n) -> re[0..n/2] and im[k - 1] for k = 1..n/2-1.
template <Variant kVariant, class Length, class V, class Context>
HWY_INLINE void RealDft(Length n, Strided<V> x, Strided<V> re, Strided<V> im, Context context) {
  const auto half = Half(n);
  const Strided<V> odd_part = x.DownFrom(n - 1);
  For(Minus<1>(half), [&](size_t i) QFT_LAMBDA {
    const V early = x[i + 1];
    const V late = odd_part[i];
    x[i + 1] = late + early;
    odd_part[i] = late - early;  // negated, as the forward sign asks
  });
  Run<Type0<kVariant, Basis::kCos>>(half, x, re, context);
  Run<Type0<kVariant, Basis::kSin>>(half, odd_part, im, context);
}

// The inverse of RealDft, times n. Each inner bin stands for its conjugate too, so it is doubled.
template <Variant kVariant, class Length, class V, class Context>
HWY_INLINE void InverseRealDft(Length n, Strided<V> re, Strided<V> im, Strided<V> x,
                               Context context) {
  const auto half = Half(n);
  const Strided<V> late = x.DownFrom(n - 1);
  For(Minus<1>(half), [&](size_t i) QFT_LAMBDA {
    re[i + 1] = re[i + 1] * typename V::Scalar{2};
    im[i] = im[i] * typename V::Scalar{-2};
  });
  Run<Type0<kVariant, Basis::kCos>>(half, re, x, context);
  Run<Type0<kVariant, Basis::kSin>>(half, im, late, context);
  Butterflies(Minus<1>(half), x.From(1), late);
}

// A complex signal is two real ones, with spectra A and B: X(k) = A(k) + i B(k). Swapping the real
// and imaginary parts on both sides gives the backward transform.
template <Variant kVariant, class V, class Context>
HWY_INLINE void ComplexDft(size_t n, Strided<V> x_re, Strided<V> x_im, Strided<V> re, Strided<V> im,
                           Context context) {
  const Strided<V> late_re = re.DownFrom(n - 1);
  const Strided<V> late_im = im.DownFrom(n - 1);
  RealDft<kVariant>(n, x_re, re, late_im, context);
  RealDft<kVariant>(n, x_im, im, late_re, context);
  For(n / 2 - 1, [&](size_t i) QFT_LAMBDA {
    const V a_re = re[i + 1];
    const V a_im = late_im[i];
    const V b_re = im[i + 1];
    const V b_im = late_re[i];
    re[i + 1] = a_re - b_im;
    late_re[i] = a_re + b_im;
    im[i + 1] = b_re + a_im;
    late_im[i] = b_re - a_im;
  });
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
