// Value-by-value operations on contiguous arrays, from which the steps before and after a transform
// are made. A value's result does not depend on its position, so a frame has the same bits however
// a call is divided.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

template <class T>
struct PointwiseKernels {
  // out = in * factor; `out` may be `in`.
  void (*scale)(const T* in, T factor, T* out, size_t n);
  // out = a * b; `out` may be `a`.
  void (*multiply)(const T* a, const T* b, T* out, size_t n);
  // sums += a * b
  void (*add_products)(const T* a, const T* b, T* sums, size_t n);
  // The powers of n interleaved complex values; `out` may be `bins`.
  void (*powers)(const T* bins, T* out, size_t n);
  // conj(a) b, for n interleaved complex values. With a = b, it is their powers exactly.
  void (*cross_powers)(const T* a, const T* b, T* out, size_t n);
  // These two convert powers, in place: to sqrt(power + addend), and to decibels that stop at
  // `floor_db`.
  void (*to_magnitudes)(T* values, size_t n, T addend);
  void (*to_decibels)(T* values, size_t n, T floor_db);
  // Raises each value below `lowest` to it, in place. NaN stays NaN.
  void (*raise_to)(T* values, size_t n, T lowest);
  // out[i] = in[i] - factor * in[max(i - 1, 0)]; `out` may be `in`.
  void (*emphasise)(const T* in, T factor, T* out, size_t n);
  // Adds `count` rows, which lie `distance` apart, to the sums in turn.
  void (*accumulate)(const T* rows, ptrdiff_t distance, size_t count, double* sums, size_t n);
};

template <class T>
PointwiseKernels<T> ChoosePointwise(Target target);

}  // namespace qft::internal
