// The block floating point transform that fixed_point.h describes. It normalises each signal, runs
// passes of a short codelet, and untangles a real signal. Each step notes the magnitudes that it
// writes, so that the next knows how far to shift. The variant and the codelet's length are
// template arguments, so that the papers' program can compare them.

#if defined(QFT_KERNELS_FIXED_POINT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_FIXED_POINT_INL_H_
#undef QFT_KERNELS_FIXED_POINT_INL_H_
#else
#define QFT_KERNELS_FIXED_POINT_INL_H_
#endif

#include <algorithm>
#include <bit>

#include "kernels/fft/codelet-inl.h"
#include "kernels/fixed/fixed_point.h"
#include "kernels/fixed/fixed_vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

template <class T, Variant kVariant, size_t kCodeletLength>
class FixedPointTransform {
  using V = Fractions<T>;
  static constexpr size_t kLanes = V::kLanes;

 public:
  static void Run(const FixedPointArgs<T>& args) {
    FixedPointTransform transform(args);
    const T* const factors = args.twiddles + 3 * (args.cells - 1);
    transform.Normalise();
    if (args.kind == QFT_C2R) transform.Untangle(factors);
    const T* twiddles = args.twiddles;
    for (size_t span = 1; span < args.cells;) {
      const size_t radix = FixedRadix(kCodeletLength, args.cells, span);
      WithKnownLength<2, kCodeletLength>(
          radix, [&](auto fixed) QFT_LAMBDA { transform.Pass(fixed, span, twiddles); });
      twiddles += 3 * span * (radix - 1);
      span *= radix;
    }
    if (args.kind == QFT_R2C) transform.Untangle(factors);
  }

 private:
  HWY_INLINE explicit FixedPointTransform(const FixedPointArgs<T>& args)
      : args_(args), seen_(V::Set(0)) {}

  HWY_INLINE T* Cell(size_t index) const { return args_.tile + index * kLanes; }

  // How far each signal could be shifted up, given the values seen since the last call.
  HWY_INLINE void SpareBits(T (&spare)[kLanes]) {
    seen_.Store(spare);
    seen_ = V::Set(0);
    for (size_t i = 0; i < kLanes; i += 2) {
      const auto bits = static_cast<std::make_unsigned_t<T>>(spare[i] | spare[i + 1]);
      spare[i] = spare[i + 1] = static_cast<T>(std::countl_zero(bits) - 1);
    }
  }

  // The shift that leaves `headroom` spare bits; it is added to the exponents.
  HWY_NOINLINE RoundingShift<T> MakeRoom(int headroom) {
    T amounts[kLanes];
    SpareBits(amounts);
    for (T& amount : amounts) amount = static_cast<T>(std::max(headroom - amount, 0));
    for (size_t i = 0; i < kLanes / 2; ++i) args_.exponents[i] += amounts[2 * i];
    return RoundingShift<T>(amounts);
  }

  // Brings every signal, loud or quiet, to half of full scale.
  HWY_INLINE void Normalise() {
    const size_t cells = args_.cells + (args_.kind == QFT_C2R ? 1 : 0);
    if (cells > args_.cells) {  // The imaginary parts of DC and Nyquist do not count.
      for (size_t lane = 1; lane < kLanes; lane += 2) Cell(0)[lane] = Cell(args_.cells)[lane] = 0;
    }
    for (size_t i = 0; i < cells; ++i) seen_ = NoteMagnitude(seen_, V::Load(Cell(i)));
    T factors[kLanes];
    SpareBits(factors);
    for (size_t i = 0; i < kLanes; ++i) {
      const int up = std::min<int>(factors[i], kFractionBits<T> - 1);
      args_.exponents[i / 2] = 1 - up;
      factors[i] = static_cast<T>(1 << up);
    }
    const V up = V::Load(factors);
    for (size_t i = 0; i < cells; ++i) {
      const V value = V::Load(Cell(i)).TimesIntegers(up).With(
          up, [](auto x, auto, auto) QFT_LAMBDA { return hn::ShiftRight<1>(x); });
      value.Store(Cell(i));
      seen_ = NoteMagnitude(seen_, value);
    }
  }

  // One pass. A real or imaginary part can grow by the radix times sqrt(2), so that much room is
  // made first. The twiddles come before the shift, so that their rounding is shifted away with it.
  template <size_t kRadix>
  HWY_INLINE void Pass(Known<kRadix> radix, size_t span, const T* twiddles) {
    const RoundingShift<T> shift = MakeRoom(std::bit_width(kRadix));
    const V signs{DirectionSigns(static_cast<T>(IsBackward(args_.kind) ? 1 : -1))};
    V seen = seen_;
    for (size_t block = 0; block < args_.cells; block += kRadix * span) {
      for (size_t k = 0; k < span; ++k) {
        T* const first = Cell(block + k);
        V x[kRadix];
        For(radix, [&](size_t i) QFT_LAMBDA {
          const V value = V::Load(first + i * span * kLanes);
          // The first leg and the first cell have the twiddle 1.
          x[i] = shift(i == 0 || k == 0
                           ? value
                           : TimesTwiddle(value, twiddles + 3 * (k * (kRadix - 1) + i - 1)));
        });
        ComplexCodelet<kVariant>(x, signs);
        For(radix, [&](size_t i) QFT_LAMBDA {
          x[i].Store(first + i * span * kLanes);
          seen = NoteMagnitude(seen, x[i]);
        });
      }
    }
    seen_ = seen;
  }

  // As in untangle.h. The inverse's factor of 2 goes into the exponents.
  HWY_INLINE void Untangle(const T* factors) {
    const RoundingShift<T> shift = MakeRoom(2);
    const bool inverse = args_.kind == QFT_C2R;
    const size_t half = args_.cells;
    const V conjugate{SetComplex(T{1}, T{-1})};
    const V dc = shift(V::Load(Cell(0)));
    if (inverse) {
      const V sum = dc + shift(V::Load(Cell(half)));
      const V first = (sum + SwapParts(dc + dc - sum)) * 0.5;
      first.Store(Cell(0));
      seen_ = NoteMagnitude(seen_, first);
      for (size_t i = 0; i < kLanes / 2; ++i) ++args_.exponents[i];
    } else {
      const V real_part{SetComplex(T{1}, T{0})};
      (dc + SwapParts(dc)).TimesIntegers(real_part).Store(Cell(0));
      (dc - SwapParts(dc)).TimesIntegers(real_part).Store(Cell(half));
    }
    for (size_t k = 1; 2 * k <= half; ++k) {
      T* const low = Cell(inverse ? args_.order[k] : k);
      T* const high = Cell(inverse ? args_.order[half - k] : half - k);
      const V a = shift(V::Load(low));
      const V b = shift(V::Load(high)).TimesIntegers(conjugate);
      const V product = TimesTwiddle(a - b, factors + 3 * (k - 1));
      (b + product).Store(low);
      (a - product).TimesIntegers(conjugate).Store(high);
      seen_ = NoteMagnitude(NoteMagnitude(seen_, b + product), a - product);
    }
  }

  FixedPointArgs<T> args_;
  V seen_;  // in each lane, every bit that a magnitude has had since the last SpareBits
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
