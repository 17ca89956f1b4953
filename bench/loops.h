// The loops that a user of a rival writes around it, vectorised by the compiler for this processor.

#pragma once

#include <cstddef>

namespace qft::bench {

void ApplyWindow(const float* in, const float* window, float* out, size_t n);
void Powers(const float* bins, float* out, size_t n);

// That many independent scalar additions and multiply-adds, on the widest vectors, with no memory
// traffic.
void PeakArithmetic(size_t operations);

// Channel-interleaved samples to rows, `distance` apart.
void Deinterleave(const float* in, size_t channels, size_t n, float* rows, size_t distance);

}  // namespace qft::bench
