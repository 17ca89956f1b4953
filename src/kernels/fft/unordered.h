// The steps of a complex FFT that leaves its bins in no useful order, which is all that a
// convolution needs. It sorts nothing, and shuffles only in its last levels.
//
// The n values are the coefficients of a polynomial, taken modulo x^n - i. A block of m values is
// the remainder modulo some x^m - c. A level splits each block into `radix` smaller ones, which are
// its remainders modulo the factors of x^m - c. For that, it multiplies the block's j-th leg by
// r^j, where r^radix = c, and runs a codelet across the legs. Blocks of one value are the bins.
//
// The real and the imaginary parts lie apart, and a block has the same twiddles all along its legs.
// So a level whose legs are whole vectors, which is called a pass, has no shuffle at all.

#pragma once

#include <array>
#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// Complex values, as an array of real parts and one of imaginary parts.
template <class T>
struct Planes {
  T* re;
  T* im;

  Planes After(size_t values) const { return {re + values, im + values}; }
  Planes<const T> Const() const { return {re, im}; }
};

inline constexpr std::array<size_t, 5> kUnorderedRadices = {2, 3, 4, 5, 8};

template <class T>
struct UnorderedPassArgs {
  Planes<const T> in;
  Planes<T> out;  // may be `in`
  size_t blocks;
  size_t leg;         // the values in each leg: whole vectors
  const T* twiddles;  // for each block, the complex values r^1 to r^(radix - 1)
};

template <class T>
struct UnorderedPassKernels {
  void (*split)(const UnorderedPassArgs<T>& args);
  void (*join)(const UnorderedPassArgs<T>& args);  // the inverse, times the radix
};

template <class T>
UnorderedPassKernels<T> ChooseUnorderedPass(Target target, size_t radix);

// A leaf is a block of this many vectors, whose remaining levels all run in the registers. The
// first of them splits it into its vectors, and the others work within the vectors. With fewer
// vectors, each operation would wait for the one before.
inline constexpr size_t kLeafVectors = 8;
// The convolver's blocks are as short as this. Where such a block is half a leaf or less, a target
// also has a leaf of half as many vectors.
inline constexpr size_t kShortestUnorderedFft = 32;

constexpr size_t FewestLeafVectors(size_t lanes) {
  return kLeafVectors * lanes > kShortestUnorderedFft ? kLeafVectors / 2 : kLeafVectors;
}

// The radix of the level that splits a block of `lanes` lanes. Its legs are 128 bits wide at first,
// and then single lanes, as those transposes are the cheapest.
constexpr size_t RadixWithinVector(size_t lanes, size_t scalar_bytes) {
  return lanes <= 4 ? lanes : lanes * scalar_bytes / 16;
}

// The scalars of the twiddles that one leaf uses within its vectors.
constexpr size_t LaneTwiddleScalars(size_t vectors, size_t lanes, size_t scalar_bytes) {
  size_t scalars = 0;
  for (size_t block = lanes; block > 1;) {
    const size_t radix = RadixWithinVector(block, scalar_bytes);
    scalars += vectors / radix * 2 * (radix - 1) * lanes;
    block /= radix;
  }
  return scalars;
}

// A spectrum has the two parts of each bin side by side.
template <class T>
struct LeafArgs {
  Planes<const T> in;
  Planes<T> out;  // may be `in`
  size_t leaves;
  const T* twiddles;       // of the first level, as for a pass
  const T* lane_twiddles;  // of the other levels, as vectors in the order of their use
};

template <class T>
struct LeafKernels {
  // From `in` to a spectrum, times the gain.
  void (*analyse)(const LeafArgs<T>& args, T gain, T* spectrum);
  // From a spectrum to `out`.
  void (*synthesise)(const LeafArgs<T>& args, const T* spectrum);
  // From `in` to `out`, through a product with a spectrum. The bins never leave the registers. It
  // prefetches as many bytes as its leaves have from each place in `ahead`.
  void (*filter)(const LeafArgs<T>& args, const T* spectrum, Ahead ahead);
};

template <class T>
LeafKernels<T> ChooseLeafKernels(Target target, size_t vectors);

}  // namespace qft::internal
