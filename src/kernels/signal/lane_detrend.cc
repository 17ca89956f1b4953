// The kernels that detrend.h describes for tiles with a frame in each lane, for every target.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/signal/detrend.h"
#include "kernels/signal/line-inl.h"
#include "kernels/signal/mean-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Calls put(a vector of the mean's, its place among the measures).
template <bool kEnergy, class V, class Put>
HWY_INLINE void ForEachMeasure(const Mean<V>& mean, const Put& put) {
  put(mean.rounded, kRoundedMean * V::kLanes);
  put(mean.rest, kRestOfMean * V::kLanes);
  if constexpr (kEnergy) {
    put(mean.sums.values, kSumOfSamples * V::kLanes);
    put(mean.sums.squares, kSumOfSquares * V::kLanes);
  }
}

template <class T>
void MeasureRow(const T* row, size_t n, bool wants_mean, T* lane) {
  ForEachMeasure<true>(FindMean</*kInLanes=*/false, /*kEnergy=*/true>(row, n, wants_mean),
                       [&](Reals<T> v, size_t at) QFT_LAMBDA { lane[at] = hn::GetLane(v.vec); });
}

template <class T, bool kEnergy>
bool MeasureLanes(const T* cells, size_t n, bool wants_mean, T* measures) {
  const Mean<Reals<T>> mean = FindMean</*kInLanes=*/true, kEnergy>(cells, n, wants_mean);
  ForEachMeasure<kEnergy>(mean, [&](Reals<T> v, size_t at) QFT_LAMBDA { v.Store(measures + at); });
  return mean.has_rest;
}

template <class T>
void SubtractMeans(const T* cells, size_t n, const T* measures, T preemphasis, T* out) {
  using V = Reals<T>;
  const V rounded = V::LoadAligned(measures + kRoundedMean * V::kLanes);
  const V rest = V::LoadAligned(measures + kRestOfMean * V::kLanes);
  const auto sample = [&](size_t at)
                          QFT_LAMBDA { return V::LoadAligned(cells + at) - rounded - rest; };
  const size_t end = n * V::kLanes;
  if (preemphasis == 0) {
    QFT_UNROLL(4)
    for (size_t at = 0; at < end; at += V::kLanes) sample(at).Store(out + at);
    return;
  }
  V before = sample(0);
  QFT_UNROLL(4)
  for (size_t at = 0; at < end; at += V::kLanes) {
    const V now = sample(at);
    NegMulAdd(before, V::Set(preemphasis), now).Store(out + at);
    before = now;
  }
}

template <class T>
void SubtractLines(const T* cells, size_t n, const T* const* rows, ptrdiff_t first, T* out) {
  using V = Reals<T>;
  Line lines[V::kLanes];
  for (size_t lane = 0; lane < V::kLanes; ++lane) lines[lane] = FitLine(rows[lane] + first, n);
  for (size_t done = 0; done < n; done += kLineBlock) {
    const size_t count = std::min(kLineBlock, n - done);
    SplitLine<T[V::kLanes]> by_lane;
    for (size_t lane = 0; lane < V::kLanes; ++lane) {
      const SplitLine<T> own = Split<T>(lines[lane], n, done, count);
      by_lane.start[lane] = own.start;
      by_lane.slope[lane] = own.slope;
      by_lane.rest_start[lane] = own.rest_start;
      by_lane.rest_slope[lane] = own.rest_slope;
    }
    const SplitLine<V> block{V::Load(by_lane.start), V::Load(by_lane.slope),
                             V::Load(by_lane.rest_start), V::Load(by_lane.rest_slope)};
    // Two chains of times, so that counting them up does not set the pace.
    V times[] = {V::Set(0), V::Set(1)};
    const size_t end = (done + count) * V::kLanes;
    QFT_UNROLL(2)
    for (size_t at = done * V::kLanes; at < end; at += V::kLanes) {
      LessLine(V::LoadAligned(cells + at), times[0], block).Store(out + at);
      const V later = times[0] + V::Set(2);
      times[0] = times[1];
      times[1] = later;
    }
  }
}

template <class T>
FrameKernels<T> ChooseFrameKernels(bool energy) {
  return {.measure_row = &MeasureRow<T>,
          .measure_lanes = energy ? &MeasureLanes<T, true> : &MeasureLanes<T, false>,
          .subtract_means = &SubtractMeans<T>,
          .subtract_lines = &SubtractLines<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(FrameKernels, ChooseFrameKernels, (Target target, bool energy), energy)
