// A whole transform of a short row in one trip through the registers. At these lengths, a second
// trip through memory or a second call would cost as much as the arithmetic. The shortest rows take
// one codelet (one_trip_codelet.cc), and longer ones a fold (one_trip_fold.cc).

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

// The kernels for one signal and for a batch. Both give a signal the same operations, and so the
// same bits, on vectors as wide as the signals at hand can fill.
template <class T>
struct OneTripKernels {
  // This one returns QFT_OK, so that a public function can end in a jump to it.
  qft_status (*one)(const void* constants, const void* in, void* out);
  void (*many)(const OneTripArgs<T>& args);
};

// The longest row that goes through one codelet, with each signal in a lane of its own. A real
// codelet of 32 repays its spills even with 16 registers. A complex row is folded from 16 on,
// unless a vector holds only one value.
constexpr size_t LongestOneTripCodelet(Target target, size_t scalar_bytes, bool complex) {
  if (!complex) return 32;
  return ComplexLanes(target, scalar_bytes) > 1 ? 8 : LongestCodelet(target);
}

inline constexpr size_t kShortestOneTrip = 4;

// For r2c, c2r or c2c, where n is a power of two from kShortestOneTrip to LongestOneTripCodelet.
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

// The range of a one-trip fold, in complex values. Beyond 16 vectors, the two steps of a fold are
// long enough to run apart.
constexpr size_t ShortestOneTripFold(bool complex) { return complex ? 16 : 32; }
constexpr size_t LongestOneTripFold(Target target, size_t scalar_bytes) {
  return ComplexLanes(target, scalar_bytes) > 1 ? 16 * ComplexLanes(target, scalar_bytes) : 0;
}

template <class T>
OneTripKernels<T> ChooseOneTripFold(Target target, qft_kind kind, size_t values, Writing writing);

}  // namespace qft::internal
