// What happens to a frame before its window: its mean or its least-squares line is removed, and for
// features its energy is measured and it is pre-emphasised. There are kernels for frames that are
// rows and for frames in lanes, and a frame gets the same bits from both.
//
// An offset may dwarf the signal, so a trend is subtracted as a rounded part and then the rest.

#pragma once

#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Detrends `count` rows of n values into other rows, which must not overlap them.
template <class T>
using DetrendKernel = void (*)(const Signals<const T>& in, const Signals<T>& out, size_t n,
                               size_t count);

enum class Trend {
  kMean,
  kMeanAsInLanes,  // It has the bits of measure_lanes, and takes longer on a short row.
  kLine,
};

template <class T>
DetrendKernel<T> ChooseDetrend(Target target, Trend trend);

// The cells of frames' measures. Their mean is kRoundedMean plus kRestOfMean. The other two are
// sums over the samples less some constant, which is 0 unless the mean is wanted.
enum Measure : size_t { kRoundedMean, kRestOfMean, kSumOfSamples, kSumOfSquares, kMeasures };

// Each frame has n samples. Without `wants_mean`, its mean is given as 0.
template <class T>
struct FrameKernels {
  // Writes a row's measures to one lane of the cells. `lane` points into the first of them.
  void (*measure_row)(const T* row, size_t n, bool wants_mean, T* lane);
  // Returns false if kRestOfMean is 0 in every lane, which it is for most sound.
  bool (*measure_lanes)(const T* cells, size_t n, bool wants_mean, T* measures);
  // Subtracts the means, and pre-emphasises as PointwiseKernels::emphasise does.
  void (*subtract_means)(const T* cells, size_t n, const T* measures, T preemphasis, T* out);
  // The lines are fitted to the frames where they are rows, from `first` on.
  void (*subtract_lines)(const T* cells, size_t n, const T* const* rows, ptrdiff_t first, T* out);
};

// Without `energy`, measure_lanes gives only the mean.
template <class T>
FrameKernels<T> ChooseFrameKernels(Target target, bool energy);

}  // namespace qft::internal
