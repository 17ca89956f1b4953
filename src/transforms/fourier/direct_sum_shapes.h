// The folds with which a short row can go by direct sums.

#pragma once

#include <bit>
#include <vector>

#include "kernels/fft/direct_sums.h"
#include "kernels/fft/pass.h"
#include "planner/problem.h"

namespace qft::internal {

// A row waits on the stack between its steps.
inline constexpr size_t kLongestSummedRow = 512;

// The counts of columns, where 1 stands for a row that is summed whole. The sums down a column are
// no longer than those of a pass, and a power of two has better ways.
inline std::vector<size_t> DirectSumColumns(const Problem& problem) {
  std::vector<size_t> choices;
  const size_t n = problem.n;
  if (!IsFourier(problem.kind) || n > kLongestSummedRow || std::has_single_bit(n) ||
      problem.target == Target::kScalar)
    return choices;
  if (n <= kLargestDirectPrime && CanSumDirectly(problem.target, problem.scalar_bytes, n))
    choices.push_back(1);
  if (problem.kind == QFT_C2R) return choices;
  for (const size_t columns : kJoinedColumns) {
    const size_t rows = n / columns;
    if (n % columns == 0 && rows >= 2 && rows <= kLargestDirectPrime &&
        rows / 2 + 1 >= ComplexLanes(problem))
      choices.push_back(columns);
  }
  return choices;
}

}  // namespace qft::internal
