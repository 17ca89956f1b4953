// The improved QFT with no array but the signal's own: the steps of am_qft-inl.h, each of which
// leaves its results where its operands were. That scrambles them (scrambled_order.h). For natural
// order, every level sorts its outputs by swaps.
//
// A view is like Strided, but its values may be anywhere and are reached through a proxy.

#if defined(QFT_ALGORITHMS_IN_PLACE_QFT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_IN_PLACE_QFT_INL_H_
#undef QFT_ALGORITHMS_IN_PLACE_QFT_INL_H_
#else
#define QFT_ALGORITHMS_IN_PLACE_QFT_INL_H_
#endif

#include <cstddef>

#include "algorithms/am_qft-inl.h"
#include "algorithms/dft-inl.h"
#include "algorithms/scrambled_order.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Value i is base[position(first + i * step)].
template <class View, class Position>
struct Permuted {
  using Value = typename View::Value;

  View base;
  Position position;
  ptrdiff_t first = 0;
  ptrdiff_t step = 1;

  HWY_INLINE size_t Index(size_t i) const {
    return static_cast<size_t>(first + static_cast<ptrdiff_t>(i) * step);
  }
  HWY_INLINE decltype(auto) operator[](size_t i) const { return base[position(Index(i))]; }
  HWY_INLINE Permuted From(size_t i) const {
    return {base, position, static_cast<ptrdiff_t>(Index(i)), step};
  }
  HWY_INLINE Permuted DownFrom(size_t i) const {
    return {base, position, static_cast<ptrdiff_t>(Index(i)), -step};
  }
};

template <class View>
class InPlaceQft {
  using V = typename View::Value;
  static constexpr size_t kCodeletLength = 8;

 public:
  InPlaceQft(CarrierTable<typename V::Scalar> constants, bool natural)
      : constants_(constants), natural_(natural) {}

  // DCT-0 or DST-0 at periodization 2 n.
  template <Basis kBasis>
  HWY_NOINLINE void Symmetric(size_t n, View x) const {
    constexpr bool kCos = kBasis == Basis::kCos;
    if (n == 1) {
      RunCodelet<Type0<kImprovedQft, kBasis>>(Known<1>(), x, x);
      return;
    }
    const size_t half = n / 2;
    const View even = EvenIndices<kBasis>(x);
    const View odd = OddIndices<kBasis>(x);
    Symmetric<kBasis>(half, even);
    OddTimes<kBasis>(half, odd);
    if (natural_) {
      BitReverse(half, odd, half);
      if (!kCos) Reverse(half, odd);
      Butterflies(kCos ? half : half - 1, x.Even(), x.Odd());
      Unshuffle(n, x);
      Reverse(kCos ? half + 1 : half - 1, x.From(half));
    } else if constexpr (kCos) {
      Butterflies(half, Type0Order<kBasis>(half, even), Type2Order<kBasis>(half, odd));
    } else {
      Butterflies(half - 1, Type2Order<kBasis>(half, odd), Type0Order<kBasis>(half, even));
    }
  }

  // The real DFT within n values. The real parts come first, and then the imaginary parts in
  // descending order. Scrambling never mixes the two.
  HWY_NOINLINE void Real(size_t n, View x) const {
    EvenAndOddParts(n / 2 - 1, x, x.DownFrom(n - 1));
    Symmetric<Basis::kCos>(n / 2, x);
    Symmetric<Basis::kSin>(n / 2, x.DownFrom(n - 1));
  }

  // n samples -> n + 2 scalars.
  HWY_INLINE void RealForward(size_t n, View x) const {
    Real(n, x);
    x[n + 1] = V::Set(0);
    x[n] = V::Set(0);
    if (!natural_) return;
    Reverse(n / 2 - 1, x.From(n / 2 + 1));
    Shuffle(n, x);
    Swap(x, 1, n);
  }

