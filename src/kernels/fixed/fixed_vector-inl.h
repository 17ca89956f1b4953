// Interleaved complex Q15 or Q31 values, as a value type for the QFT. Every operation is defined in
// integers, so all targets give the same bits.

#if defined(QFT_KERNELS_FIXED_VECTOR_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_FIXED_VECTOR_INL_H_
#undef QFT_KERNELS_FIXED_VECTOR_INL_H_
#else
#define QFT_KERNELS_FIXED_VECTOR_INL_H_
#endif

#include <hwy/highway.h>

#include <cstdint>
#include <limits>

#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

template <class T>
inline constexpr int kFractionBits = std::numeric_limits<T>::digits;

// Applies op(a, b, tag), a function of Highway vectors, to every lane.
template <class T, class Op>
HWY_INLINE Complexes<T> Lanewise(Complexes<T> a, Complexes<T> b, const Op& op) {
  const typename Reals<T>::Tag tag;
#if HWY_TARGET == HWY_SCALAR
  return {hn::GetLane(op(hn::Set(tag, a.re), hn::Set(tag, b.re), tag)),
          hn::GetLane(op(hn::Set(tag, a.im), hn::Set(tag, b.im), tag))};
#else
  return {op(a.vec, b.vec, tag)};
#endif
}

// a * b as fractions, rounded half up. The two must not both be -1, whose product does not fit.
template <class Vec, class Tag>
HWY_INLINE Vec MulFractions(Vec a, Vec b, [[maybe_unused]] Tag tag) {
  if constexpr (sizeof(hn::TFromD<Tag>) == 2) {
    return hn::MulFixedPoint15(a, b);
  } else {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(
        tag, static_cast<int32_t>((int64_t{hn::GetLane(a)} * hn::GetLane(b) + (1 << 30)) >> 31));
#else
    const hn::Repartition<uint64_t, Tag> wide;
    const auto odd_down = [&](Vec v) QFT_LAMBDA {
      return hn::BitCast(tag, hn::ShiftRight<32>(hn::BitCast(wide, v)));
    };
    const auto product = [&](Vec x, Vec y) QFT_LAMBDA {
      return hn::Add(hn::BitCast(wide, hn::MulEven(x, y)), hn::Set(wide, 1 << 30));
    };
    return hn::OddEven(hn::BitCast(tag, hn::ShiftLeft<1>(product(odd_down(a), odd_down(b)))),
                       hn::BitCast(tag, hn::ShiftRight<31>(product(a, b))));
#endif
  }
}

template <class T>
struct Fractions {
  using Scalar = double;  // a codelet's constants, which are rounded at compile time
  static constexpr size_t kLanes = Complexes<T>::kLanes;

  Complexes<T> bits;

  HWY_INLINE Fractions() {}                                  // as in Reals
  HWY_INLINE Fractions(Complexes<T> value) : bits(value) {}  // NOLINT(google-explicit-constructor)

  static HWY_INLINE Fractions Set(T value) { return {Complexes<T>::Set(value)}; }
  static HWY_INLINE Fractions Load(const T* from) { return {Complexes<T>::Load(from)}; }
  HWY_INLINE void Store(T* to) const { bits.Store(to); }

  template <class Op>
  HWY_INLINE Fractions With(Fractions b, const Op& op) const {
    return {Lanewise(bits, b.bits, op)};
  }

  HWY_INLINE Fractions operator+(Fractions b) const {
    return With(b, [](auto x, auto y, auto) QFT_LAMBDA { return hn::Add(x, y); });
  }
  HWY_INLINE Fractions operator-(Fractions b) const {
    return With(b, [](auto x, auto y, auto) QFT_LAMBDA { return hn::Sub(x, y); });
  }
  HWY_INLINE Fractions operator*(Fractions b) const {
    return With(b, [](auto x, auto y, auto tag) QFT_LAMBDA { return MulFractions(x, y, tag); });
  }
  HWY_INLINE Fractions TimesIntegers(Fractions b) const {
    return With(b, [](auto x, auto y, auto) QFT_LAMBDA { return hn::Mul(x, y); });
  }

  // A positive constant may exceed 1: its whole part is an exact product.
  HWY_INLINE Fractions operator*(double constant) const {
    const auto whole = static_cast<T>(constant);
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is positive, and lround would not fold
    const auto rest = static_cast<T>((constant - whole) * (int64_t{1} << kFractionBits<T>)+0.5);
    const Fractions part = *this * Set(rest);
    if (whole == 0) return part;
    return part + (whole == 1 ? *this : TimesIntegers(Set(whole)));
  }
};

template <class T>
HWY_INLINE Fractions<T> SwapParts(Fractions<T> v) {
  return {SwapParts(v.bits)};
}

// The complex codelet's last step multiplies by signs, which are integers.
template <class T>
HWY_INLINE Fractions<T> MulAdd(Fractions<T> a, Fractions<T> signs, Fractions<T> c) {
  return c + a.TimesIntegers(signs);
}
template <class T>
HWY_INLINE Fractions<T> NegMulAdd(Fractions<T> a, Fractions<T> signs, Fractions<T> c) {
  return c - a.TimesIntegers(signs);
}

template <class T>
HWY_INLINE void PlusMinusProduct(Fractions<T> a, Fractions<T> b, double c, Fractions<T>& plus,
                                 Fractions<T>& minus) {
  plus = a + b * c;
  minus = a - b * c;
}

template <class T>
HWY_INLINE void ProductPlusMinus(Fractions<T> a, Fractions<T> b, double c, Fractions<T>& plus,
                                 Fractions<T>& minus) {
  plus = b * c + a;
  minus = b * c - a;
}

// x times a twiddle, which `w` gives as three numbers: its real part, minus its imaginary part, and
// its imaginary part.
template <class T>
HWY_INLINE Fractions<T> TimesTwiddle(Fractions<T> x, const T* w) {
  return x * Fractions<T>::Set(w[0]) + SwapParts(x) * Fractions<T>{SetComplex(w[1], w[2])};
}

// Sets in `seen` every bit of the magnitude of v.
template <class T>
HWY_INLINE Fractions<T> NoteMagnitude(Fractions<T> seen, Fractions<T> v) {
  return seen.With(v, [](auto s, auto x, auto)
                          QFT_LAMBDA { return hn::Or(s, hn::Xor(x, hn::BroadcastSignBit(x))); });
}

// A rounding right shift by a different amount in each lane, of values below 3/4 of full scale.
template <class T>
class RoundingShift {
 public:
  HWY_INLINE explicit RoundingShift(const T* amounts) {
    T operands[Fractions<T>::kLanes];
    for (size_t i = 0; i < Fractions<T>::kLanes; ++i)
      operands[i] = static_cast<T>(sizeof(T) == 2 ? -32768 >> amounts[i] : (1 << amounts[i]) >> 1);
    operand_ = Fractions<T>::Load(operands);
    amounts_ = Fractions<T>::Load(amounts);
  }

  // Few targets can shift each 16-bit lane by its own amount, but all can multiply. A fraction can
  // be -1 but not 1, so the operand is minus 2^-amount, and the product is negated. With 32 bits,
  // the operand is the half that rounds the shift.
  HWY_INLINE Fractions<T> operator()(Fractions<T> x) const {
    if constexpr (sizeof(T) == 2) {
      return Fractions<T>::Set(0) - x * operand_;
    } else {
      return (x + operand_).With(amounts_, [](auto v, auto by, auto) QFT_LAMBDA {
        return hn::Shr(v, by);
      });
    }
  }

 private:
  Fractions<T> operand_, amounts_;
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
