// A problem's two ends, in the terms of the kernels that fuse them.

#pragma once

#include "kernels/fft/bins.h"
#include "planner/problem.h"

namespace qft::internal {

// Whether its samples, and its range of bins, each fill a vector.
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
  return {problem.IsPacked(), problem.sink.bins.first, problem.sink.bins.count};
}

}  // namespace qft::internal
