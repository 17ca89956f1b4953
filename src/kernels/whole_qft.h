// The whole QFT recursion, with one signal in each lane of a real tile.

#pragma once

#include <cstddef>

#include "kernels/target.h"

namespace qft::internal {

enum class Kind { kRealForward, kRealBackward, kComplexForward, kComplexBackward };

template <class T>
struct WholeQftArgs {
  Kind kind;
  size_t n;
  const T* constants;  // n / 4 of them: see CarrierTable
  T* in;               // destroyed
  T* out;
  size_t width;  // of both tiles
  T* scratch;    // WholeQftScratch(n) vectors
};

// A type IV transform of length n / 8 and its descendants each hold one temporary.
constexpr size_t WholeQftScratch(size_t n) { return n / 4; }

template <class T>
using WholeQftKernel = void (*)(const WholeQftArgs<T>&);

// The kernel of AM-QFT variant kNumber. Each is compiled in its own file.
template <class T, int kNumber>
WholeQftKernel<T> ChooseWholeQft(Target target);

}  // namespace qft::internal
