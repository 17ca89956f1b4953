// What is to be computed, in the planner's terms.

#pragma once

#include <cstddef>

#include "kernels/target.h"
#include "qft/plan.h"

namespace qft::internal {

// How a layout can be read: along each signal, across neighbouring signals, or neither.
enum class Access { kRows, kChannels, kScattered };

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

  size_t InputScalars() const;
  size_t OutputScalars() const;
  bool WorksInBuffer() const {
    return memory == QFT_MEMORY_IN_PLACE || memory == QFT_MEMORY_IN_PLACE_SCRAMBLED;
  }
  int Sign() const { return IsBackward(kind) ? 1 : -1; }

  // A transform of rows that runs as a part of this one.
  Problem Part(qft_kind part_kind, size_t part_n) const {
    return {.kind = part_kind,
            .n = part_n,
            .scalar_bytes = scalar_bytes,
            .target = target,
            .typical_count = typical_count};
  }

  static bool IsBackward(qft_kind kind) { return kind == QFT_C2R || kind == QFT_C2C_BACKWARD; }
  static bool HasComplexInput(qft_kind kind) { return kind == QFT_C2R || IsComplex(kind); }
  static bool HasComplexOutput(qft_kind kind) { return kind == QFT_R2C || IsComplex(kind); }
  static bool IsComplex(qft_kind kind) {
    return kind == QFT_C2C_FORWARD || kind == QFT_C2C_BACKWARD;
  }
};

inline size_t Problem::InputScalars() const {
  switch (kind) {
    case QFT_C2R:
      return 2 * (n / 2 + 1);
    case QFT_DCT0:
      return n / 2 + 1;
    case QFT_DST0:
      return n / 2 - 1;
    default:
      return IsComplex(kind) ? 2 * n : n;
  }
}

inline size_t Problem::OutputScalars() const {
  if (kind == QFT_R2C) return 2 * (n / 2 + 1);
  return kind == QFT_C2R ? n : InputScalars();
}

}  // namespace qft::internal
