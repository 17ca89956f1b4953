// The two inner loops of a partitioned convolver.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

// sum = responses[0] history[newest] + responses[1] history[newest + 1] + ..., round the ring of
// `partitions` spectra. It works on the spectra as the transforms leave them, with no reordering.
template <class T>
struct SpectralSumArgs {
  const T* responses;
  const T* history;
  size_t partitions;
  size_t newest;
  size_t pitch;       // scalars between spectra
  size_t begin, end;  // the scalars of each to take: whole cache lines
  T* sum;
};

template <class T>
struct ConvolutionKernels {
  void (*spectral_sum)(const SpectralSumArgs<T>& args);
  // out[i] += sum of taps[j] in[i - j], for i < n rounded up to a whole vector; `tap_count` is a
  // multiple of 4.
  void (*filter)(const T* taps, size_t tap_count, const T* in, T* out, size_t n);
};

template <class T>
ConvolutionKernels<T> ChooseConvolution(Target target);

}  // namespace qft::internal
