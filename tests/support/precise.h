// The numbers that the oracle's transforms work in: at least 64 bits, on every target.

#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>

namespace qft::test {

// Two doubles, of which the second is what the first lost in rounding.
struct Pair {
  double rounded = 0, lost = 0;

  Pair() = default;
  Pair(double value, double rest) : rounded(value + rest), lost(value - rounded + rest) {}
  Pair(double value) : rounded(value) {}  // NOLINT(google-explicit-constructor)
  explicit operator double() const { return rounded; }

  Pair operator-() const { return {-rounded, -lost}; }
  Pair operator-(Pair b) const { return *this + -b; }
  Pair operator+(Pair b) const {
    const double sum = rounded + b.rounded;
    const double error = std::abs(rounded) > std::abs(b.rounded) ? rounded - sum + b.rounded
                                                                 : b.rounded - sum + rounded;
    return {sum, error + lost + b.lost};
  }
  Pair operator*(Pair b) const {
    const double product = rounded * b.rounded;
    return {product, std::fma(rounded, b.rounded, -product) + rounded * b.lost + lost * b.rounded};
  }
  Pair operator/(Pair b) const {
    const double first = rounded / b.rounded;
    return {first, (*this - b * Pair(first, 0)).rounded / b.rounded};
  }
};

inline long double Exp(long double x) { return std::exp(x); }
inline Pair Exp(Pair x) {
  Pair sum = 1;
  for (int term = 14; term > 0; --term) sum = sum * x / (256 * term) + 1;
  for (int i = 0; i < 8; ++i) sum = sum * sum;
  return sum;
}

inline long double Log(long double x) { return std::log(x); }
inline Pair Log(Pair x) {
  const double near = std::log(x.rounded);
  return x / Exp(Pair(near)) - 1 + near;
}

using Precise =
    std::conditional_t<std::numeric_limits<long double>::digits == 64, long double, Pair>;

inline Precise InverseSqrt(size_t n) {
  const auto x = static_cast<double>(n);
  const Precise near = 1 / std::sqrt(x);
  return near + near * (Precise(1) - near * near * x) / 2;
}

}  // namespace qft::test
