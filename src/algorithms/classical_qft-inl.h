// The classical QFT of Guo, Sitton and Burrus, as Pasquini's "Improved QFT algorithm for
// power-of-two FFT" states it. It differs from AM-QFT variant 2 in one step, and has no codelets.

#if defined(QFT_ALGORITHMS_CLASSICAL_QFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_CLASSICAL_QFT_INL_H_
#undef QFT_ALGORITHMS_CLASSICAL_QFT_INL_H_
#else
#define QFT_ALGORITHMS_CLASSICAL_QFT_INL_H_
#endif

#include "algorithms/am_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Times a secant, the input has a type 0 transform whose neighbours add up to the odd harmonics.
template <Basis kBasis>
struct ClassicalType3 : SquareTransform {
  using Cosines = Type0<kClassicalQft, Basis::kCos>;

  template <class V, class Context>
  static HWY_INLINE void Step(size_t n, Strided<V> x, Strided<V> y, Context context) {
    auto secants = context.constants->WholeRow(n);
    const Strided<V> inner = kBasis == Basis::kCos ? x.From(1) : x;  // times 1..n-1
    For(n - 1, [&](size_t i) QFT_LAMBDA { inner[i] = inner[i] * secants.Next(); });
    Temporary<V, size_t> room(n + 1, context);
    const Strided<V> even = room.View();
    if constexpr (kBasis == Basis::kCos) {
      // A step of the DCT-0 whose last input is 0, so that the first serves both halves as it is.
      const Strided<V> differences = y;
      x[0] = differences[0] = Halve(x[0]);
      Copy(n / 2 - 1, x.DownFrom(n - 1), differences.From(1));
      Butterflies(n / 2 - 1, x.From(1), differences.From(1));
      Run<Cosines>(n / 2, x, even.Even(), context);
      Run<ClassicalType3>(n / 2, differences, even.Odd(), context);
      For(n, [&](size_t i) QFT_LAMBDA { y[i] = even[i] + even[i + 1]; });
    } else {
      // The secant has a pole at time n, whose sines alternate between 1 and -1.
      Run<Type0<kClassicalQft, Basis::kSin>>(n, x, even, context);
      const V last = x[n - 1];
      For(n, [&](size_t i) QFT_LAMBDA {
        V linked = even[i == 0 ? 0 : i - 1];
        if (i > 0 && i + 1 < n) linked = linked + even[i];
        y[i] = i % 2 == 0 ? linked + last : linked - last;
      });
    }
  }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
