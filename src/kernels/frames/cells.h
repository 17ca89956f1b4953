// The ways into and out of a tile that has a frame in each lane. Each lane has a row of its own in
// the caller's memory, so one tile may hold frames of any signals. These transposes are the only
// shuffles of a job in lanes.

#pragma once

#include <array>
#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

inline constexpr size_t kMostLanes = RealLanes(Target::kAvx512, sizeof(float));

// One value for each lane. Narrower vectors use the first few.
template <class Value>
using ForEachLane = std::array<Value, kMostLanes>;

template <class T>
struct CellKernels {
  // Transposes `count` scalars of each lane's row, from `first` on, into as many cells. The count
  // is at least a vector's worth.
  void (*take)(const T* const* rows, ptrdiff_t first, size_t count, T* cells);
  // Does the same for `count` pairs, whose second scalars go to cells that lie `apart` scalars
  // further.
  void (*take_pairs)(const T* const* rows, ptrdiff_t first, size_t count, T* cells, size_t apart);
  // The way back, for any count. Where lanes share a row, the lowest of them writes it last.
  void (*give)(const T* cells, size_t count, T* const* rows, ptrdiff_t first);
  // Adds the total of each cell's lanes to a sum, and destroys the cells. Both arrays have room for
  // whole vectors. If a total is not finite, it adds nothing and returns false: the terms may have
  // overflowed only in T, and should be added up again in double.
  bool (*add_lanes)(T* cells, size_t count, double* sums);
  // For each of `bins` complex bins, writes the sum of conj(a) b over `tiles` tiles that follow
  // each other. With a = b, its real parts are what add_powers writes, exactly.
  void (*add_cross_powers)(const T* a, const T* b, size_t bins, size_t tiles, T* out);
  void (*add_powers)(const T* a, size_t bins, size_t tiles, T* out);
};

template <class T>
CellKernels<T> ChooseCellKernels(Target target);

}  // namespace qft::internal
