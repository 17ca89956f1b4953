// The loops that a user of a rival writes around it, vectorised by the compiler.

#pragma once

#include <cstddef>

#include "qft/spectrum.h"

namespace qft::bench {

// The vectors that this program holds every side to; QFT_ISA_AUTO for all that the processor has.
qft_isa RaceIsa();

// Removes the trend first, from sums in float.
void ApplyWindow(qft_detrend detrend, const float* in, const float* window, float* out, size_t n);
void Powers(const float* bins, float* out, size_t n);
void Add(const float* values, float* sums, size_t n);
void AddProducts(const float* a, const float* b, float* sums, size_t n);
void Scale(const float* in, float gain, float* out, size_t n);
// Multiplies the bins of n real samples by others.
void MultiplyBins(const float* factors, float* bins, size_t n, bool packs_nyquist);

// A band's weights, from bin `first` on. Zeros bring them to whole vectors of kMelVector.
struct MelBand {
  size_t first, count;
  const float* weights;
};
inline constexpr size_t kMelVector = 8;

// ln max(band, 1e-10) for each band, with the C library's vectorised logarithm.
void LogMel(const float* powers, const MelBand* bands, size_t count, float* out);

// That many independent scalar additions and multiply-adds, on the widest vectors, with no memory
// traffic.
void PeakArithmetic(size_t operations);

// Between channel-interleaved samples and rows that are `distance` apart: two channels, or at least
// four.
void Deinterleave(const float* in, size_t channels, size_t n, float* rows, size_t distance);
void InterleaveStereo(const float* rows, size_t distance, size_t n, float* out);

}  // namespace qft::bench
