// Filterbanks on a tile that is one vector wide. Each lane holds one frame, so a weight costs one
// multiply-add for them all, and no frame's result depends on another's.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"

namespace qft::internal {

// Rows are taken this many at a time, which hides the latency and shortens the loops' overhead.
inline constexpr size_t kRowsAtOnce = 4;

// Which cells of the input a group of neighbouring rows of a sparse matrix reads. Both fields are
// in bytes. Weights of zero bring the group's rows to one length, which is at least a cell.
struct RowSpans {
  ptrdiff_t first[kRowsAtOnce];
  ptrdiff_t length;
};

// out = matrix * in, on aligned cells. `out` has room for whole groups.
template <class T>
struct SparseProduct {
  const RowSpans* groups;
  size_t group_count;
  const T* weights;  // [group][column][row]
  const T* in;
  T* out;
};

// factor * ln max(value, floor) + offset. NaN and infinity give NaN.
template <class T>
struct LogScale {
  T floor;
  double factor;
  T offset;
};

// A level below its lane of kLowestLevels is raised to that. The troughs and the peaks are then
// moved apart, to take in every level that is not NaN.
enum RangeCell : size_t { kLowestLevels, kTroughs, kPeaks, kRangeCells };

template <class T>
struct BandKernels {
  // Each sum begins at `start`.
  void (*multiply)(const SparseProduct<T>& product, T start);
  // Turns whole groups of cells into levels, in place. `ranges` has the cells of RangeCell, or is
  // null.
  void (*to_levels)(T* cells, size_t count, const LogScale<T>& scale, T* ranges);
  // Replaces each cell of the first half by its sum with its mirror image, and that by their
  // difference.
  void (*mirror)(T* cells, size_t count);
};

template <class T>
BandKernels<T> ChooseBandKernels(Target target);

}  // namespace qft::internal
