// Value-by-value operations on contiguous arrays. A value's result does not depend on its position.

#pragma once

#include <cstddef>

#include "kernels/target.h"

namespace qft::internal {

enum class Level { kMagnitude, kPower, kDecibels };

template <class T>
struct PointwiseKernels {
  // out = in * factor; `out` may be `in`.
  void (*scale)(const T* in, T factor, T* out, size_t n);
  // out = a * b; `out` may be `a`.
  void (*multiply)(const T* a, const T* b, T* out, size_t n);
  // The levels of n interleaved complex values. Decibels stop at `floor_db`.
  void (*detect)(const T* bins, Level level, T floor_db, T* out, size_t n);
  // sums += values
  void (*accumulate)(const T* values, double* sums, size_t n);
};

template <class T>
PointwiseKernels<T> ChoosePointwise(Target target);

}  // namespace qft::internal
