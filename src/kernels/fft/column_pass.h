// The first or the last pass of a complex transform, straight from or to interleaved channels. It
// rounds as the pass on a tile does.

#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd/target.h"

namespace qft::internal {

// Each butterfly takes `width` neighbouring vectors of each leg. Distances are in scalars.
template <class T>
struct ColumnPassArgs {
  const T* in;
  T* out;  // may be `in` if there is one butterfly
  ptrdiff_t in_leg, out_leg;
  ptrdiff_t in_step, out_step;  // between butterflies
  size_t butterflies, width;
  const uint32_t* order;  // without twiddles: the steps to each butterfly's output
  const T* twiddles;      // radix - 1 complex values for each butterfly
  T sign;
  T scale;  // on the output
};

template <class T>
using ColumnPassKernel = void (*)(const ColumnPassArgs<T>&);

// Null unless the target has a codelet of that length.
template <class T>
ColumnPassKernel<T> ChooseColumnPass(Target target, size_t radix, bool twiddled);

}  // namespace qft::internal
