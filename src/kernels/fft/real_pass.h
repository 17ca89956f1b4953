// The steps of a real transform along a tile, with one real signal in each lane. Spectra are in the
// order of algorithms/halfcomplex-inl.h. Backwards, each step is its own transpose.

#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// The first step takes the samples from rows outside the tile. Block b transforms rows b,
// b + blocks, and so on, into `radix` neighbouring cells.
template <class T>
struct RealColumnArgs {
  const T* in;  // the rows, or backwards the tile
  T* out;
  ptrdiff_t row_stride;
  ptrdiff_t distance;  // from the rows of one tile to those of the next
  size_t tiles;
  size_t blocks;
  size_t width;           // vectors per row and per cell
  const uint32_t* order;  // each block's first cell
  const T* window;        // laid out as the rows of one tile, for the windowed kernel
  Ahead ahead;            // half as many bytes as the step reads are prefetched from each
  // The padded kernel reads `filled` rows, then one from `last_rows`, which has one for each tile.
  // The others are zeros.
  size_t filled = 0;
  const T* last_rows = nullptr;
};

template <class T>
using RealColumnKernel = void (*)(const RealColumnArgs<T>&);

// Each block is `radix` finished spectra of `span` cells, which the pass joins in place.
template <class T>
struct RealPassArgs {
  T* data;
  size_t blocks;
  size_t span;        // even
  size_t width;       // vectors per cell
  const T* twiddles;  // radix - 1 complex values for each k from 1 to span / 2 - 1
};

template <class T>
using RealPassKernel = void (*)(const RealPassArgs<T>&);

// Radices are powers of two from here up to LongestCodelet for the columns, and up to half of that
// for a pass, whose complex values take two registers.
inline constexpr size_t kShortestRealRadix = 4;

enum class Samples { kRead, kWindowed, kPadded, kWritten };

template <class T>
RealColumnKernel<T> ChooseRealColumns(Target target, size_t radix, Samples samples);

template <class T>
RealPassKernel<T> ChooseRealPass(Target target, size_t radix, bool forward);

}  // namespace qft::internal
