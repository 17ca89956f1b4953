// The step between a real transform of length 2 M and a complex one of length M.
//
// With z(j) = x(2j) + i x(2j+1) and d = Z(k) - conj Z(M-k), the real signal's spectrum is
//   X(k) = conj Z(M-k) + A(k) d,   X(M-k) = conj(Z(k) - A(k) d),
//   where A(k) = (1 - i exp(-i pi k / M)) / 2.
// The same lines with conj A lead from X back to Z.

#pragma once

#include <cstddef>

#include "base/portion.h"
#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

template <class T>
struct Untangling {
  size_t half;       // M
  const T* factors;  // A(k) or its conjugate for k = 1..M/2, times `gain`
  T gain;            // the scale; doubled for the inverse, whose complex transform is half as long
  bool inverse;
  bool packed;  // along rows, Nyquist is in the imaginary part of DC
};

template <class T>
struct UntangleKernels {
  // Along contiguous signals with M / 2 >= ComplexLanes. `out` may be `in`. The portion is
  // one of the k from 1 to M / 2, counted from 0, in whole vectors.
  void (*rows)(const Untangling<T>& step, const Signals<const T>& in, const Signals<T>& out,
               size_t count, Portion portion);
  // As `rows` forwards, but it writes the powers of the M + 1 bins, and `out` may not be `in`.
  void (*powers)(const Untangling<T>& step, const Signals<const T>& in, const Signals<T>& out,
                 size_t count, Portion portion);
  // In a tile of M + 1 cells; the inverse follows Tile::order.
  void (*tile)(const Untangling<T>& step, const Tile<T>& tile);
};

template <class T>
UntangleKernels<T> ChooseUntangle(Target target);

}  // namespace qft::internal
