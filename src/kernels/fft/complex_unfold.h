// The last step of a complex transform in strips: from the spectra of the signal's columns to the
// signal's own spectrum, in the caller's row.
//
// To the real passes, the real and the imaginary parts of a column are two columns like any other,
// in neighbouring lanes. So the passes need no shuffle, and are the same in both directions.

#pragma once

#include <array>
#include <cstddef>

#include "kernels/fft/real_pass.h"

namespace qft::internal {

// The signal is `rows` rows of `columns` complex values, and its strips have the halfcomplex
// spectrum of each part of each column. Read as interleaved complex values, place k of a strip is a
// cosine sum and place rows - k a sine sum. Twiddled and joined, they give bins k and -k of the
// columns, and a codelet along the row turns those into the signal's bins j rows + k and j rows -
// k.
template <class T>
struct ComplexUnfoldArgs {
  const T* strips;
  T* out;
  ptrdiff_t distance;  // between the signals' bins
  size_t count;
  size_t rows;  // at least a vector's worth of complex values, and two
  // For each k from 0 to HalfOfRows, a cell with the forward twiddle of each column. A real bin is
  // read as both of its sums, and one beyond rows / 2 with its sums exchanged, which their twiddles
  // make up for.
  const T* twiddles;
  T sign;       // of the exponent
  Ahead ahead;  // as in RealColumnArgs
  // Of the k below HalfOfRows, for each of which it writes the bins k and -1 - k. The portion must
  // fill a vector.
  Portion portion = {};
};

template <class T>
using ComplexUnfoldKernel = void (*)(const ComplexUnfoldArgs<T>&);

constexpr size_t HalfOfRows(size_t rows) { return (rows + 1) / 2; }

inline constexpr std::array<size_t, 6> kComplexUnfoldColumns = {3, 4, 5, 6, 7, 8};

// The columns must fill most of their vectors, and the scalar target has no such kernel.
constexpr bool CanUnfoldComplex(Target target, size_t scalar_bytes, size_t columns) {
  const size_t lanes = ComplexLanes(target, scalar_bytes);
  return target != Target::kScalar && 4 * columns >= 3 * RoundUp(columns, lanes) &&
         (columns >= lanes || TakesHalves(target, scalar_bytes));
}

template <class T>
ComplexUnfoldKernel<T> ChooseComplexUnfold(Target target, size_t columns);

}  // namespace qft::internal
