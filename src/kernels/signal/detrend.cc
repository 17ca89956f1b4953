// Detrending, for every target.

#define HWY_TARGET_INCLUDE "kernels/signal/detrend.cc"
#include "kernels/simd/each_target.h"

#include <algorithm>
#include <cmath>

#include "kernels/signal/detrend.h"
#include "kernels/simd/edges-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

constexpr size_t kChains = 4;  // to hide the latency

// mean + slope (i - (n - 1) / 2)
struct Line {
  double mean, slope;
};

// Fits in Sum. The sum of the running sums weights each value by its distance from the end. A fit
// in float says whether the trend is small beside the rest of the row, so that rounding it costs
// nothing.
template <class Sum, bool kSloped, class T>
HWY_INLINE bool Fit(const T* row, size_t n, Line& line) {
  using V = Reals<Sum>;
  constexpr bool kQuick = sizeof(Sum) < sizeof(double);
  constexpr size_t kStep = kChains * V::kLanes;
  const auto load = [&](size_t i) QFT_LAMBDA {
    if constexpr (kQuick) return V::LoadOnce(row + i);
    if constexpr (!kQuick) return LoadAsDoubles(row + i);
  };
  const auto join = [](const V* v) QFT_LAMBDA { return (v[0] + v[1]) + (v[2] + v[3]); };
  const auto total = [](V v) QFT_LAMBDA -> double {
    return hn::GetLane(hn::SumOfLanes(typename V::Tag(), v.vec));
  };
  V sums[kChains];
  V sums_of_sums[kChains];
  V squares[kChains];
  For(Known<kChains>(),
      [&](size_t c) QFT_LAMBDA { sums[c] = sums_of_sums[c] = squares[c] = V::Set(0); });
  size_t i = 0;
  for (; i + kStep <= n; i += kStep) {
    For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
      const V value = load(i + c * V::kLanes);
      sums[c] = sums[c] + value;
      if constexpr (kSloped) sums_of_sums[c] = sums_of_sums[c] + sums[c];
      if constexpr (kQuick) squares[c] = MulAdd(value, value, squares[c]);
    });
  }
  const auto length = static_cast<double>(n);
  const double centre = (length - 1) / 2;
  V times = LaneNumbers<V>() + V::Set(static_cast<Sum>(static_cast<double>(i) - centre));
  V sum = join(sums);
  V moment = join(sums_of_sums) * -static_cast<Sum>(kStep);
  For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
    moment = MulAdd(sums[c], times + V::Set(static_cast<Sum>(c * V::kLanes)), moment);
  });
  for (; i + V::kLanes <= n; i += V::kLanes, times = times + V::Set(V::kLanes)) {
    sum = sum + load(i);
    moment = MulAdd(load(i), times, moment);
  }
  Line totals{total(sum), kSloped ? total(moment) : 0};
  for (; i < n; ++i) {
    totals.mean += row[i];
    totals.slope += (static_cast<double>(i) - centre) * row[i];
  }
  line.mean = totals.mean / length;
  line.slope = kSloped && n > 1 ? totals.slope / (length * (length * length - 1) / 12) : 0;
  if constexpr (!kQuick) return false;
  const double energy = total(join(squares));  // without the last few values, to be safe
  return std::isfinite(energy) &&
         4 * (line.mean * totals.mean + line.slope * totals.slope) < energy;
}

// Floats are summed as they are, in half the time. That is as accurate if each lane takes few
// values, and the trend turns out to be small.
template <bool kSloped, class T>
HWY_INLINE bool FitQuickly(const T* row, size_t n, Line& line) {
  if constexpr (sizeof(T) < sizeof(double)) {
    if (n <= 1024 * Reals<T>::kLanes && Fit<T, kSloped>(row, n, line)) return true;
  }
  return Fit<double, kSloped>(row, n, line);
}

// out[i] = rest(in[i], i), on vectors of both. The last vector overlaps its neighbour.
template <class T, class Rest>
HWY_INLINE void Subtract(const T* in, T* out, size_t n, const Rest& rest) {
  using V = Reals<T>;
  const auto one = [&]<class U>(size_t i, U /*type*/) QFT_LAMBDA {
    rest(U::Load(in + i), LaneNumbers<U>() + U::Set(static_cast<T>(static_cast<int>(i))))
        .Store(out + i);
  };
  if (n < V::kLanes) return For(n, [&](size_t i) QFT_LAMBDA { one(i, Reals<T, 1>()); });
  constexpr size_t kStep = kChains * V::kLanes;
  size_t i = 0;
  for (V times = LaneNumbers<V>(); i + kStep <= n; i += kStep, times = times + V::Set(kStep)) {
    For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
      const size_t at = c * V::kLanes;
      rest(V::Load(in + i + at), c == 0 ? times : times + V::Set(static_cast<T>(at)))
          .Store(out + i + at);
    });
  }
  for (; i < n; i += V::kLanes) one(std::min(i, n - V::kLanes), V());
}

template <bool kSmall, class T>
HWY_INLINE void SubtractMean(const T* in, T* out, size_t n, double mean) {
  const auto rounded = static_cast<T>(mean);
  const auto rest = static_cast<T>(mean - rounded);
  Subtract(in, out, n, [&]<class V>(V value, V /*times*/) QFT_LAMBDA {
    return kSmall ? value - V::Set(rounded) : value - V::Set(rounded) - V::Set(rest);
  });
}

// The rounded line has so few bits that T holds each of its points exactly. Its distance from the
// true line grows with the length, so it is drawn anew for each block.
template <bool kSmall, class T>
HWY_INLINE void SubtractLine(const T* in, T* out, size_t n, const Line& line) {
  constexpr size_t kBlock = 2048;
  for (size_t first = 0; first < n; first += kBlock) {
    const size_t count = std::min(kBlock, n - first);
    const double rise = line.slope * (static_cast<double>(first) - static_cast<double>(n - 1) / 2);
    // Adding this leaves 22 bits of the highest point.
    const double coarse =
        (std::abs(line.mean + rise) + std::abs(line.slope) * static_cast<double>(count)) * 0x1p31;
    constexpr bool kFloat = sizeof(T) < sizeof(double);
    const auto start = static_cast<T>(kSmall   ? 0
                                      : kFloat ? (line.mean + rise + coarse) - coarse
                                               : line.mean);
    const auto slope = static_cast<T>(kFloat && !kSmall ? (line.slope + coarse) - coarse : 0);
    const auto rest_start = static_cast<T>(line.mean - start + rise);
    const auto rest_slope = static_cast<T>(line.slope - slope);
    Subtract(in + first, out + first, count, [&]<class V>(V value, V times) QFT_LAMBDA {
      if constexpr (!kSmall) value = value - MulAdd(times, V::Set(slope), V::Set(start));
      return value - MulAdd(times, V::Set(rest_slope), V::Set(rest_start));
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
    bool small[kAhead];
    for (size_t i = 0; i < rows; ++i)
      small[i] = FitQuickly<kSloped>(in.From(first + i).even, n, lines[i]);
    for (size_t i = 0; i < rows; ++i) {
      const auto subtract = [&]<bool kSmall>(std::bool_constant<kSmall>) QFT_LAMBDA {
        const T* const from = in.From(first + i).even;
        kSloped ? SubtractLine<kSmall>(from, out.From(first + i).even, n, lines[i])
                : SubtractMean<kSmall>(from, out.From(first + i).even, n, lines[i].mean);
      };
      small[i] ? subtract(std::true_type()) : subtract(std::false_type());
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
