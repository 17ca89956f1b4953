// Simple steps along contiguous rows. The DCTs, the DSTs, the MDCT and the chirp-z transform are
// each a Fourier transform between a few of these, and so need no kernels of their own.

#pragma once

#include <cstddef>
#include <type_traits>

#include "kernels/simd/target.h"

namespace qft::internal {

// n values of each row, forwards or backwards, times a gain. With no data, it reads as zeros and
// ignores what is written.
template <class T>
struct RowPart {
  T* data = nullptr;
  ptrdiff_t distance = 0;  // between rows
  bool reversed = false;
  std::remove_const_t<T> gain = 1;

  RowPart Reversed() const {
    return {.data = data, .distance = distance, .reversed = !reversed, .gain = gain};
  }
  RowPart Times(std::remove_const_t<T> factor) const {
    return {.data = data, .distance = distance, .reversed = reversed, .gain = gain * factor};
  }
};

// By reference: a wide copy would wait for the stores that have just built the part.
template <class T>
using RowRef = const RowPart<T>&;

// Each kernel works on `count` rows. Its input and output must not overlap, unless its comment
// allows it. Only the parts named a and b may be reversed, scaled or absent.
template <class T>
struct RowKernels {
  // Between the even and the odd values of `pairs`, and a and b.
  void (*unzip)(RowRef<const T> pairs, RowRef<T> a, RowRef<T> b, size_t n, size_t count);
  void (*zip)(RowRef<const T> a, RowRef<const T> b, RowRef<T> pairs, size_t n, size_t count);
  void (*add)(RowRef<const T> a, RowRef<const T> b, RowRef<T> sum, size_t n, size_t count);
  // out[j] = in[j] by[j], or conj(in[j]) by[j], on complex values; `out` may be `in`.
  void (*multiply)(RowRef<const T> in, bool conj, const T* by, RowRef<T> out, size_t n,
                   size_t count);
};

template <class T>
RowKernels<T> ChooseRows(Target target);

}  // namespace qft::internal
