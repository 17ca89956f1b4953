// A problem's source and sink, in the terms of the kernels that fuse them into their own loads and
// stores.

#pragma once

#include "kernels/fft/bins.h"
#include "planner/problem.h"

namespace qft::internal {

// Whether a kernel can pad the input and crop the output by cutting vectors short. For that, the
// given samples must fill a vector, and so must the wanted bins, which must be a range.
inline bool CanCutVectors(const Problem& problem) {
  const Bins& bins = problem.sink.bins;
  return problem.InputScalars() >= RealLanes(problem) &&
         (bins.count == 0 || (bins.list.empty() && 2 * bins.count >= RealLanes(problem)));
}

inline Writing WritingOf(const Problem& problem) {
  if (problem.GivesPowers()) return Writing::kPowers;
  return problem.sink.bins.count != 0 ? Writing::kSomeBins : Writing::kBins;
}

inline BinPlaces PlacesOf(const Problem& problem) {
  return {.packed = problem.IsPacked(),
          .first = problem.sink.bins.first,
          .count = problem.sink.bins.count};
}

}  // namespace qft::internal
