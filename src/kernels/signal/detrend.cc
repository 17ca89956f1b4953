// The kernels that detrend.h describes, for every target. Fit finds a row's mean and slope in
// double. The trend is then subtracted in two parts, a coarse one that the row's own precision
// holds exactly and a small remainder, so that a large offset does not round the signal away.

#include "kernels/simd/each_target.h"

#include <algorithm>
#include <cmath>

#include "kernels/signal/detrend.h"
#include "kernels/simd/edges-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Independent sums, so that each addition need not wait for the one before.
constexpr size_t kChains = 4;

// The line whose value at sample i of n is mean + slope (i - (n - 1) / 2).
struct Line {
  double mean, slope;
};

// The least-squares line, or without kSloped only the mean. The slope needs the moment: the sum of
// each value times its time from the centre. The main loop gets that with no product, because a sum
// of running sums weights each value by its distance from the end.
template <bool kSloped, class T>
HWY_INLINE Line Fit(const T* row, size_t n) {
  using D = Doubles;
  constexpr size_t kStep = kChains * D::kLanes;
  const auto join = [](const D* v) QFT_LAMBDA { return (v[0] + v[1]) + (v[2] + v[3]); };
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
  D times = LaneNumbers<D>() + D::Set(static_cast<double>(i) - centre);
  D sum = join(sums);
  D moment = join(sums_of_sums) * -static_cast<double>(kStep);
  For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
    moment = MulAdd(sums[c], times + D::Set(static_cast<double>(c * D::kLanes)), moment);
  });
  for (; i + D::kLanes <= n; i += D::kLanes, times = times + D::Set(D::kLanes)) {
    sum = sum + LoadAsDoubles(row + i);
    moment = MulAdd(LoadAsDoubles(row + i), times, moment);
  }
  double total = Total(sum);
  double total_moment = kSloped ? Total(moment) : 0;
  for (; i < n; ++i) {
    total += row[i];
    total_moment += (static_cast<double>(i) - centre) * row[i];
  }
  const double squared_times = length * (length * length - 1) / 12;  // their sum, from the centre
  return {.mean = total / length, .slope = kSloped && n > 1 ? total_moment / squared_times : 0};
}

// out[i] = rest(in[i], i), on vectors of both. The last vector overlaps its neighbour.
template <class T, class Rest>
HWY_INLINE void Subtract(const T* in, T* out, size_t n, const Rest& rest) {
  using V = Reals<T>;
  const auto one = [&]<class U>(size_t i, U /*type*/) QFT_LAMBDA {
    rest(U::Load(in + i), LaneNumbers<U>() + U::Set(static_cast<T>(static_cast<int>(i))))
        .Store(out + i);
  };
  if (n < V::kLanes) {
    For(n, [&](size_t i) QFT_LAMBDA { one(i, Reals<T, 1>()); });
    return;
  }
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

template <class T>
HWY_INLINE void SubtractMean(const T* in, T* out, size_t n, double mean) {
  const auto rounded = static_cast<T>(mean);
  const auto rest = static_cast<T>(mean - rounded);
  Subtract(in, out, n, [&]<class V>(V value, V /*times*/) QFT_LAMBDA {
    return value - V::Set(rounded) - V::Set(rest);
  });
}

// In float, the coarse line has so few bits that each of its points is exact. Its distance from the
// true line grows with the length, so it is drawn anew for each block. In double it is the mean.
template <class T>
HWY_INLINE void SubtractLine(const T* in, T* out, size_t n, const Line& line) {
  constexpr size_t kBlock = 2048;
  for (size_t first = 0; first < n; first += kBlock) {
    const size_t count = std::min(kBlock, n - first);
    const double rise = line.slope * (static_cast<double>(first) - static_cast<double>(n - 1) / 2);
    // Adding this and subtracting it again rounds a double to 22 bits of the line's highest point.
    const double coarse =
        (std::abs(line.mean + rise) + std::abs(line.slope) * static_cast<double>(count)) * 0x1p31;
    constexpr bool kFloat = sizeof(T) < sizeof(double);
    const auto start = static_cast<T>(kFloat ? (line.mean + rise + coarse) - coarse : line.mean);
    const auto slope = static_cast<T>(kFloat ? (line.slope + coarse) - coarse : 0);
    const auto rest_start = static_cast<T>(line.mean - start + rise);
    const auto rest_slope = static_cast<T>(line.slope - slope);
    Subtract(in + first, out + first, count, [&]<class V>(V value, V times) QFT_LAMBDA {
      return value - MulAdd(times, V::Set(slope), V::Set(start)) -
             MulAdd(times, V::Set(rest_slope), V::Set(rest_start));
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
      if constexpr (kSloped) {
        SubtractLine(in.From(first + i).even, out.From(first + i).even, n, lines[i]);
      } else {
        SubtractMean(in.From(first + i).even, out.From(first + i).even, n, lines[i].mean);
      }
    }
  }
}

template <class T>
double Energy(const T* row, size_t n, bool about_mean) {
  using D = Doubles;
  const double mean = about_mean ? Fit<false>(row, n).mean : 0;
  D sums[kChains];
  For(Known<kChains>(), [&](size_t c) QFT_LAMBDA { sums[c] = D::Set(0); });
  size_t i = 0;
  for (; i + kChains * D::kLanes <= n; i += kChains * D::kLanes) {
    For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
      const D value = LoadAsDoubles(row + i + c * D::kLanes) - D::Set(mean);
      sums[c] = MulAdd(value, value, sums[c]);
    });
  }
  double total = Total((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < n; ++i) total += (row[i] - mean) * (row[i] - mean);
  return total;
}

template <class T>
EnergyKernel<T> ChooseEnergy() {
  return {&Energy<T>};
}

template <class T>
DetrendKernel<T> ChooseDetrend(bool line) {
  return line ? &Detrend<T, true> : &Detrend<T, false>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(DetrendKernel, ChooseDetrend, (Target target, bool line), line)
QFT_EXPORT(EnergyKernel, ChooseEnergy, (Target target), )
