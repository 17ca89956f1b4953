// Runs one member of the QFT family on each vector of a tile. It turns the transform's kind, which
// is known only at run time, into a call of the right recursion. The three whole_qft_*.cc files
// share it.

#if defined(QFT_KERNELS_WHOLE_QFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_WHOLE_QFT_INL_H_
#undef QFT_KERNELS_WHOLE_QFT_INL_H_
#else
#define QFT_KERNELS_WHOLE_QFT_INL_H_
#endif

#include "algorithms/am_qft-inl.h"
#include "algorithms/dft-inl.h"
#include "kernels/simd/vector-inl.h"
#include "kernels/whole/whole_qft.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Spectra are interleaved: cell 2 k is the real part of bin k, and cell 2 k + 1 the imaginary part.
template <class Length, class V, class Sums>
HWY_INLINE void RunDft(qft_kind kind, Length n, Strided<V> x, Strided<V> y, const Sums& sums) {
  if (kind == QFT_R2C) {
    // The imaginary parts of DC and of the last bin are 0, unless RealDft writes the last.
    y[1] = y[n / 2 * 2 + 1] = V::Set(0);
    if (n == 1) {
      Copy(Known<1>(), x, y);
    } else {
      RealDft(n, x, y.Even(), y.Odd().From(1), sums);
    }
  } else if (kind == QFT_C2R) {
    if (n == 1) {
      Copy(Known<1>(), x, y);
    } else {
      InverseRealDft(n, x.Even(), x.Odd().From(1), y, sums);
    }
  } else if (n == 1) {
    Copy(Known<2>(), x, y);
  } else {
    // The backward transform is the forward one with the two parts exchanged.
    const size_t re = kind == QFT_C2C_FORWARD ? 0 : 1;
    const size_t im = 1 - re;
    ComplexDft(n, x.From(re).Even(), x.From(im).Even(), y.From(re).Even(), y.From(im).Even(), sums);
  }
}

// A DCT or DST of period n.
template <Variant kVariant, Basis kBasis, class V, class Context>
HWY_INLINE void RunSymmetric(qft_kind kind, size_t n, Strided<V> x, Strided<V> y, Context context) {
  if (TrigType(kind) == 1) {
    Run<Type0<kVariant, kBasis>>(n / 2, x, y, context);
    return;
  }
  if constexpr (!kVariant.classical) {
    using Inner = std::conditional_t<kVariant.side == Side::kInput, Type2<kVariant, kBasis>,
                                     Type3<kVariant, kBasis>>;
    if (TrigType(kind) < 4) {
      Run<Inner>(n / 4, x, y, context);
    } else if (n == 8) {
      Type4<kVariant, kBasis>::Shortest(x, y);
    } else {
      Type4<kVariant, kBasis>::Step(n / 8, x, y, context);
    }
  }
}

// Calls body(x, y) with each vector's column of the two tiles.
template <class T, class Body>
HWY_INLINE void ForEachColumn(const WholeQftArgs<T>& args, const Body& body) {
  using V = Reals<T>;
  const auto stride = static_cast<ptrdiff_t>(args.width);
  for (size_t vector = 0; vector < args.width; ++vector) {
    body(Strided<V>{reinterpret_cast<V*>(args.in) + vector, stride},
         Strided<V>{reinterpret_cast<V*>(args.out) + vector, stride});
  }
}

template <Variant kVariant, size_t kCodeletLength, class T, class Constants>
HWY_INLINE void WholeQftWith(const Constants& constants, const WholeQftArgs<T>& args) {
  using V = Reals<T>;
  using Context = InMemory<V, Constants, kCodeletLength>;
  const Context context{&constants, reinterpret_cast<V*>(args.scratch)};
  ForEachColumn(args, [&](Strided<V> x, Strided<V> y) QFT_LAMBDA {
    if (IsFourier(args.kind)) {
      RunDft(args.kind, args.n, x, y, QftSums<kVariant, Context>{context});
    } else if (IsCosine(args.kind)) {
      RunSymmetric<kVariant, Basis::kCos>(args.kind, args.n, x, y, context);
    } else {
      RunSymmetric<kVariant, Basis::kSin>(args.kind, args.n, x, y, context);
    }
  });
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
