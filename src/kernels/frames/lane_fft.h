// The steps of a real transform with a frame in each lane. A cell is one vector here, and holds the
// same sample, or the same bin, of every frame.
//
// The steps are those of a folded real row, operation for operation, so that a frame gets the same
// bits from both. A frame is a matrix, whose columns are transformed first, then twiddled, and then
// joined along the rows. But a fold has its columns in the lanes, and must transpose between the
// two halves. Here each column is a strip of its own, and no step has a shuffle.
//
// The strips follow each other, and as much room again comes after them. A column of even length
// has a real bin in its middle, which the twiddle makes complex. That bin's imaginary part goes to
// the column's first cell in the second room.

#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/fft/real_pass.h"

namespace qft::internal {

// The first step. Block b takes the cells b, b + blocks and so on, multiplies them by the window,
// and transforms them into `radix` neighbouring cells of a strip.
//
// In this file, each table has its values in the order of their use, and TwiddleCopies of each.
template <class T>
struct LaneColumnArgs {
  const T* frames;
  T* strips;
  size_t blocks;
  const uint32_t* order;  // each block's first scalar among the strips
  const T* window;
  const T* means;     // cells that are subtracted in turn before the window: `mean_parts` of them
  const T* twiddles;  // for a step that is also the columns' last: see TwiddledBins
};

// The last of the passes that finish the columns, as in RealPassArgs. A block is a whole strip.
template <class T>
struct LanePassArgs {
  RealPassArgs<T> pass;
  const T* twiddles;  // see TwiddledBins
};

// The last step of the columns also twiddles their bins. This calls visit(k) for each bin of one
// column, in the order in which it does so. A first step counts as a pass with a span of 1.
template <class Visit>
void TwiddledBins(size_t radix, size_t span, const Visit& visit) {
  for (size_t j = 1; 2 * j <= radix; ++j) visit(j * span);
  for (size_t k = 1; 2 * k < span; ++k) {
    for (size_t j = 0; j < radix; ++j) {
      const size_t cell = k + j * span;
      visit(2 * j < radix ? cell : radix * span - cell);
    }
  }
  if (span % 2 == 0) {
    for (size_t j = 0; 2 * j < radix; ++j) visit(span / 2 + j * span);
  }
}

inline constexpr size_t kMostMeanParts = 2;

// What the step along the rows writes. The bins are in their natural order.
enum class LaneBins {
  kComplex,  // two cells for each
  kPowers,   // these may overwrite the strips
  kSums,     // the powers, added to what the cells hold
};

template <class T>
struct LaneRowArgs {
  const T* strips;
  size_t rows;  // the cells in a strip
  T* out;
};

template <class T>
using LaneColumnKernel = void (*)(const LaneColumnArgs<T>&);
template <class T>
using LanePassKernel = void (*)(const LanePassArgs<T>&);
template <class T>
using LaneRowKernel = void (*)(const LaneRowArgs<T>&);

// These take the radices and the columns of any fold on a target with vectors.
template <class T>
LaneColumnKernel<T> ChooseLaneColumns(Target target, size_t radix, size_t mean_parts, bool is_last);
template <class T>
LanePassKernel<T> ChooseLanePass(Target target, size_t radix);
template <class T>
LaneRowKernel<T> ChooseLaneRows(Target target, size_t columns, LaneBins bins);

}  // namespace qft::internal
