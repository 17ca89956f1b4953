// The whole QFT recursion, at a signal's full length and with no twiddles, with one signal in each
// lane of a real tile. These kernels run the papers' algorithms when a caller names one, and a few
// short transforms of the default plans.

#pragma once

#include <bit>
#include <cstddef>

#include "algorithms/variant.h"
#include "base/kind.h"
#include "kernels/simd/target.h"

namespace qft::internal {

template <class T>
struct WholeQftArgs {
  qft_kind kind;  // a variant has type II if it scales the input, and type III if the output
  size_t n;       // the period: 4 times the length of a type II or III, 8 times that of a type IV
  const T* constants;  // see CarrierTable; for the any-length QFT, kCircle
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

// The AM variants and the classical QFT. Variants 1, 3, 5 and 7 can do without a table.
template <class T>
WholeQftKernel<T> ChooseFamilyQft(Target target, Variant variant, bool table);

// Types II to IV, up to LongestCodelet, with type IV by rotations. It needs no table or scratch.
template <class T>
WholeQftKernel<T> ChooseRotationQft(Target target);

// The real and complex DFT by the any-length QFT.
template <class T>
WholeQftKernel<T> ChooseAnyLengthQft(Target target);

}  // namespace qft::internal
