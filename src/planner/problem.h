// What is to be computed, in the planner's terms.

#pragma once

#include <cstddef>
#include <vector>

#include "base/kind.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// How a layout can be read: along each signal, across neighbouring signals, or neither.
enum class Access { kRows, kChannels, kScattered };

// The bins of a partial spectrum: `count` of them, from `first` on or as listed. None means all.
struct Bins {
  size_t first = 0;
  size_t count = 0;
  std::vector<size_t> list = {};

  size_t operator[](size_t i) const { return list.empty() ? first + i : list[i]; }
};

struct Problem {
  qft_kind kind;
  size_t n;
  size_t scalar_bytes;
  Target target = Target::kScalar;
  qft_algorithm algorithm = QFT_ALGORITHM_AUTO;
  long double scale = 1;
  Access input = Access::kRows;
  Access output = Access::kRows;
  size_t typical_count = 0;  // 0 is many
  qft_memory memory = QFT_MEMORY_FAST;
  bool fixed_point = false;
  bool orthonormal = false;  // a DCT or DST weights its ends for it
  size_t given_scalars = 0;  // the input beyond them is 0 and is not read; 0 means all
  Bins bins = {};

  size_t InputScalars() const { return given_scalars != 0 ? given_scalars : WholeInputScalars(); }
  size_t OutputScalars() const { return bins.count != 0 ? 2 * bins.count : WholeOutputScalars(); }
  bool IsRows() const { return input == Access::kRows && output == Access::kRows; }
  bool HasChannels() const { return input == Access::kChannels || output == Access::kChannels; }
  bool IsPartial() const { return given_scalars != 0 || bins.count != 0; }
  bool WorksInBuffer() const {
    return memory == QFT_MEMORY_IN_PLACE || memory == QFT_MEMORY_IN_PLACE_SCRAMBLED;
  }
  int Sign() const { return IsBackward(kind) ? 1 : -1; }

  size_t WholeInputScalars() const {
    if (kind == QFT_C2R) return 2 * (n / 2 + 1);
    if (kind == QFT_DCT0 || kind == QFT_DST0) return kind == QFT_DCT0 ? n / 2 + 1 : n / 2 - 1;
    return IsComplex(kind) || kind == QFT_MDCT ? 2 * n : n;
  }

  size_t WholeOutputScalars() const {
    if (kind == QFT_R2C) return 2 * (n / 2 + 1);
    if (kind == QFT_C2R || kind == QFT_MDCT) return n;
    return kind == QFT_IMDCT ? 2 * n : WholeInputScalars();
  }

  // A transform of rows that runs as a part of this one.
  Problem Part(qft_kind part_kind, size_t part_n) const {
    return {.kind = part_kind,
            .n = part_n,
            .scalar_bytes = scalar_bytes,
            .target = target,
            .typical_count = typical_count};
  }

  // The complex transform in this one's direction.
  Problem ComplexPart(size_t part_n) const {
    return Part(IsBackward(kind) ? QFT_C2C_BACKWARD : QFT_C2C_FORWARD, part_n);
  }
};

}  // namespace qft::internal
