// The step between the spectra of a real signal's columns and the signal's own.

#pragma once

#include <algorithm>
#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// The signal is `rows` rows of `columns` samples, and its tile has each column's halfcomplex
// spectrum. Bin k of every column, twiddled and transformed along the row, gives the bins
// k + j rows and their mirror images. A transpose puts neighbouring k into the lanes.
//
// The lanes hold k = 1..rows/2. The last of these is real, and is read as both parts of a value,
// which its twiddle makes up for. The bins of k = 0 are direct sums.
template <class T>
struct UnfoldArgs {
  const T* in;  // the tiles, or backwards the bins
  T* out;
  ptrdiff_t distance;  // between the signals' bins
  size_t count;
  size_t rows;        // a multiple of RealLanes
  const T* twiddles;  // a vector of cosines and one of sines, in the order of their use
  // `columns` squared weights for k = 0, with one row per input. The bins count as the real parts
  // of the first and the last, and then both parts of each between.
  const T* sums;
  Ahead ahead;  // as in RealColumnArgs
  // A short input is an even number of `filled` rows of samples in place of each tile; the output
  // may cover it. Its twiddles are complex vectors along k: for each block of k, one per pair of
  // rows from the outermost in, and then one per column.
  size_t filled = 0;
  ptrdiff_t short_distance = 0;
};

// Longer direct sums lose accuracy, and passes are faster.
inline constexpr size_t kMostFilledRows = 32;

template <class T>
using UnfoldKernel = void (*)(const UnfoldArgs<T>&);

enum class Unfolding { kToBins, kToPowers, kShortInputToBins, kFromBins };

// Fewer columns do too little arithmetic for their trip through the cache, and more would spill.
constexpr size_t FewestColumns(Target target, size_t scalar_bytes) {
  return std::max<size_t>(RealLanes(target, scalar_bytes), 8);
}
constexpr size_t MostColumns(Target target) { return LongestCodelet(target) / 2; }

// `columns` is a power of two between them. The scalar target has no such kernel.
template <class T>
UnfoldKernel<T> ChooseUnfold(Target target, size_t columns, Unfolding unfolding);

}  // namespace qft::internal
