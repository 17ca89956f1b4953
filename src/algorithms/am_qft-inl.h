// The AM-QFT: cosine and sine transforms of power-of-two length, with every sample weighted 1.
// L. Pasquini, "Improved QFT algorithm for power-of-two FFT" and "A class of AM-QFT algorithms for
// power-of-two FFT". With f the basis function:
//
//   type 0    y(k) = sum x(j) f(pi j k / n)                     cos: 0..n     sin: 1..n-1
//   type II   y(k) = sum x[i] f(pi (2i+1) k / 2n)               cos: k 0..n-1, sin: k 1..n
//   type III  y[i] = sum x(j) f(pi j (2i+1) / 2n)               cos: j 0..n-1, sin: j 1..n
//   type IV   y[l] = sum x[i] f(pi (2i+1) (2l+1) / 4n)
//
// Arrays start at their first index, so a sine transform's odd times and harmonics are at the
// even positions.

#if defined(QFT_ALGORITHMS_AM_QFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_AM_QFT_INL_H_
#undef QFT_ALGORITHMS_AM_QFT_INL_H_
#else
#define QFT_ALGORITHMS_AM_QFT_INL_H_
#endif

#include <cstddef>
#include <type_traits>

#include "algorithms/recursion-inl.h"
#include "algorithms/sequence-inl.h"
#include "algorithms/variant.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

template <Basis kBasis, class View>
HWY_INLINE View EvenIndices(View x) {
  return kBasis == Basis::kCos ? x.Even() : x.Odd();
}

template <Basis kBasis, class View>
HWY_INLINE View OddIndices(View x) {
  return kBasis == Basis::kCos ? x.Odd() : x.Even();
}

// The base of the transforms that take n values to n values, and that copy their one value at n =
// 1.
struct SquareTransform {
  static constexpr size_t Count(size_t n) { return n; }
  template <class V>
  static HWY_INLINE void Shortest(Strided<V> x, Strided<V> y) {
    y[0] = x[0];
  }
};

// The additions that make up for the product with the carrier, M1 to M8 in the paper. They follow
// the inner transform in a variant that modulates the input, and precede it in one that modulates
// the output. `kInner` is the basis of that inner transform, which has type II or III.
template <Variant kVariant, Basis kInner, class Length, class View>
HWY_INLINE void Relink(Length n, View x, View y) {
  using V = typename View::Value;
  constexpr bool kRecurrence = kVariant.link == Link::kRecurrence;
  constexpr bool kAfter = kVariant.side == Side::kInput;
  constexpr bool kSubtracts = kRecurrence == (kVariant.carrier == Basis::kCos);
  if constexpr ((kInner == Basis::kCos) != (kRecurrence == kAfter)) {
    x = x.DownFrom(n - 1);
    y = y.DownFrom(n - 1);
  }
  V previous = x[0];
  if constexpr (kRecurrence && kAfter) previous = Halve(previous);
  y[0] = previous;
  For(Minus<1>(n), [&](size_t i) QFT_LAMBDA {
    const V value = x[i + 1];
    const V linked = kSubtracts ? value - previous : value + previous;
    y[i + 1] = linked;
    previous = kRecurrence ? linked : value;
  });
  if constexpr (kRecurrence && !kAfter) y[n - 1] = Halve(previous);
}

template <Variant kVariant, Basis kBasis>
struct Type2;
template <Variant kVariant, Basis kBasis>
struct Type3;
template <Basis kBasis>
struct ClassicalType3;  // in classical_qft-inl.h
template <Basis kBasis>
struct RotatedType4;  // in rotation-inl.h

// A type IV transform but for the product with the carrier, which its caller fuses into its own
// butterflies. A sine carrier turns cosines into sines and back.
template <Variant kVariant, Basis kBasis, class Length, class V, class Context>
HWY_INLINE void Type4WithoutCarrier(Length n, Strided<V> x, Strided<V> y, Context context) {
  [[maybe_unused]] constexpr Basis kInner = kVariant.carrier == kBasis ? Basis::kCos : Basis::kSin;
  if (n == 1) {
    y[0] = x[0];
    return;
  }
  if constexpr (kVariant.link == Link::kRotation) {
    RotatedType4<kBasis>::Step(n, x, y);
  } else {
    Temporary<V, Length> between(n, context);
    if constexpr (kVariant.side == Side::kInput) {
      Run<Type2<kVariant, kInner>>(n, x, between.View(), context);
      Relink<kVariant, kInner>(n, between.View(), y);
    } else {
      Relink<kVariant, kInner>(n, x, between.View());
      Run<Type3<kVariant, kInner>>(n, between.View(), y, context);
    }
  }
}

// Leaves the input of the even harmonics in x, and that of the odd ones, times the carrier, in
// `mirrored`.
template <Basis kBasis, class Length, class View, class Carriers>
HWY_INLINE void MirrorAndModulate(Length half, View x, View mirrored, Carriers carriers) {
  using V = typename View::Value;
  For(half, [&](size_t i) QFT_LAMBDA {
    const V early = x[i];
    const V late = mirrored[i];
    x[i] = kBasis == Basis::kCos ? early + late : early - late;
    mirrored[i] = (kBasis == Basis::kCos ? early - late : early + late) * carriers.Next();
  });
}

