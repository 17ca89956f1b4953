// The inner loops of convolution: products of spectra, their sums over a response's partitions, and
// a direct filter for taps that are too few or too early for a transform.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

// The sum of `partitions` products of spectra:
//
//   sum = responses[0] history[newest] + responses[1] history[newest + 1] + ...
//
// The history is a ring of `slots` spectra.
template <class T>
struct SpectralSumArgs {
  const T* responses;
  const T* history;
  size_t partitions, slots;
  size_t newest;
  size_t pitch;       // scalars between spectra
  size_t begin, end;  // the scalars of each spectrum to take: whole cache lines
  T* sum;
  bool adds = false;  // whether to add to `sum`, or to overwrite it
};

// Reading the spectra takes far longer than multiplying them, so this many sums are made at once.
inline constexpr size_t kSumsAhead = 4;

// Begins the sums of this block and of the next kSumsAhead - 1. It leaves out the first
// kSumsAhead - 1 terms of each, whose input may be yet to come. The sum of the j-th block from now
// goes to row (first_row + j) % kSumsAhead, where row 0 is `sum`.
template <class T>
using SumsAheadKernel = void (*)(const SpectralSumArgs<T>& args, size_t first_row);

// out = scale a b for `count` rows of bins. `out` may be `a` or `b`.
template <class T>
struct ProductArgs {
  const T* a;
  const T* b;
  T* out;
  ptrdiff_t distance, b_distance;
  size_t count, scalars;
  T scale;
  bool packed;
  bool conjugates;  // whether to take the conjugate of b
  bool adds;        // whether to add to `out`, or to overwrite it
};

// The direct filter takes its taps in groups of this many.
inline constexpr size_t kFilterTapGroup = 4;

template <class T>
struct ConvolutionKernels {
  void (*multiply)(const ProductArgs<T>& args);
  void (*spectral_sum)(const SpectralSumArgs<T>& args);
  SumsAheadKernel<T> sums_ahead;
  // out[i] += sum of taps[j] in[i - j], for i < n. It reads `in` and `out` in whole vectors.
  void (*filter)(const T* taps, size_t tap_count, const T* in, T* out, size_t n);
};

template <class T>
ConvolutionKernels<T> ChooseConvolution(Target target);

}  // namespace qft::internal
