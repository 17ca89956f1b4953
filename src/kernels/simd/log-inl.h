// A scaled logarithm of normal, positive numbers, for decibels and log-mel levels. Highway's own
// logarithm also takes subnormal numbers. With that and a scale after it, it has twice the
// operations.

#if defined(QFT_KERNELS_LOG_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_LOG_INL_H_
#undef QFT_KERNELS_LOG_INL_H_
#else
#define QFT_KERNELS_LOG_INL_H_
#endif

#include <limits>
#include <numbers>

#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// factor ln x + offset. With x = 2^e m, m between 1 / sqrt 2 and sqrt 2, and s = (m - 1) / (m + 1),
// ln x = e ln 2 + 2 (s + s^3 / 3 + s^5 / 5 + ...).
template <class T>
class ScaledLog {
 public:
  HWY_INLINE ScaledLog(double factor, T offset)
      : octave_(V::Set(static_cast<T>(factor * (std::numbers::ln2 / kOctave)))),
        offset_(V::Set(offset)) {
    For(Known<kTerms>(), [&](size_t k) QFT_LAMBDA {
      const auto power = static_cast<double>(2 * k + 1);
      const double next = k + 1 == kTerms ? kTypicalSquare / (power + 2) : 0;
      series_[k] = V::Set(static_cast<T>(factor * (2 * (1 / power + next))));
    });
  }

  // Replaces N vectors by their logarithms. Each step waits for the one before, so several vectors
  // take them together.
  template <size_t N>
  HWY_INLINE void Apply(Reals<T> (&x)[N]) const {
    const typename V::Tag tag;
    const hn::RebindToSigned<typename V::Tag> integers;
    const auto least_m = hn::BitCast(integers, V::Set(std::numbers::sqrt2_v<T> / 2).vec);
    V s[N];
    V squares[N];
    V sums[N];
    For(Known<N>(), [&](size_t i) QFT_LAMBDA {
      const auto bits = hn::BitCast(integers, x[i].vec);
      const auto e = hn::And(hn::Sub(bits, least_m), hn::Set(integers, -kOctave));
      const V m{hn::BitCast(tag, hn::Sub(bits, e))};
      s[i].vec = hn::Div((m - V::Set(1)).vec, (m + V::Set(1)).vec);
      x[i] = MulAdd(V{hn::ConvertTo(tag, e)}, octave_, offset_);
    });
    For(Known<N>(), [&](size_t i) QFT_LAMBDA {
      squares[i] = s[i] * s[i];
      sums[i] = series_[kTerms - 1];
    });
    For(Known<kTerms - 1>(), [&](size_t k) QFT_LAMBDA {
      For(Known<N>(), [&](size_t i) QFT_LAMBDA {
        sums[i] = MulAdd(sums[i], squares[i], series_[kTerms - 2 - k]);
      });
    });
    For(Known<N>(), [&](size_t i) QFT_LAMBDA { x[i] = MulAdd(sums[i], s[i], x[i]); });
  }

 private:
  using V = Reals<T>;
  // The lowest bit of the exponent.
  static constexpr auto kOctave = hwy::MakeSigned<T>{1} << (std::numeric_limits<T>::digits - 1);
  static constexpr size_t kTerms = sizeof(T) == sizeof(float) ? 4 : 10;  // each gives five bits
  // The last term of the series also stands in for the next one, as that would be at this value of
  // s^2. Doing so gains three bits. The largest s^2 is 0.0294.
  static constexpr double kTypicalSquare = 0.0266;

  V octave_, offset_, series_[kTerms];
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
