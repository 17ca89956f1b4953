// Numbers with more digits than double. A constant for a transform in double is computed in the
// type Extended, and rounded once. That type is the x87's long double where it can be had, and
// elsewhere a pair of doubles.

#pragma once

#include <cmath>
#include <limits>
#include <type_traits>

namespace qft::internal {

// The unrounded sum of two doubles, after T. J. Dekker, Numerische Mathematik 18 (1971).
struct DoubleDouble {
  double high = 0, low = 0;

  constexpr DoubleDouble() = default;
  constexpr DoubleDouble(double value) : high(value) {}  // NOLINT(google-explicit-constructor)
  constexpr DoubleDouble(double large, double small)
      : high(large + small), low(small - (high - large)) {}
  constexpr explicit operator double() const { return high; }
  constexpr explicit operator long double() const { return static_cast<long double>(high) + low; }

  friend constexpr bool operator<(DoubleDouble a, DoubleDouble b) { return (a - b).high < 0; }

  friend constexpr DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const double sum = a.high + b.high;
    const double of_b = sum - a.high;
    return {sum, (a.high - (sum - of_b)) + (b.high - of_b) + (a.low + b.low)};
  }
  friend constexpr DoubleDouble operator-(DoubleDouble a, DoubleDouble b) {
    b.high = -b.high;
    b.low = -b.low;
    return a + b;
  }
  friend constexpr DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const double product = a.high * b.high;
    const double x = UpperHalf(a.high);
    const double y = UpperHalf(b.high);
    const double lost =
        x * y - product + x * (b.high - y) + (a.high - x) * y + (a.high - x) * (b.high - y);
    return {product, lost + (a.high * b.low + a.low * b.high)};
  }
  friend constexpr DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double quotient = a.high / b.high;
    return {quotient, (a - b * quotient).high / b.high};
  }

 private:
  // The leading 26 bits of the value. Products of such halves are exact.
  static constexpr double UpperHalf(double value) {
    const double scaled = value * (0x1p27 + 1);
    return scaled - (scaled - value);
  }
};

// Only x87's long double is both wider and fast, and Windows may run that at double's precision.
#ifdef _WIN32
using Extended = DoubleDouble;
#else
using Extended =
    std::conditional_t<std::numeric_limits<long double>::digits == 64, long double, DoubleDouble>;
#endif

// The functions below take positive numbers only.

template <class Number>
Number SquareRoot(Number x) {
  if constexpr (std::is_floating_point_v<Number>) {
    return std::sqrt(x);
  } else {
    const Number root = std::sqrt(x.high);
    return (root + x / root) * 0.5;
  }
}

inline long double Expm1(long double x) { return std::expm1(x); }
// Halves x until a short series is exact, and doubles back by expm1(2 x) = expm1(x) (expm1(x) + 2).
inline DoubleDouble Expm1(DoubleDouble x) {
  constexpr int kHalvings = 12;
  x = x * (1.0 / (1 << kHalvings));
  DoubleDouble sum = 0;
  for (int term = 12; term > 0; --term) sum = x / term * (1 + sum);
  for (int i = 0; i < kHalvings; ++i) sum = sum * (sum + 2);
  return sum;
}

inline long double Log1p(long double x) { return std::log1p(x); }
// One step of Newton's method from the result in double.
inline DoubleDouble Log1p(DoubleDouble x) {
  const DoubleDouble guess = std::log1p(x.high);
  const DoubleDouble back = Expm1(guess);
  return guess + (x - back) / (1 + back);
}

}  // namespace qft::internal
