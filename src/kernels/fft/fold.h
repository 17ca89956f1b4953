// The step that folds one complex signal into a batch of its own columns. A lone signal cannot fill
// the lanes of a vector with other signals, so it is written as a matrix, whose columns can.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "kernels/fft/pass.h"

namespace qft::internal {

// Each signal is `radix` rows of `columns` complex values. The fold transforms down the columns,
// applies the twiddles, and transposes each column into one cell of a tile. Transforming along that
// tile leaves the spectrum in natural order. Zeros fill a cell up to whole vectors.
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
  const T* window;         // one factor per input scalar, or null
  T sign;
  T scale;
  size_t radix;  // these three as in PassArgs
  const T* circle;
  uintptr_t ahead;
  // If not 0, zeros follow this many scalars, at least a vector's worth. The radix must be a
  // codelet's, and the columns whole vectors.
  size_t given;
};

template <class T>
struct FoldKernels {
  void (*fold)(const FoldArgs<T>& args);
  // Copies `count` cells of `radix` complex values, without their zeros.
  void (*compact)(const T* cells, T* out, size_t radix, size_t count);
};

// Whether a fold has this radix. The radix must fill at least half a vector. A codelet beyond 16
// would save a pass, but it would read more rows at once than the caches' prefetchers follow.
constexpr bool CanFold(Target target, size_t scalar_bytes, size_t radix) {
  const bool codelet = std::ranges::count(kCodeletLengths, radix) > 0;
  return 2 * radix >= ComplexLanes(target, scalar_bytes) && (radix <= 16 || !codelet);
}

// `radix` is one that ChoosePass takes, and for which CanFold holds.
template <class T>
FoldKernels<T> ChooseFold(Target target, size_t radix);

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
