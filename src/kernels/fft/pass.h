// One decimation-in-time Cooley-Tukey step on a tile of complex values. A complex transform that is
// too long for one codelet is a series of these passes. Each lane holds another signal, so a pass
// never moves a value from one signal's lanes to another's.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/factors.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Each block is `radix` finished transforms of `span` cells, which the pass joins into one.
template <class T>
struct PassArgs {
  const T* in;
  T* out;             // may be `in`; needs no alignment
  ptrdiff_t out_gap;  // scalars from the end of one output block to the start of the next
  size_t blocks;
  size_t span;
  size_t width;       // vectors per cell
  const T* twiddles;  // span x (radix - 1) complex values; unused if the span is 1
  T sign;             // of the exponent
  // For a prime without a codelet: the radix, and the cosines and sines round its circle.
  size_t radix;
  const T* circle;
  uintptr_t ahead;  // as many bytes from here as the pass reads are prefetched; 0 for none
  // If not null, a pass of span 1 ends as a fold does, by `radix` complex factors for each block.
  const T* after = nullptr;
};

template <class T>
using PassKernel = void (*)(const PassArgs<T>&);

// The lengths of the complex codelets.
inline constexpr std::array<size_t, 14> kCodeletLengths = {2, 3,  4,  5,  6,  7,  8,
                                                           9, 10, 12, 15, 16, 20, 32};

// Which of them a target has. On the scalar target a value takes two registers, so the longer
// products of two primes would only spill.
constexpr bool HasCodelet(Target target, size_t length) {
  const bool spills = target == Target::kScalar && length > 6 && CoprimeFactor(length) != length;
  return length <= LongestCodelet(target) && !spills;
}

// A prime factor up to this one is summed directly; beyond it, the chirp-z transform is faster.
inline constexpr size_t kLargestDirectPrime = 127;

// `radix` is a codelet's length, or a prime up to kLargestDirectPrime.
template <class T>
PassKernel<T> ChoosePass(Target target, size_t radix, bool twiddled);

}  // namespace qft::internal
