// The transform of one short signal, with neighbouring bins in the lanes. Each sample goes to every
// lane and is multiplied by a vector of weights, so nothing is transposed, and a lone signal fills
// the vectors as well as a batch would. The loops follow tables, so a few small kernels serve every
// length.
//
// The sums are those of the any-length QFT: the even part of the signal against cosines and the odd
// part against sines, in the two lanes of each bin. They give bin k and bin length - k at once.

#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "base/kind.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// One run over a signal, which sums a few blocks of bins. A block has as many bins as a vector has
// complex values. For a c2r, read samples for bins, and bins for samples.
template <class T>
struct DirectSums {
  size_t length;
  size_t stride;  // between the samples, in scalars
  // The first bin of the first block, and that of the last, which may overlap the one before. No
  // block reaches beyond bin length / 2. The run that starts at bin 0 must come first.
  size_t first, last;
  // For each sample from 0 to length / 2, a vector for each block: a cosine and a sine for each
  // bin.
  const T* weights;
};

// Sums `count` signals. The output may cover the input only if one run has all the blocks.
template <class T>
using DirectSumsKernel = void (*)(const DirectSums<T>& sums, const T* in, ptrdiff_t in_distance,
                                  T* out, ptrdiff_t out_distance, size_t count);

// Each block's sum is a register, or two for a complex signal.
inline constexpr size_t kMostBlocksOfSums = 4;

// The bins in a block, for a length of at least 2. A signal with too few for a whole vector takes
// two at a time, and at most two blocks of them.
constexpr size_t BinsPerBlock(Target target, size_t scalar_bytes, size_t length) {
  const size_t lanes = ComplexLanes(target, scalar_bytes);
  return length / 2 + 1 >= lanes ? lanes : 2;
}
constexpr bool CanSumDirectly(Target target, size_t scalar_bytes, size_t length) {
  return target != Target::kScalar && length >= 2 &&
         (length / 2 + 1 >= ComplexLanes(target, scalar_bytes) || length / 2 + 1 <= 4);
}

// `kind` is r2c, c2r or c2c.
template <class T>
DirectSumsKernel<T> ChooseDirectSums(Target target, qft_kind kind, size_t block_bins,
                                     size_t blocks);

// A longer signal is `rows` rows of a few columns, and only its columns are summed directly. This
// step joins their spectra: bin k of every column, twiddled and transformed along the row, gives
// the signal's bins j rows + k. For a real signal, k ends at rows / 2, and also gives the bins j
// rows - k.
template <class T>
struct ColumnJoin {
  size_t rows;
  size_t bins;        // of each column; at least a block
  const T* twiddles;  // for each block of k, a vector for each column but the first
  T sign;             // of the exponent
  bool is_real;
};

// The columns' spectra follow each other with no gaps.
template <class T>
using ColumnJoinKernel = void (*)(const ColumnJoin<T>& join, const T* spectra, T* out);

inline constexpr std::array<size_t, 10> kJoinedColumns = {2, 3, 4, 5, 6, 7, 8, 9, 11, 13};

template <class T>
ColumnJoinKernel<T> ChooseColumnJoin(Target target, size_t columns);

}  // namespace qft::internal
