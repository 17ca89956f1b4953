// Gives complex values new magnitudes, and keeps their phases. It is a step of Griffin-Lim.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

// out = magnitudes * bins / |bins|, for n interleaved complex values; `out` may be `bins`. A bin of
// 0 has no phase, and stays 0.
template <class T>
using PhasesKernel = void (*)(const T* bins, const T* magnitudes, T* out, size_t n);

template <class T>
PhasesKernel<T> ChoosePhases(Target target);

}  // namespace qft::internal
