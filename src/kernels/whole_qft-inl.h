// Runs one member of the QFT family on each vector of a tile.

#if defined(QFT_KERNELS_WHOLE_QFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_WHOLE_QFT_INL_H_
#undef QFT_KERNELS_WHOLE_QFT_INL_H_
#else
#define QFT_KERNELS_WHOLE_QFT_INL_H_
#endif

#include "algorithms/dft-inl.h"
#include "kernels/vector-inl.h"
#include "kernels/whole_qft.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// The longest type 0, II or III in registers: a real transform of 32 is two of them.
inline constexpr size_t kTunedCodeletLength = 16;

// Spectra are interleaved: cell 2 k is the real part of bin k, and cell 2 k + 1 the imaginary part.
template <Variant kVariant, class V, class Context>
HWY_INLINE void RunWholeQft(Kind kind, size_t n, Strided<V> x, Strided<V> y, Context context) {
  switch (kind) {
    case Kind::kRealForward:
      y[1] = y[n / 2 * 2 + 1] = V::Set(0);
      if (n == 1) return Copy(Fixed<1>(), x, y);
      return RealDft<kVariant>(n, x, y.Even(), y.Odd().From(1), context);
    case Kind::kRealBackward:
      if (n == 1) return Copy(Fixed<1>(), x, y);
      return InverseRealDft<kVariant>(n, x.Even(), x.Odd().From(1), y, context);
    case Kind::kComplexForward:
    case Kind::kComplexBackward: {
      if (n == 1) return Copy(Fixed<2>(), x, y);
      const size_t re = kind == Kind::kComplexForward ? 0 : 1;
      return ComplexDft<kVariant>(n, x.From(re).Even(), x.From(1 - re).Even(), y.From(re).Even(),
                                  y.From(1 - re).Even(), context);
    }
    case Kind::kCosine0:
      return Run<Type0<kVariant, Basis::kCos>>(n / 2, x, y, context);
    case Kind::kSine0:
      return Run<Type0<kVariant, Basis::kSin>>(n / 2, x, y, context);
  }
}

template <Variant kVariant, size_t kCodeletLength, class T, class Constants>
HWY_INLINE void WholeQftWith(const Constants& constants, const WholeQftArgs<T>& args) {
  using V = Reals<T>;
  const InMemory<V, Constants, kCodeletLength> context{&constants,
                                                       reinterpret_cast<V*>(args.scratch)};
  const auto stride = static_cast<ptrdiff_t>(args.width);
  for (size_t vector = 0; vector < args.width; ++vector) {
    const Strided<V> x{reinterpret_cast<V*>(args.in) + vector, stride};
    const Strided<V> y{reinterpret_cast<V*>(args.out) + vector, stride};
    RunWholeQft<kVariant>(args.kind, args.n, x, y, context);
  }
}

template <class T, Variant kVariant, size_t kCodeletLength>
void WholeQft(const WholeQftArgs<T>& args) {
  WholeQftWith<kVariant, kCodeletLength>(CarrierTable<T>{args.constants, args.n / 4}, args);
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
