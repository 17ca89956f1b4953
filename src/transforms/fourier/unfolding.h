// What the strategies that end in kernels/fft/unfold.h share.

#pragma once

#include "kernels/fft/real_pass.h"
#include "kernels/fft/unfold.h"
#include "transforms/strategies.h"

namespace qft::internal {

// The column counts with which a real row can be unfolded.
inline std::vector<size_t> UnfoldColumns(const Problem& problem) {
  std::vector<size_t> choices;
  const size_t lanes = RealLanes(problem);
  if (problem.kind > QFT_C2R || lanes == 1 || problem.n * problem.scalar_bytes > kLongestFoldBytes)
    return choices;
  for (size_t columns = FewestColumns(problem.target, problem.scalar_bytes);
       columns <= MostColumns(problem.target) &&
       problem.n % (columns * std::max(lanes, kShortestRealRadix)) == 0;
       columns *= 2)
    choices.push_back(columns);
  return choices;
}

// Beyond reading: a codelet, a swap and a join of each vector, and the direct sums of bin 0, in
// which each product loads two operands.
inline double UnfoldCost(const Problem& problem, size_t columns) {
  const size_t direct_sums = 3 * columns * (columns / RealLanes(problem));
  return (RealCodeletCost(columns) + 2 + kTripCost) * Vectors(problem) +
         static_cast<double>(direct_sums);
}

// The weights of UnfoldArgs::sums.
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