  HWY_INLINE void RealBackward(size_t n, View x) const {
    const View re = x.Even();
    const View im = x.Odd().From(1);
    DoubleInnerBins(n / 2 - 1, re, im);
    Symmetric<Basis::kCos>(n / 2, re);
    Symmetric<Basis::kSin>(n / 2, im);
    JoinEvenAndOddParts(n / 2 - 1, Type0Order<Basis::kCos>(n / 2, re).From(1),
                        Type0Order<Basis::kSin>(n / 2, im));
    Swap(x, 1, n);
    if (!natural_) return;
    Unshuffle(n, x);
    Reverse(n / 2 - 1, x.From(n / 2 + 1));
  }

  HWY_INLINE void Complex(size_t n, View re, View im) const {
    Real(n, re);
    Real(n, im);
    // JoinRealSpectra expects each signal's sines among the other's values.
    For(n / 2 - 1,
        [&](size_t i) QFT_LAMBDA { Swap(re.DownFrom(n - 1), im.DownFrom(n - 1), i, i); });
    JoinRealSpectra(n / 2 - 1, Type0Order<Basis::kCos>(n / 2, re),
                    Type0Order<Basis::kCos>(n / 2, im),
                    Type0Order<Basis::kSin>(n / 2, re.DownFrom(n - 1)),
                    Type0Order<Basis::kSin>(n / 2, im.DownFrom(n - 1)));
  }

 private:
  template <Basis kBasis>
  struct Type0Positions {
    size_t n;
    bool natural;
    HWY_INLINE size_t operator()(size_t k) const {
      return natural ? k : Type0Position(kBasis, n, k);
    }
  };

  template <Basis kBasis>
  struct Type2Positions {
    size_t n;
    HWY_INLINE size_t operator()(size_t k) const { return Type2Position(kBasis, n, k); }
  };

  template <Basis kBasis>
  HWY_INLINE Permuted<View, Type0Positions<kBasis>> Type0Order(size_t n, View x) const {
    return {x, {n, natural_}};
  }

  template <Basis kBasis>
  static HWY_INLINE Permuted<View, Type2Positions<kBasis>> Type2Order(size_t n, View x) {
    return {x, {n}};
  }

  // Type II, always scrambled.
  template <Basis kBasis>
  HWY_NOINLINE void OddTimes(size_t n, View x) const {
    const auto codelet = [&](auto fixed) QFT_LAMBDA {
      RunCodelet<Type2<kImprovedQft, kBasis>>(fixed, x, Type2Order<kBasis>(fixed, x));
    };
    if (WithKnownLength<1, kCodeletLength>(n, codelet)) return;
    const size_t half = n / 2;
    const View odd = x.From(half);
    MirrorAndModulate<kBasis>(half, x, x.DownFrom(n - 1),
                              constants_.template Row<kImprovedQft>(half));
    Reverse(half, odd);
    OddTimes<kBasis>(half, x);
    OddTimes<kBasis>(half, odd);
    Relink<kImprovedQft, kBasis>(half, Type2Order<kBasis>(half, odd),
                                 Type2Order<kBasis>(half, odd));
  }

  static HWY_INLINE void Swap(View x, View y, size_t i, size_t j) {
    const V first = x[i];
    x[i] = static_cast<V>(y[j]);
    y[j] = first;
  }
  static HWY_INLINE void Swap(View x, size_t i, size_t j) { Swap(x, x, i, j); }

  static HWY_NOINLINE void Reverse(size_t n, View x) {
    For(n / 2, [&](size_t i) QFT_LAMBDA { Swap(x, i, n - 1 - i); });
  }

  // Puts each block of the n values in bit-reversed order. The last value of a block never moves,
  // and need not exist.
  static HWY_NOINLINE void BitReverse(size_t n, View x, size_t block) {
    for (size_t start = 0; start < n; start += block) {
      for (size_t i = 1; i + 1 < block; ++i) {
        if (const size_t j = ReverseBits(i, block); i < j) Swap(x, start + i, start + j);
      }
    }
  }

  // a0 b0 a1 b1  <->  a0 a1 b0 b1
  static HWY_INLINE void Unshuffle(size_t n, View x) {
    BitReverse(n, x, n);
    BitReverse(n, x, n / 2);
  }
  static HWY_INLINE void Shuffle(size_t n, View x) {
    BitReverse(n, x, n / 2);
    BitReverse(n, x, n);
  }

  CarrierTable<typename V::Scalar> constants_;
  bool natural_;
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
