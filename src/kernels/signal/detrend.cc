// Detrending, for every target.

#define HWY_TARGET_INCLUDE "kernels/signal/detrend.cc"
#include "kernels/simd/each_target.h"

#include <algorithm>
#include <cmath>

#include "kernels/signal/detrend.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// mean + slope (i - (n - 1) / 2)
struct Line {
  double mean, slope;
};

// The sum of the running sums weights each value by its distance from the end.
template <bool kSloped, class T>
HWY_INLINE Line Fit(const T* row, size_t n) {
  using D = Reals<double>;
  constexpr size_t kChains = 4;  // to hide the latency
  constexpr size_t kStep = kChains * D::kLanes;
  D sums[kChains];
  D sums_of_sums[kChains];
  For(Known<kChains>(), [&](size_t c) QFT_LAMBDA { sums[c] = sums_of_sums[c] = D::Set(0); });
  size_t i = 0;
  for (; i + kStep <= n; i += kStep) {
    For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
      sums[c] = sums[c] + LoadAsDoubles(row + i + c * D::kLanes);
      if constexpr (kSloped) sums_of_sums[c] = sums_of_sums[c] + sums[c];
    });
  }
  const auto length = static_cast<double>(n);
  const double centre = (length - 1) / 2;
  D times = D{hn::Iota(D::Tag(), 0)} + D::Set(static_cast<double>(i) - centre);
  D sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  D moment = ((sums_of_sums[0] + sums_of_sums[1]) + (sums_of_sums[2] + sums_of_sums[3])) *
             -static_cast<double>(kStep);
  For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
    moment = MulAdd(sums[c], times + D::Set(static_cast<double>(c * D::kLanes)), moment);
  });
  for (; i + D::kLanes <= n; i += D::kLanes, times = times + D::Set(D::kLanes)) {
    sum = sum + LoadAsDoubles(row + i);
    moment = MulAdd(LoadAsDoubles(row + i), times, moment);
  }
  Line totals{hn::GetLane(hn::SumOfLanes(D::Tag(), sum.vec)),
              hn::GetLane(hn::SumOfLanes(D::Tag(), moment.vec))};
  for (; i < n; ++i) {
    totals.mean += row[i];
    totals.slope += (static_cast<double>(i) - centre) * row[i];
  }
  return {totals.mean / length,
          kSloped && n > 1 ? totals.slope / (length * (length * length - 1) / 12) : 0};
}

// Calls body(i, vector type) so that it covers n values. The last vector overlaps its neighbour.
template <class T, class Body>
HWY_INLINE void ForEachVector(size_t n, const Body& body) {
  using V = Reals<T>;
  if (n < V::kLanes) return For(n, [&](size_t i) QFT_LAMBDA { body(i, Reals<T, 1>(), false); });
#pragma GCC unroll 4
  for (size_t i = 0; i + V::kLanes < n; i += V::kLanes) body(i, V(), true);
  body(n - V::kLanes, V(), false);
}

template <class T>
HWY_INLINE void SubtractMean(const T* in, T* out, size_t n, double mean) {
  const auto rounded = static_cast<T>(mean);
  const auto rest = static_cast<T>(mean - rounded);
  ForEachVector<T>(n, [&]<class V>(size_t i, V /*type*/, bool /*next*/) QFT_LAMBDA {
    (V::Load(in + i) - V::Set(rounded) - V::Set(rest)).Store(out + i);
  });
}

// The rounded line has so few bits that T holds each of its points exactly. Its distance from the
// true line grows with the length, so it is drawn anew for each block.
template <class T>
HWY_INLINE void SubtractLine(const T* in, T* out, size_t n, Line line) {
  using V = Reals<T>;
  constexpr size_t kBlock = 2048;
  for (size_t first = 0; first < n; first += kBlock) {
    const size_t count = std::min(kBlock, n - first);
    const double rise = line.slope * (static_cast<double>(first) - static_cast<double>(n - 1) / 2);
    // Adding this leaves 22 bits of the highest point.
    const double coarse =
        (std::abs(line.mean + rise) + std::abs(line.slope) * static_cast<double>(count)) * 0x1p31;
    constexpr bool kFloat = sizeof(T) < sizeof(double);
    const auto start = static_cast<T>(kFloat ? (line.mean + rise + coarse) - coarse : line.mean);
    const auto slope = static_cast<T>(kFloat ? (line.slope + coarse) - coarse : 0);
    const auto rest_start = static_cast<T>(line.mean - start + rise);
    const auto rest_slope = static_cast<T>(line.slope - slope);
    V next{hn::Iota(typename V::Tag(), 0)};
    ForEachVector<T>(count, [&]<class U>(size_t i, U /*type*/, bool in_sequence) QFT_LAMBDA {
      U times = U{hn::Iota(typename U::Tag(), 0)} + U::Set(static_cast<T>(i));
      if constexpr (U::kLanes == V::kLanes) {
        if (in_sequence) times = next;
        next = next + V::Set(V::kLanes);
      }
      (U::Load(in + first + i) - MulAdd(times, U::Set(slope), U::Set(start)) -
       MulAdd(times, U::Set(rest_slope), U::Set(rest_start)))
          .Store(out + first + i);
    });
  }
}

// Fitting a few rows before the first is needed hides the wait for their totals.
template <class T, bool kSloped>
void Detrend(const Signals<const T>& in, const Signals<T>& out, size_t n, size_t count) {
  constexpr size_t kAhead = 8;
  for (size_t first = 0; first < count; first += kAhead) {
    const size_t rows = std::min(kAhead, count - first);
    Line lines[kAhead];
    for (size_t i = 0; i < rows; ++i) lines[i] = Fit<kSloped>(in.From(first + i).even, n);
    for (size_t i = 0; i < rows; ++i) {
      kSloped ? SubtractLine(in.From(first + i).even, out.From(first + i).even, n, lines[i])
              : SubtractMean(in.From(first + i).even, out.From(first + i).even, n, lines[i].mean);
    }
  }
}

template <class T>
DetrendKernel<T> ChooseDetrend(bool line) {
  return line ? &Detrend<T, true> : &Detrend<T, false>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(DetrendKernel, ChooseDetrend, (Target target, bool line), line)
