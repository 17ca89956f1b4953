// The kernels of partial spectra, which skip the work that a whole transform would waste. FewBins
// computes only the bins that are wanted, and Spread starts a transform whose input is mostly
// zeros.

#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/simd/target.h"

namespace qft::internal {

// A few bins of one signal, whose scalars are `radix` rows. Real QFTs run down the columns, and bin
// k is the sum along output row k mod radix, times twiddles. With radix 1 or 2 those are direct
// sums.
template <class T>
struct FewBinsArgs {
  const T* in;
  size_t columns;       // scalars per row: at least a vector, and the last vector overlaps
  size_t bins;          // a multiple of kBinsPerSum
  const uint8_t* rows;  // of each bin: 0..radix/2
  // Per block of kVectorsPerBlock vectors, per bin, per vector: the twiddles' real parts, then
  // their imaginary parts.
  const T* twiddles;
  // FewBinsScratch vectors. Each bin's result is left at the start, as four scalars: its real part
  // over the even and the odd columns, then its imaginary part likewise.
  T* scratch;
};

inline constexpr size_t kLongestPrunedLayer = 16;
inline constexpr size_t kBinsPerSum = 4;
// A block's rows stay in the first-level cache, and its sums are short enough to stay accurate.
inline constexpr size_t kVectorsPerBlock = 8;

constexpr size_t FewBinsScratch(size_t bins) {
  return 8 * bins + 2 * (kLongestPrunedLayer + 2) * kVectorsPerBlock;
}

template <class T>
using FewBinsKernel = void (*)(const FewBinsArgs<T>&);

template <class T>
FewBinsKernel<T> ChooseFewBins(Target target, size_t radix);

// The fold of a signal that is zero beyond its first row: the columns' transforms are constants, so
// each sample is spread over its cell by twiddles alone. The first pass of `radix` follows at once.
template <class T>
struct SpreadArgs {
  const T* in;
  ptrdiff_t in_distance;
  T* out;
  size_t count;
  size_t cells;  // and complex samples per signal
  size_t width;
  const uint32_t* samples;  // of each cell
  const T* twiddles;        // in the order that they are used: per block, per vector, per cell
  T sign;
};

template <class T>
using SpreadKernel = void (*)(const SpreadArgs<T>&);

// `radix` is a power of two up to LongestCodelet.
template <class T>
SpreadKernel<T> ChooseSpread(Target target, size_t radix);

}  // namespace qft::internal
