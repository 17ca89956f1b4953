// The papers' baselines: radix-2 and split-radix complex transforms, over any real value type.
// They skip the products by 1 and i, and take the one by an eighth of a turn in two
// multiplications.

#pragma once

#include <cstddef>
#include <vector>

#include "base/circle.h"

namespace qft::papers {

enum class Baseline { kRadix2, kSplitRadix4Mul, kSplitRadix3Mul };

template <class V>
struct Pair {
  V re, im;
  Pair operator+(const Pair& b) const { return {re + b.re, im + b.im}; }
  Pair operator-(const Pair& b) const { return {re - b.re, im - b.im}; }
  Pair TimesMinusI() const { return {im, -re}; }
};

// z exp(-2 pi i k / n), with constants rounded to T.
template <class T, class V>
Pair<V> Rotate(Baseline baseline, const Pair<V>& z, size_t k, size_t n) {
  if (4 * k >= n) return Rotate<T>(baseline, z.TimesMinusI(), k - n / 4, n);
  if (k == 0) return z;
  const auto [cos, sin] = internal::UnitCircle(k, n);
  if (8 * k == n) return {(z.re + z.im) * static_cast<T>(cos), (z.im - z.re) * static_cast<T>(cos)};
  if (baseline != Baseline::kSplitRadix3Mul) {
    return {z.re * static_cast<T>(cos) + z.im * static_cast<T>(sin),
            z.im * static_cast<T>(cos) - z.re * static_cast<T>(sin)};
  }
  const V shared = (z.re + z.im) * static_cast<T>(cos);
  return {shared + z.im * static_cast<T>(sin - cos), shared - z.re * static_cast<T>(sin + cos)};
}

// The forward DFT of x[0], x[stride], ... by decimation in time.
template <class T, class V>
std::vector<Pair<V>> BaselineDft(Baseline baseline, const Pair<V>* x, size_t n, size_t stride = 1) {
  if (n == 1) return {x[0]};
  std::vector<Pair<V>> y = BaselineDft<T>(baseline, x, n / 2, 2 * stride);
  std::vector<Pair<V>> odd;
  if (baseline == Baseline::kRadix2 || n == 2) {
    odd = BaselineDft<T>(baseline, x + stride, n / 2, 2 * stride);
    for (size_t k = 1; k < n / 2; ++k) odd[k] = Rotate<T>(baseline, odd[k], k, n);
  } else {
    const auto first = BaselineDft<T>(baseline, x + stride, n / 4, 4 * stride);
    const auto third = BaselineDft<T>(baseline, x + 3 * stride, n / 4, 4 * stride);
    odd.resize(n / 2);
    for (size_t k = 0; k < n / 4; ++k) {
      const Pair<V> a = Rotate<T>(baseline, first[k], k, n);
      const Pair<V> b = Rotate<T>(baseline, third[k], 3 * k, n);
      odd[k] = a + b;
      odd[k + n / 4] = (a - b).TimesMinusI();
    }
  }
  y.resize(n);
  for (size_t k = 0; k < n / 2; ++k) {
    y[k + n / 2] = y[k] - odd[k];
    y[k] = y[k] + odd[k];
  }
  return y;
}

}  // namespace qft::papers