// The even harmonics are a half-length type II of the mirrored sums, and the odd ones a type IV of
// the differences. For sines, sums and differences trade places.
template <Variant kVariant, Basis kBasis>
struct Type2 : SquareTransform {
  static_assert(kVariant.side == Side::kInput);

  template <class Length, class V, class Context>
  static HWY_INLINE void Step(Length n, Strided<V> x, Strided<V> y, Context context) {
    const auto half = Half(n);
    const Strided<V> mirrored = x.DownFrom(n - 1);
    MirrorAndModulate<kBasis>(half, x, mirrored, context.template Carriers<kVariant>(half));
    Run<Type2>(half, x, EvenIndices<kBasis>(y), context);
    Type4WithoutCarrier<kVariant, kBasis>(half, mirrored, OddIndices<kBasis>(y), context);
  }
};

// The transpose of type II: a half-length type III of the even times, plus and minus a type IV of
// the odd ones.
template <Variant kVariant, Basis kBasis>
struct Type3 : SquareTransform {
  static_assert(kVariant.side == Side::kOutput);

  template <class Length, class V, class Context>
  static HWY_INLINE void Step(Length n, Strided<V> x, Strided<V> y, Context context) {
    const auto half = Half(n);
    const Strided<V> mirrored = y.DownFrom(n - 1);
    Type4WithoutCarrier<kVariant, kBasis>(half, OddIndices<kBasis>(x), mirrored, context);
    Run<Type3>(half, EvenIndices<kBasis>(x), y, context);
    auto carriers = context.template Carriers<kVariant>(half);
    For(half, [&](size_t i) QFT_LAMBDA {
      if constexpr (kBasis == Basis::kCos) {
        PlusMinusProduct(y[i], mirrored[i], carriers.Next(), y[i], mirrored[i]);
      } else {
        ProductPlusMinus(y[i], mirrored[i], carriers.Next(), y[i], mirrored[i]);
      }
    });
  }
};

// DCT-0 and DST-0 at periodization 2 n.
template <Variant kVariant, Basis kBasis>
struct Type0 {
  static constexpr bool kCos = kBasis == Basis::kCos;

  static constexpr size_t Count(size_t n) { return kCos ? n + 1 : n - 1; }

  template <class V>
  static HWY_INLINE void Shortest([[maybe_unused]] Strided<V> x, [[maybe_unused]] Strided<V> y) {
    if constexpr (kCos) {
      y[0] = x[0] + x[1];
      y[1] = x[0] - x[1];
    }
  }

  template <class Length, class V, class Context>
  static HWY_INLINE void Step(Length n, Strided<V> x, Strided<V> y, Context context) {
    const auto half = Half(n);
    const auto pairs = Minus<(kCos ? 0 : 1)>(half);
    if constexpr (kVariant.side == Side::kInput) {
      // Split the times: the even ones are a type 0, the odd ones a type II.
      const Strided<V> mirrored = y.DownFrom(Count(n) - 1);
      Run<Type0>(half, EvenIndices<kBasis>(x), kCos ? y : mirrored, context);
      Run<Type2<kVariant, kBasis>>(half, OddIndices<kBasis>(x), kCos ? mirrored : y, context);
      Butterflies(pairs, y, mirrored);
    } else {
      // Split the harmonics: the even ones are a type 0, the odd ones a type III.
      const Strided<V> mirrored = x.DownFrom(Count(n) - 1);
      Butterflies(pairs, x, mirrored);
      Run<Type0>(half, kCos ? x : mirrored, EvenIndices<kBasis>(y), context);
      using OddHarmonics =
          std::conditional_t<kVariant.classical, ClassicalType3<kBasis>, Type3<kVariant, kBasis>>;
      Run<OddHarmonics>(half, kCos ? mirrored : x, OddIndices<kBasis>(y), context);
    }
  }
};

// Both type 0 transforms at a power-of-two period n, as the `Sums` of dft-inl.h.
template <Variant kVariant, class Context>
struct QftSums {
  Context context;

  template <class Length, class V>
  HWY_INLINE void operator()(Length n, Strided<V> even, Strided<V> odd, Strided<V> cosines,
                             Strided<V> sines) const {
    Run<Type0<kVariant, Basis::kCos>>(Half(n), even, cosines, context);
    Run<Type0<kVariant, Basis::kSin>>(Half(n), odd, sines, context);
  }
};

// A whole type IV transform.
template <Variant kVariant, Basis kBasis>
struct Type4 : SquareTransform {
  template <class V>
  static HWY_INLINE void Shortest(Strided<V> x, Strided<V> y) {
    y[0] = x[0] * static_cast<typename V::Scalar>(kCosEighthTurn);
  }

  template <class Length, class V, class Context>
  static HWY_INLINE void Step(Length n, Strided<V> x, Strided<V> y, Context context) {
    const auto modulate = [&](Strided<V> side) QFT_LAMBDA {
      auto carriers = context.template Carriers<kVariant>(n);
      For(n, [&](size_t i) QFT_LAMBDA { side[i] = side[i] * carriers.Next(); });
    };
    if constexpr (kVariant.side == Side::kInput) modulate(x);
    Type4WithoutCarrier<kVariant, kBasis>(n, x, y, context);
    if constexpr (kVariant.side == Side::kOutput) modulate(y);
  }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
