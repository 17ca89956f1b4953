// The steps of a real transform along a tile, with one real signal in each lane. Spectra are in the
// order of algorithms/halfcomplex-inl.h. Backwards, each step is its own transpose.

#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Where a row's columns lie in a cell of whole vectors. The last vector overlaps the one before,
// and a row shorter than a vector is two halves that overlap.
struct ColumnLanes {
  size_t cell, piece, spare;

  constexpr ColumnLanes(size_t columns, size_t lanes)
      : cell(RoundUp(columns, lanes)),
        piece(columns < lanes ? lanes / 2 : lanes),
        spare(cell - columns) {}

  static constexpr bool MayHalve(size_t lanes) { return lanes >= 8; }
  constexpr size_t ColumnOf(size_t lane) const { return lane < cell - piece ? lane : lane - spare; }
  constexpr size_t LaneOf(size_t column) const {
    return column < cell - piece ? column : column + spare;
  }
};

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
  size_t columns;
  const uint32_t* order;  // each block's first cell
  const T* window;        // vectors in the order of their use, or null
  Ahead ahead;            // half as many bytes as the step reads are prefetched from each
  // The padded kernel reads this many scalars, at least a vector's worth, and takes zeros for the
  // rest. Its rows are packed, and whole vectors.
  size_t given = 0;
};

template <class T>
using RealColumnKernel = void (*)(const RealColumnArgs<T>&);

// Each block is `radix` finished spectra of `span` cells, which the pass joins in place.
template <class T>
struct RealPassArgs {
  T* data;
  size_t blocks;
  size_t span;
  size_t width;       // vectors per cell
  const T* twiddles;  // radix - 1 complex values for each k from 1 to (span - 1) / 2
};

template <class T>
using RealPassKernel = void (*)(const RealPassArgs<T>&);

inline constexpr std::array<size_t, 17> kRealRadices = {3,  4,  5,  6,  7,  8,  9,  10, 12,
                                                        14, 15, 16, 20, 21, 25, 30, 32};

// Those that a target has for the first step, and for a pass, whose complex values take two
// registers.
constexpr bool IsFirstRealRadix(Target target, size_t radix) {
  return target == Target::kScalar ? std::has_single_bit(radix) && radix <= LongestCodelet(target)
                                   : radix > 3;
}
constexpr bool IsRealPassRadix(Target target, size_t radix) {
  return target == Target::kScalar
             ? std::has_single_bit(radix) && 2 * radix <= LongestCodelet(target)
             : radix <= 16;
}

// Only a radix that is a power of two reads padded samples.
enum class Samples { kRead, kPadded, kWritten };

template <class T>
RealColumnKernel<T> ChooseRealColumns(Target target, size_t radix, Samples samples);

template <class T>
RealPassKernel<T> ChooseRealPass(Target target, size_t radix, bool forward);

}  // namespace qft::internal
