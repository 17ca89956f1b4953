// The improved QFT inside the caller's own buffer, for plans that may use no workspace. The
// recursion itself is in algorithms/in_place_qft-inl.h.

#pragma once

#include <cstddef>

#include "base/kind.h"
#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

template <class T>
struct InPlaceQftArgs {
  qft_kind kind;
  size_t n;
  bool natural;        // else scrambled: algorithms/scrambled_order.h
  const T* constants;  // n / 4 of them
  Signals<T> data;
  size_t count;
  size_t in_scalars, out_scalars;
  T scale;
};

// Transforms as many signals as fill whole vectors, if they are rows or interleaved channels, and
// returns their number. The scalar target's kernel takes any count and layout, and gives the same
// bits.
template <class T>
using InPlaceQftKernel = size_t (*)(const InPlaceQftArgs<T>&);

template <class T>
InPlaceQftKernel<T> ChooseInPlaceQft(Target target);

}  // namespace qft::internal
