// Removes a row's mean or its least-squares line before the row is transformed. A second kernel
// measures a row's energy, with or without its mean.

#pragma once

#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Detrends `count` rows of n values into other rows, which must not overlap them. An offset may
// dwarf the signal, so the trend is found in double, and is subtracted as a rounded part and then
// the rest.
template <class T>
using DetrendKernel = void (*)(const Signals<const T>& in, const Signals<T>& out, size_t n,
                               size_t count);

template <class T>
DetrendKernel<T> ChooseDetrend(Target target, bool line);

// The sum of a row's squares, in double, about its mean or about zero.
template <class T>
struct EnergyKernel {
  double (*of)(const T* row, size_t n, bool about_mean);
};

template <class T>
EnergyKernel<T> ChooseEnergy(Target target);

}  // namespace qft::internal
