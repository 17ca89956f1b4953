// Block floating point transforms of a tile of Q15 or Q31 values.
//
// Each signal has its own exponent. Before every step it is shifted down just far enough that the
// step cannot overflow, which keeps each complex value's modulus under 0.71 of full scale.

#pragma once

#include <cstddef>
#include <cstdint>

#include "base/kind.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Chosen by the signal-to-noise ratios in docs/qft.md. A codelet needs all its headroom before it
// starts, so each doubling costs about 3 dB; 4 is within 2 dB of the best, in half the passes.
inline constexpr size_t kFixedCodeletLength = 4;

template <class T>
struct FixedPointArgs {
  qft_kind kind;
  size_t cells;           // complex values: half the length of a real transform
  T* tile;                // one vector per cell, and one cell more for a real transform
  const uint32_t* order;  // as in LaneFft, for the radices of FixedRadix
  const T* twiddles;      // of each pass in turn, then the untangling factors; see TimesTwiddle
  int32_t* exponents;     // one per pair of lanes
};

// The radix of the pass that joins transforms of `span` cells. Any short one comes first.
constexpr size_t FixedRadix(size_t codelet, size_t cells, size_t span) {
  size_t radix = cells / span;
  while (radix > codelet) radix /= codelet;
  return radix;
}

template <class T>
using FixedPointKernel = void (*)(const FixedPointArgs<T>&);

template <class T>
FixedPointKernel<T> ChooseFixedPoint(Target target);

}  // namespace qft::internal
