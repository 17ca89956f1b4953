// The weights of UnfoldArgs::sums, for the strategies that unfold.

#pragma once

#include "base/table.h"
#include "planner/problem.h"

namespace qft::internal {

template <class T>
Table<T> UnfoldSums(const Problem& problem, size_t columns) {
  const bool forward = problem.kind == QFT_R2C;
  const UnitRoots roots(columns);
  Table<T> sums(columns * columns);
  for (size_t column = 0; column < columns; ++column) {
    for (size_t part = 0; part < columns; ++part) {
      const CosSin root = roots(column * (part == 1 ? columns / 2 : part / 2));
      const long double weight = part % 2 == 0 || part == 1 ? root.cos : -root.sin;
      sums[forward ? column * columns + part : part * columns + column] =
          static_cast<T>(weight * problem.scale * (forward || part < 2 ? 1 : 2));
    }
  }
  return sums;
}

}  // namespace qft::internal
