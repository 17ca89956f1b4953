// A frame's least-squares line. It is found in double, and then split in two: a coarse line that
// the frame's own precision holds exactly, and a small remainder.

#if defined(QFT_KERNELS_LINE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_LINE_INL_H_
#undef QFT_KERNELS_LINE_INL_H_
#else
#define QFT_KERNELS_LINE_INL_H_
#endif

#include <cmath>

#include "kernels/simd/edges-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// The line whose value at sample i of n is mean + slope (i - (n - 1) / 2).
struct Line {
  double mean, slope;
};

// The least-squares line. The slope needs the moment: the sum of each value times its time from the
// centre. The main loop gets that with no product, because a sum of running sums weights each value
// by its distance from the end.
template <class T>
HWY_INLINE Line FitLine(const T* row, size_t n) {
  using D = Doubles;
  constexpr size_t kChains = 4;  // so that each addition need not wait for the one before
  constexpr size_t kStep = kChains * D::kLanes;
  const auto join = [](const D* v) QFT_LAMBDA { return (v[0] + v[1]) + (v[2] + v[3]); };
  D sums[kChains];
  D sums_of_sums[kChains];
  For(Known<kChains>(), [&](size_t c) QFT_LAMBDA { sums[c] = sums_of_sums[c] = D::Set(0); });
  size_t i = 0;
  for (; i + kStep <= n; i += kStep) {
    For(Known<kChains>(), [&](size_t c) QFT_LAMBDA {
      sums[c] = sums[c] + LoadAsDoubles(row + i + c * D::kLanes);
      sums_of_sums[c] = sums_of_sums[c] + sums[c];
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
  double total_moment = Total(moment);
  for (; i < n; ++i) {
    total += row[i];
    total_moment += (static_cast<double>(i) - centre) * row[i];
  }
  const double squared_times = length * (length * length - 1) / 12;  // their sum, from the centre
  return {.mean = total / length, .slope = n > 1 ? total_moment / squared_times : 0};
}

// The coarse line's distance from the true one grows with the length, so it is drawn anew for each
// block of this many samples.
inline constexpr size_t kLineBlock = 2048;

// A line within one block, in scalars or in vectors. Times count from the block's start.
template <class Value>
struct SplitLine {
  Value start, slope, rest_start, rest_slope;
};

// In float, the coarse line has so few bits that each of its points is exact. In double it is the
// mean. The block is `count` of the frame's n samples, from `first` on.
template <class T>
HWY_INLINE SplitLine<T> Split(const Line& line, size_t n, size_t first, size_t count) {
  const double rise = line.slope * (static_cast<double>(first) - static_cast<double>(n - 1) / 2);
  // Adding this and subtracting it again rounds a double to 22 bits of the line's highest point.
  const double coarse =
      (std::abs(line.mean + rise) + std::abs(line.slope) * static_cast<double>(count)) * 0x1p31;
  constexpr bool kFloat = sizeof(T) < sizeof(double);
  const auto start = static_cast<T>(kFloat ? (line.mean + rise + coarse) - coarse : line.mean);
  const auto slope = static_cast<T>(kFloat ? (line.slope + coarse) - coarse : 0);
  return {.start = start,
          .slope = slope,
          .rest_start = static_cast<T>(line.mean - start + rise),
          .rest_slope = static_cast<T>(line.slope - slope)};
}

template <class V>
HWY_INLINE V LessLine(V samples, V times, const SplitLine<V>& line) {
  return samples - MulAdd(times, line.slope, line.start) -
         MulAdd(times, line.rest_slope, line.rest_start);
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
