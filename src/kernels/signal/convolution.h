// The inner loops of convolution.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

// sum = responses[0] history[newest] + responses[1] history[newest + 1] + ..., for `partitions`
// terms round a ring of `slots` spectra. They are packed: the first pair is two real bins.
template <class T>
struct SpectralSumArgs {
  const T* responses;
  const T* history;
  size_t partitions, slots;
  size_t newest;
  size_t pitch;       // scalars between spectra
  size_t begin, end;  // the scalars of each to take: whole cache lines
  T* sum;
  bool adds = false;  // to `sum`
};

// Reading the spectra takes far longer than multiplying them, so this many sums are made at once.
inline constexpr size_t kSumsAhead = 4;

// Those of this block and the next ones, without the first kSumsAhead - 1 terms of each, whose
// input may be yet to come. Sum j goes to row (first_row + j) % kSumsAhead from `sum` on.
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
  bool conjugates;  // b
  bool adds;        // to `out`
};

template <class T>
struct ConvolutionKernels {
  void (*multiply)(const ProductArgs<T>& args);
  void (*spectral_sum)(const SpectralSumArgs<T>& args);
  SumsAheadKernel<T> sums_ahead;
  // out[i] += sum of taps[j] in[i - j], for i < n. It reads both arrays in whole vectors,
  // and `tap_count` is a multiple of 4.
  void (*filter)(const T* taps, size_t tap_count, const T* in, T* out, size_t n);
};

template <class T>
ConvolutionKernels<T> ChooseConvolution(Target target);

}  // namespace qft::internal
