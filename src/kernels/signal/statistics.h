// The statistics of each value of some frames, which lie in rows with no gaps, and the frames'
// normalisation by them. A value's sums take the frames in turn and in double. So they have the
// same bits however the frames are divided among calls.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

// Each array has a number for each value of a frame.
template <class T>
struct Moments {
  const T* origins;  // Near the values, these keep the sums from cancelling.
  double* sums;      // of value - origin
  double* squares;   // of (value - origin)^2
};

template <class T>
struct StatisticsKernels {
  // Adds the frames to the moments.
  void (*measure)(const T* rows, size_t frames, size_t width, const Moments<T>& moments);
  // value = (value - mean) * factor, in place.
  void (*normalize)(T* rows, size_t frames, size_t width, const T* means, const T* factors);
};

template <class T>
StatisticsKernels<T> ChooseStatistics(Target target);

}  // namespace qft::internal
