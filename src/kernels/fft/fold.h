// The step that folds one signal into a batch of its own columns.

#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd/target.h"

namespace qft::internal {

// Each signal is `radix` rows of `columns` complex values. The fold transforms down the columns,
// applies the twiddles, and transposes each column into one cell of a tile. Transforming along that
// tile leaves the spectrum in natural order.
template <class T>
struct FoldArgs {
  const T* in;
  ptrdiff_t in_distance;
  T* out;
  ptrdiff_t out_distance;
  size_t count;
  size_t columns;          // at least one vector's worth; the last block overlaps the one before
  const uint32_t* places;  // of each column's cell, in bytes from `out`
  const T* twiddles;       // per block of columns, radix - 1 vectors, times `scale`
  const T* window;         // one factor per input scalar, for the windowed kernel
  T sign;
  T scale;
  uintptr_t ahead;  // as in PassArgs
};

template <class T>
using FoldKernel = void (*)(const FoldArgs<T>&);

// A shorter fold does too little arithmetic for its pass over memory. A longer one saves a pass,
// but reads more rows at once than the caches' prefetchers follow.
inline constexpr size_t kShortestFold = 4;
inline constexpr size_t kLongestFold = 16;

// `radix` is a power of two between them, and at least ComplexLanes.
template <class T>
FoldKernel<T> ChooseFold(Target target, size_t radix, bool windowed);

// The twiddles between the two sweeps of a long transform: cell k of vector v in the tile is
// multiplied by fine[k], which varies along the lanes, and by coarse[v * cells + k].
template <class T>
struct TileTwiddleArgs {
  T* data;
  size_t cells;
  size_t width;
  const T* fine;
  const T* coarse;
};

template <class T>
using TileTwiddleKernel = void (*)(const TileTwiddleArgs<T>&);

template <class T>
TileTwiddleKernel<T> ChooseTileTwiddle(Target target);

}  // namespace qft::internal
