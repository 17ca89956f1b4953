// Steps along contiguous rows, from which the derived transforms are put together.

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
};

// Each works on `count` rows. Input and output are apart, unless it says otherwise. Only parts
// named a and b are reversed, scaled or absent. They go by value, so that no store can alias them.
template <class T>
struct RowKernels {
  // a[j] = pairs[2 j], b[j] = pairs[2 j + 1]
  void (*unzip)(RowPart<const T> pairs, RowPart<T> a, RowPart<T> b, size_t n, size_t count);
  // pairs[2 j] = a[j], pairs[2 j + 1] = b[j]
  void (*zip)(RowPart<const T> a, RowPart<const T> b, RowPart<T> pairs, size_t n, size_t count);
  // out[j] = a[j] + b[j]
  void (*add)(RowPart<const T> a, RowPart<const T> b, RowPart<T> out, size_t n, size_t count);
  // out[j] = in[j] factors[j], or conj(in[j]) factors[j], on complex values; `out` may be `in`.
  void (*multiply)(const RowPart<const T>& in, bool conjugate, const T* factors,
                   const RowPart<T>& out, size_t n, size_t count);
};

template <class T>
RowKernels<T> ChooseRows(Target target);

}  // namespace qft::internal
