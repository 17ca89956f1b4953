// A whole complex transform in one kernel, for the powers of two that are too long for one trip
// through the registers, and short enough for two codelets. The signal is folded as in one_trip.h,
// and waits on the stack between the codelets. Every stride is a constant, whereas at these lengths
// the general kernels spend a quarter of their instructions on addresses and calls.

#pragma once

#include <cstddef>

#include "kernels/fft/one_trip.h"

namespace qft::internal {

// The range of lengths, which is empty on the scalar target. Beyond it, the signal and its twiddles
// leave the first-level cache no room for what is prefetched.
constexpr size_t ShortestTwoTrips(Target target, size_t scalar_bytes) {
  return 32 * ComplexLanes(target, scalar_bytes);
}
constexpr size_t LongestTwoTrips(Target target) {
  return target == Target::kScalar ? 0 : 16 * LongestCodelet(target);
}

// Of the constants, these kernels take only the vectors.
template <class T>
OneTripKernels<T> ChooseTwoTrips(Target target, size_t n);

}  // namespace qft::internal
