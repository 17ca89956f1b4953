// A whole transform of a short row in one trip through the registers.

#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>

#include "base/kind.h"
#include "kernels/fft/bins.h"
#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

template <class T>
struct OneTripConstants {
  // Vectors of the target's full width. The first has the DirectionSigns. For a fold there follow
  // the scale; the twiddles of each vector of columns, from row 1 on and times the scale; and the
  // untangling factors from k = 0 on. A complex factor is two vectors, as in Twiddle.
  const T* vectors;
  const T* window;  // for a fold; null if there is none
  T scale;          // for a codelet
  BinPlaces places;
  size_t given;  // for a fold: the scalars that zeros follow, at least a vector's worth; or 0
};

template <class T>
struct OneTripArgs {
  const OneTripConstants<T>* constants;
  const T* in;
  ptrdiff_t in_distance;
  T* out;  // a row may cover its own input
  ptrdiff_t out_distance;
  size_t count;
  Ahead ahead;
};

// A signal gets the same operations from both, on vectors as wide as the signals at hand can fill.
template <class T>
struct OneTripKernels {
  // It returns QFT_OK, so that a public function can end in a jump to it.
  qft_status (*one)(const void* constants, const void* in, void* out);
  void (*many)(const OneTripArgs<T>& args);
};

// Each signal goes through one codelet, in a lane of its own. A real one of 32 repays its spills
// even with 16 registers. A complex one is folded from 16 on, unless a vector holds only one value.
constexpr size_t LongestOneTripCodelet(Target target, size_t scalar_bytes, bool complex) {
  return !complex ? 32 : ComplexLanes(target, scalar_bytes) > 1 ? 8 : LongestCodelet(target);
}

inline constexpr size_t kShortestOneTrip = 4;

// For r2c, c2r or c2c, at a power of two between them.
template <class T>
OneTripKernels<T> ChooseOneTripCodelet(Target target, qft_kind kind, size_t n);

// A longer signal is folded, to as square a matrix of complex values as it can be; a real one is
// then untangled. Where a row fills only half a vector, two signals share it.
struct OneTripFold {
  size_t columns, rows;
  size_t lanes;  // complex values of one signal in a vector

  constexpr OneTripFold(Target target, size_t scalar_bytes, size_t values)
      : columns(size_t{1} << std::countr_zero(values) / 2),
        rows(values / columns),
        lanes(std::min(columns, ComplexLanes(target, scalar_bytes))) {}
};

// In complex values. Beyond 16 vectors, the two steps of a fold are long enough to run apart.
constexpr size_t ShortestOneTripFold(bool complex) { return complex ? 16 : 32; }
constexpr size_t LongestOneTripFold(Target target, size_t scalar_bytes) {
  return ComplexLanes(target, scalar_bytes) > 1 ? 16 * ComplexLanes(target, scalar_bytes) : 0;
}

template <class T>
OneTripKernels<T> ChooseOneTripFold(Target target, qft_kind kind, size_t values, Writing writing);

}  // namespace qft::internal
