// A type IV transform by rotations, with no modulation. It serves the default DCT and DST codelets,
// and the real codelet of 32. The QFT's own type IV already has two to three times the error that
// the default allows at length 8, so those codelets keep the QFT's type II and III steps and end in
// this one.

#if defined(QFT_ALGORITHMS_ROTATION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_ROTATION_INL_H_
#undef QFT_ALGORITHMS_ROTATION_INL_H_
#else
#define QFT_ALGORITHMS_ROTATION_INL_H_
#endif

#include "algorithms/am_qft-inl.h"
#include "algorithms/dft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

inline constexpr Variant kRotatedType2 = {
    .side = Side::kInput, .link = Link::kRotation, .carrier = Basis::kCos};
inline constexpr Variant kRotatedType3 = {
    .side = Side::kOutput, .link = Link::kRotation, .carrier = Basis::kCos};

// The points at (4 j + kOffset) / (8 N) of a turn, for j < N / 2.
template <class T, size_t N, size_t kOffset>
inline constexpr std::array<std::array<T, 2>, N / 2> kType4Turns = [] {
  std::array<std::array<T, 2>, N / 2> points{};
  for (size_t j = 0; j < N / 2; ++j) {
    const CosSin point = UnitCircle(4 * j + kOffset, 8 * N);
    points[j] = {static_cast<T>(point.cos), static_cast<T>(point.sin)};
  }
  return points;
}();

// x[2j] + i x[n-1-2j], turned before and after a complex QFT, becomes y[2k] - i y[n-1-2k]. A DST-IV
// is a DCT-IV of the samples backwards, with alternating outputs.
template <Basis kBasis>
struct RotatedType4 {
  template <size_t N, class V>
  static HWY_INLINE void Step(Known<N> /*n*/, [[maybe_unused]] Strided<V> x,
                              [[maybe_unused]] Strided<V> y) {
    if constexpr (N > 1) {
      using T = typename V::Scalar;
      constexpr Known<N / 2> kHalf;
      if constexpr (kBasis == Basis::kSin) x = x.DownFrom(N - 1);
      const Strided<V> x_re = x.Even();
      const Strided<V> x_im = x.DownFrom(N - 1).Even();
      const Strided<V> re = y.Even();
      const Strided<V> im = y.DownFrom(N - 1).Even();
      For(Minus<1>(kHalf), [&](size_t j) QFT_LAMBDA {
        const auto& turn = kType4Turns<T, N, 0>[j + 1];
        Rotate(x_im[j + 1], x_re[j + 1], V::Set(turn[0]), V::Set(turn[1]));  // clockwise
      });
      if constexpr (N == 2) {
        Copy(Known<2>(), x, y);
      } else {
        ComplexDft(kHalf, x_re, x_im, re, im, QftSums<kCodeletVariant, InRegisters<T>>());
      }
      For(kHalf, [&](size_t k) QFT_LAMBDA {
        const auto& turn = kType4Turns<T, N, 1>[k];
        if constexpr (kBasis == Basis::kSin) {
          Rotate(im[k], re[k], V::Set(turn[0]), V::Set(turn[1]));
        } else {  // a quarter turn further, which exchanges the parts and negates one
          Rotate(re[k], im[k], V::Set(turn[1]), V::Set(turn[0]));
          const V first = re[k];
          re[k] = im[k];
          im[k] = first;
        }
      });
    }
  }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
