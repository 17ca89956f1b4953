// What the strategies share that end in an unfolding step, real or complex: the shapes that it
// allows, its cost, and its tables.

#pragma once

#include "kernels/fft/complex_unfold.h"
#include "kernels/fft/real_pass.h"
#include "kernels/fft/unfold.h"
#include "transforms/strategies.h"

namespace qft::internal {

// The unfolding's long chain of operations has nothing to overlap at the end of a signal.
inline constexpr double kUnfoldLatencyCost = 30;

// The column counts with which a real row can be unfolded.
inline std::vector<size_t> UnfoldColumns(const Problem& problem) {
  std::vector<size_t> choices;
  if (problem.kind > QFT_C2R || problem.n * problem.scalar_bytes > kLongestFoldBytes)
    return choices;
  for (const size_t columns : kUnfoldColumns) {
    if (CanUnfold(problem.target, problem.scalar_bytes, columns, problem.matches_lanes) &&
        problem.n % columns == 0 && problem.n / columns >= FewestRows(RealLanes(problem), columns))
      choices.push_back(columns);
  }
  return choices;
}

// The column counts with which a complex row can be unfolded.
inline std::vector<size_t> ComplexUnfoldColumns(const Problem& problem) {
  std::vector<size_t> choices;
  if (!IsComplex(problem.kind) || problem.SignalBytes() > kLongestFoldBytes) return choices;
  for (const size_t columns : kComplexUnfoldColumns) {
    if (CanUnfoldComplex(problem.target, problem.scalar_bytes, columns) &&
        problem.n % columns == 0 && HalfOfRows(problem.n / columns) >= ComplexLanes(problem))
      choices.push_back(columns);
  }
  return choices;
}

// The vectors that the unfolding step reads, in whole blocks of bins.
inline double UnfoldedVectors(const Problem& problem, size_t columns) {
  const size_t lanes = RealLanes(problem);
  return static_cast<double>(DivideUp(problem.n / columns / 2, lanes / 2) *
                             RoundUp(columns, lanes));
}

// The cost of the unfolding step, apart from its reader: a codelet, a swap and a join for each
// vector, and the direct sums of k = 0, in which each product loads two operands.
inline double UnfoldCost(const Problem& problem, size_t columns) {
  const size_t direct_sums =
      (HasFma(problem.target) ? 3 : 5) * columns * DivideUp(columns, RealLanes(problem));
  // Without FMA, the arithmetic hides the spills of all but a few temporaries.
  const double spills =
      SpillCost(HasFma(problem.target) ? 3 * columns / 2 : columns + 3, problem.target);
  // It writes a row of bins for each pair of columns, while it reads the strips.
  const double crowding = CrowdingCost(columns / 2 + DivideUp(columns, RealLanes(problem)),
                                       2 * problem.SignalBytes() / columns);
  const double per_vector = RealCodeletCost(columns) + 2 + kTripCost + spills + crowding;
  return per_vector * UnfoldedVectors(problem, columns) / LaneWaste(columns, RealLanes(problem)) +
         static_cast<double>(direct_sums);
}

// The twiddle of bin k of a column, without the direction's sign. The kernel reads a real bin as
// both parts of a value, and one beyond it with its parts exchanged, which this makes up for.
inline CosSin UnfoldRoot(const UnitRoots& roots, size_t rows, size_t k, size_t column) {
  const CosSin root = roots(k * column);
  if (k == 0 || 2 * k == rows) return {(root.cos - root.sin) / 2, (root.cos + root.sin) / 2};
  if (2 * k > rows) return {-root.sin, root.cos};
  return root;
}

// See ComplexUnfoldArgs::twiddles.
template <class T>
Table<T> ComplexUnfoldTwiddles(const Problem& problem, size_t columns) {
  const size_t rows = problem.n / columns;
  const ColumnLanes places(2 * columns, RealLanes(problem));
  const UnitRoots roots(problem.n);
  Table<T> twiddles;
  twiddles.reserve((HalfOfRows(rows) + 1) * places.cell);
  for (size_t k = 0; k <= HalfOfRows(rows); ++k) {
    for (size_t lane = 0; lane < places.cell; lane += 2)
      AppendComplex(twiddles, UnfoldRoot(roots, rows, k, places.ColumnOf(lane) / 2), -1,
                    problem.scale);
  }
  return twiddles;
}

// The weights of UnfoldArgs::sums.
template <class T>
Table<T> UnfoldSums(const Problem& problem, size_t columns) {
  const bool forward = problem.kind == QFT_R2C;
  const UnitRoots roots(columns);
  const ColumnLanes lanes(columns, RealLanes(problem));
  Table<T> sums(columns * lanes.cell);
  for (size_t input = 0; input < columns; ++input) {
    for (size_t lane = 0; lane < lanes.cell; ++lane) {
      const size_t column = forward ? input : lanes.ColumnOf(lane);
      // The parts are DC, Nyquist, and then the real and the imaginary part of each bin between.
      // With odd columns there is no Nyquist, and the way back skips its place.
      const size_t skipped = input > 0 ? columns % 2 : 0;
      const size_t part = forward ? lane : input + skipped;
      const bool is_nyquist = part == 1;
      const size_t bin = is_nyquist ? columns / 2 : part / 2;
      const CosSin root = roots(column * bin);
      const long double weight = part % 2 == 0 || is_nyquist ? root.cos : -root.sin;
      const bool stands_for_conjugate = !forward && part >= 2;
      sums[input * lanes.cell + lane] =
          static_cast<T>(weight * problem.scale * (stands_for_conjugate ? 2 : 1));
    }
  }
  return sums;
}

}  // namespace qft::internal
