// The step between the spectra of a real signal's columns and the signal's own spectrum. It ends a
// folded r2c, and writes straight to the caller's bins. Its transpose, the refold, begins a c2r.

#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "kernels/fft/bins.h"
#include "kernels/fft/real_pass.h"

namespace qft::internal {

// The signal is `rows` rows of `columns` samples, and its strips have each column's halfcomplex
// spectrum. Bin k of every column, twiddled and transformed along the row, gives the bins
// k + j rows and their mirror images. A transpose puts neighbouring k into the lanes.
//
// The lanes hold k = 1..rows/2, in blocks of which the last overlaps the one before. A real bin is
// read as both parts of a value, and one beyond rows/2 with its parts exchanged, which their
// twiddles make up for. The bins of k = 0 are direct sums.
template <class T>
struct UnfoldArgs {
  const T* in;  // the strips, or backwards the bins
  T* out;
  ptrdiff_t distance;  // between the signals' bins
  size_t count;
  size_t rows;        // see FewestRows
  const T* twiddles;  // a vector of cosines and one of sines, in the order of their use
  // The weights for k = 0, with a cell for each input. The bins count as the real parts of DC and
  // Nyquist, and then both parts of each between. Forwards from strips, null asks for an unscaled
  // codelet in place of the sums.
  const T* sums;
  Ahead ahead;  // as in RealColumnArgs
  const BinPlaces* places;
  const uint32_t* wanted = nullptr;  // for some of the bins: WantedVectors of each block
  // A short input is an even number of `filled` rows of samples in place of its strips; the output
  // may cover it. Its twiddles are complex vectors along k: for each block of k, one per pair of
  // rows from the outermost in, and then one per column.
  size_t filled = 0;
  ptrdiff_t short_distance = 0;
  // Of the k from 1 on, counted from 0, in whole blocks. A short input has no portions.
  Portion portion = {};
};

// Longer direct sums lose accuracy, and passes are faster.
inline constexpr size_t kMostFilledRows = 32;

template <class T>
using UnfoldKernel = void (*)(const UnfoldArgs<T>&);

inline constexpr std::array<size_t, 7> kUnfoldColumns = {7, 8, 10, 12, 14, 15, 16};

// The columns must fill most of their vectors, and the scalar target has no such kernel. Ten
// columns repay only `for_lanes`: forwards, as the fold that lets frames such as those of 500 go in
// lanes.
constexpr bool CanUnfold(Target target, size_t scalar_bytes, size_t columns,
                         bool for_lanes = false) {
  const size_t lanes = RealLanes(target, scalar_bytes);
  if (columns == 10) return for_lanes && lanes > 1 && lanes < columns;
  return lanes > 1 && 4 * columns >= 3 * RoundUp(columns, lanes) &&
         (columns >= lanes || TakesHalves(target, scalar_bytes));
}

// With odd columns, a k beyond rows/2 would be a bin beyond Nyquist.
constexpr size_t FewestRows(size_t lanes, size_t columns) {
  return columns % 2 == 0 ? lanes / 2 + 1 : lanes;
}

// The first k of the last block.
constexpr size_t LastBlockOfBins(size_t lanes, size_t rows) {
  return std::max(rows / 2, lanes / 2) - lanes / 2 + 1;
}

// Which of a block's vectors of bins lie in the range: bit 2 j for the one above row j, and the
// next for the one below row j + 1. If the range ends inside one, it is kSomeInPart.
inline constexpr uint32_t kSomeInPart = 1U << 31;
constexpr uint32_t WantedVectors(const BinPlaces& range, size_t lanes, size_t rows, size_t columns,
                                 size_t k) {
  uint32_t wanted = 0;
  for (size_t i = 0; i < columns; ++i) {
    const size_t past_row = i % 2 == 0 ? k : rows + 1 - k - lanes / 2;
    const size_t first = i / 2 * rows + past_row;
    const size_t end = first + lanes / 2;
    if (end <= range.first || first >= range.first + range.count) continue;
    if (first < range.first || end > range.first + range.count) return kSomeInPart;
    wanted |= 1U << i;
  }
  return wanted;
}

// Writing::kSomeBins and a short input both need columns that are a power of two. The kernel for a
// short input always writes every bin.
template <class T>
UnfoldKernel<T> ChooseUnfold(Target target, size_t columns, Writing writing, bool short_input);

// The kernel for the way back, from the bins to the strips.
template <class T>
UnfoldKernel<T> ChooseRefold(Target target, size_t columns);

}  // namespace qft::internal
