// Copies between signals of any layout and contiguous rows.

#pragma once

#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Up to this many interleaved channels come apart in fewer shuffles than a transpose takes.
inline constexpr size_t kMostShuffledChannels = 6;

template <class T>
struct RestrideKernels {
  void (*to_rows)(const Signals<const T>& in, const Signals<T>& rows, size_t scalars, size_t count);
  void (*from_rows)(const Signals<T>& out, const Signals<T>& rows, size_t scalars, size_t count);
};

template <class T>
RestrideKernels<T> ChooseRestride(Target target);

}  // namespace qft::internal
