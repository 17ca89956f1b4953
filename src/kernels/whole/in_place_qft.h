// The improved QFT inside the caller's own buffer.

#pragma once

#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/whole/whole_qft.h"

namespace qft::internal {

template <class T>
struct InPlaceQftArgs {
  Kind kind;
  size_t n;
  bool natural;        // else scrambled: algorithms/scrambled_order.h
  const T* constants;  // n / 4 of them
  Signals<T> data;
  size_t count;
  size_t in_scalars, out_scalars;
  T scale;
};

// A vector's worth of signals runs in lanes if they are rows or neighbours; the rest run one by
// one, to the same bits.
template <class T>
void RunInPlaceQft(Target target, InPlaceQftArgs<T> args);

}  // namespace qft::internal
