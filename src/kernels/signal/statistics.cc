// The kernels that statistics.h describes, for every target.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/signal/statistics.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// The sums of some values stay in registers through this many frames, which stay in the first-level
// cache until all their values have had their turn.
constexpr size_t kFramesAtOnce = 16;

template <class T>
void MeasureFewFrames(const T* rows, size_t frames, size_t width, const Moments<T>& moments) {
  using V = Doubles;
  const T* const end = rows + frames * width;
  size_t i = 0;
  for (; i + V::kLanes <= width; i += V::kLanes) {
    const V origin = LoadAsDoubles(moments.origins + i);
    V sum = V::Load(moments.sums + i);
    V squares = V::Load(moments.squares + i);
    for (const T* row = rows; row != end; row += width) {
      const V difference = LoadAsDoubles(row + i) - origin;
      sum = sum + difference;
      squares = MulAdd(difference, difference, squares);
    }
    sum.Store(moments.sums + i);
    squares.Store(moments.squares + i);
  }
  for (; i < width; ++i) {
    for (const T* row = rows; row != end; row += width) {
      const double difference = double{row[i]} - double{moments.origins[i]};
      moments.sums[i] += difference;
      moments.squares[i] += difference * difference;
    }
  }
}

template <class T>
void MeasureFrames(const T* rows, size_t frames, size_t width, const Moments<T>& moments) {
  for (size_t first = 0; first < frames; first += kFramesAtOnce)
    MeasureFewFrames(rows + first * width, std::min(kFramesAtOnce, frames - first), width, moments);
}

template <class T>
void NormalizeFrames(T* rows, size_t frames, size_t width, const T* means, const T* factors) {
  using V = Reals<T>;
  for (T* row = rows; row != rows + frames * width; row += width) {
    size_t i = 0;
    for (; i + V::kLanes <= width; i += V::kLanes)
      ((V::Load(row + i) - V::Load(means + i)) * V::Load(factors + i)).Store(row + i);
    for (; i < width; ++i) row[i] = (row[i] - means[i]) * factors[i];
  }
}

template <class T>
StatisticsKernels<T> ChooseStatistics() {
  return {.measure = &MeasureFrames<T>, .normalize = &NormalizeFrames<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(StatisticsKernels, ChooseStatistics, (Target target), )
