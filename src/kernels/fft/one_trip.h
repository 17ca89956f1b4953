// A whole transform of short rows in one trip through the registers: transpose, codelet, transpose.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/kind.h"
#include "kernels/simd/target.h"

namespace qft::internal {

template <class T>
struct OneTripArgs {
  const T* in;
  ptrdiff_t in_distance;
  T* out;  // a row may cover its own input
  ptrdiff_t out_distance;
  size_t vectors;  // of signals: RealLanes each, or ComplexLanes for a complex transform
  T scale;
  uintptr_t in_ahead, out_ahead;  // as in PassArgs
};

template <class T>
using OneTripKernel = void (*)(const OneTripArgs<T>&);

// A row must fill a vector. A real codelet of 32 repays its spills even with 16 registers.
constexpr size_t ShortestOneTrip(size_t signals_per_vector) {
  return std::max<size_t>(signals_per_vector, 8);
}
constexpr size_t LongestOneTrip(Target target, bool complex) {
  return complex ? LongestCodelet(target) : 32;
}

// For one of the four Fourier kinds, and a power of two between those lengths.
template <class T>
OneTripKernel<T> ChooseOneTrip(Target target, qft_kind kind, size_t n);

}  // namespace qft::internal
