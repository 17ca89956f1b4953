// The whole QFT recursion, with one signal in each lane of a real tile.

#pragma once

#include <bit>
#include <cstddef>

#include "algorithms/variant.h"
#include "kernels/target.h"

namespace qft::internal {

enum class Kind {
  kRealForward,
  kRealBackward,
  kComplexForward,
  kComplexBackward,
  kCosine0,
  kSine0
};

template <class T>
struct WholeQftArgs {
  Kind kind;
  size_t n;
  const T* constants;  // n / 4 of them: see CarrierTable
  T* in;               // destroyed
  T* out;
  size_t width;  // of both tiles
  T* scratch;    // WholeQftScratch vectors
};

// One transform at each depth holds a temporary: a type IV of length n / 8 and its descendants, or
// in the classical QFT a type III of length n / 4, with one value more.
constexpr size_t WholeQftScratch(Variant variant, size_t n) {
  return variant.classical ? n / 2 + static_cast<size_t>(std::bit_width(n)) : n / 4;
}

template <class T>
using WholeQftKernel = void (*)(const WholeQftArgs<T>&);

// Variants 1 to 4 have long codelets, and a file each so that they compile in parallel.
template <class T, int kNumber>
WholeQftKernel<T> ChooseTunedQft(Target target);

// Variants 5 to 8 and the classical QFT.
template <class T>
WholeQftKernel<T> ChooseCompactQft(Target target, Variant variant);

// Variants 1, 3, 5 and 7 without a table.
template <class T>
WholeQftKernel<T> ChooseTablelessQft(Target target, Variant variant);

}  // namespace qft::internal
