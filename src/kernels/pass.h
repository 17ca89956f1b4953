// One decimation-in-time Cooley-Tukey step on a tile of complex values.

#pragma once

#include <cstddef>

#include "kernels/target.h"

namespace qft::internal {

// Each block is `radix` finished transforms of `span` cells, which the pass joins into one.
template <class T>
struct PassArgs {
  const T* in;
  T* out;             // may be `in`; needs no alignment
  ptrdiff_t out_gap;  // scalars from the end of one output block to the start of the next
  size_t blocks;
  size_t span;
  size_t width;       // vectors per cell
  const T* twiddles;  // span x (radix - 1) complex values; unused if the span is 1
  T sign;             // of the exponent
};

template <class T>
using PassKernel = void (*)(const PassArgs<T>&);

// `radix` is a power of two from 2 to LongestCodelet(target).
template <class T>
PassKernel<T> ChoosePass(Target target, size_t radix, bool twiddled);

}  // namespace qft::internal
