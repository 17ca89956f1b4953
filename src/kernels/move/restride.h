// Copies between signals of any layout and contiguous rows. A transform that works only on rows
// takes every other layout through these copies.

#pragma once

#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Up to this many interleaved channels come apart in fewer shuffles than a transpose takes. Only
// AVX-512 can take any lanes of two vectors in one.
constexpr size_t MostShuffledChannels(Target target) { return target == Target::kAvx512 ? 6 : 4; }

// Callers take up to this many interleaved channels at once: in float, a cache line of each sample.
inline constexpr size_t kChannelsAtOnce = 16;

template <class T>
struct RestrideKernels {
  void (*to_rows)(const Signals<const T>& in, const Signals<T>& rows, size_t scalars, size_t count);
  void (*from_rows)(const Signals<T>& out, const Signals<T>& rows, size_t scalars, size_t count);
};

template <class T>
RestrideKernels<T> ChooseRestride(Target target);

}  // namespace qft::internal
