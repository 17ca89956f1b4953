// The planner's parts: fixed rules from length, layout, lane count and typical count. It times
// nothing.

#pragma once

#include <algorithm>

#include "kernels/move/restride.h"
#include "planner/machine.h"
#include "planner/recipe.h"

namespace qft::internal {

// Beyond this period the whole QFT's error on noise passes the default's limit. At this one, a
// single signal's now and then does.
inline constexpr size_t kLongestAccurateQft = 32;

// Any problem, on its own target and in its own layouts.
Recipe Solve(const Problem& problem);

// A whole r2c, c2r or c2c with the default algorithm. The recipe may be for rows only.
Recipe DesignFourier(const Problem& problem);

// The column counts with which a real row can be unfolded, and the cost of that beyond its source.
std::vector<size_t> UnfoldColumns(const Problem& problem);
double UnfoldCost(const Problem& problem, size_t columns);

// A partial spectrum of rows.
Recipe DesignPartial(const Problem& problem);

// A DCT, DST or MDCT. The recipe may be for rows only.
Recipe DesignTrigonometric(const Problem& problem);

Recipe DesignWholeQft(const Problem& problem);

// A recipe that runs `part` between steps along rows, which cost `cost` per vector of input.
Recipe Wrap(Strategy strategy, const Problem& problem, const Recipe& part, double cost);

// Signals per tile: whole vectors, enough to amortise the calls and to use whole cache lines of
// interleaved channels.
size_t TileGroup(const Problem& problem, size_t lanes);

// Signals per step, for a strategy that works along each.
inline size_t RowGroup(const Problem& problem) {
  return std::max<size_t>(kGroupBytes / (problem.WholeInputScalars() * problem.scalar_bytes), 1);
}

inline size_t RealLanes(const Problem& problem) {
  return RealLanes(problem.target, problem.scalar_bytes);
}

inline size_t ComplexLanes(const Problem& problem) {
  return ComplexLanes(problem.target, problem.scalar_bytes);
}

// For the strategies that keep a real signal in one lane.
inline size_t SignalsPerVector(const Problem& problem) {
  return IsComplex(problem.kind) ? ComplexLanes(problem) : RealLanes(problem);
}

// Whether most lanes of a vector would stay empty across signals.
inline bool HasFewSignals(const Problem& problem) {
  return problem.typical_count != 0 && 2 * problem.typical_count <= ComplexLanes(problem);
}

// Whether its interleaved channels would leave many lanes empty, and can all be copied to rows at
// once.
inline bool HasFewChannels(const Problem& problem) {
  const size_t count = problem.typical_count;
  const size_t bytes = problem.WholeInputScalars() * problem.scalar_bytes;
  if (!problem.HasChannels() || count < 2) return false;
  if (count <= kMostShuffledChannels) return bytes <= kLongestFoldBytes;
  return count < 4 * ComplexLanes(problem) && count % ComplexLanes(problem) != 0 &&
         count * bytes <= kLargestStagedBytes;
}

// The vectors that a signal's whole input fills.
inline double Vectors(const Problem& problem) {
  return static_cast<double>(problem.WholeInputScalars()) /
         static_cast<double>(2 * ComplexLanes(problem));
}

}  // namespace qft::internal
