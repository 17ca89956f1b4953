// The planner's first decisions: the target, the family of recipe, and whether to copy to rows.

#include "planner/design.h"

#include <bit>
#include <optional>
#include <span>

#include "base/table.h"
#include "planner/factoring.h"

namespace qft::internal {

namespace {

// A named algorithm moves to narrower vectors before one tile takes more memory than this.
constexpr size_t kLargestTileBytes = size_t{256} << 20;

// One signal with fewer scalars than this is done before vectors could be set up for it.
constexpr size_t kShortestVectorised = 32;

bool TakesAnyLayout(Strategy strategy) {
  return strategy == Strategy::kWholeQft || strategy == Strategy::kAcross ||
         strategy == Strategy::kRealAcross || strategy == Strategy::kFourStep;
}

Recipe DesignAnyLayoutOrRows(const Problem& problem) {
  if (problem.IsPartial()) return DesignPartial(problem);
  if (problem.algorithm != QFT_ALGORITHM_AUTO) return DesignWholeQft(problem);
  return IsFourier(problem.kind) ? DesignFourier(problem) : DesignTrigonometric(problem);
}

// Signals too few for the widest vectors may fill narrower ones.
bool FillsItsLanes(const Recipe& narrower) {
  const Problem& problem = narrower.problem;
  if (problem.target == Target::kScalar && problem.WholeInputScalars() >= kShortestVectorised)
    return false;
  return narrower.strategy == Strategy::kRealAcross ||
         (narrower.strategy == Strategy::kOneTrip &&
          problem.typical_count % SignalsPerVector(problem) == 0);
}

// And a signal too short to fold on the widest vectors may fold on narrower ones.
bool FoldsBetter(const Recipe& narrower, const Recipe& widest) {
  if (narrower.problem.target == Target::kScalar || !HasFewSignals(widest.problem)) return false;
  return narrower.strategy == Strategy::kRealFolded ||
         (RunsAcrossSignals(widest) && !RunsAcrossSignals(narrower));
}

}  // namespace

bool RunsAcrossSignals(const Recipe& recipe) {
  if (!recipe.parts.empty()) return RunsAcrossSignals(recipe.parts.front());
  return recipe.strategy == Strategy::kWholeQft || recipe.strategy == Strategy::kOneTrip ||
         recipe.strategy == Strategy::kAcross || recipe.strategy == Strategy::kRealAcross;
}

size_t TileGroup(const Problem& problem, size_t lanes) {
  const size_t signal_bytes = problem.InputScalars() * problem.scalar_bytes;
  size_t group = std::bit_floor(kGroupBytes / signal_bytes);
  if (problem.HasChannels()) {
    group = std::max(group,
                     kAlignmentBytes / (problem.scalar_bytes * (IsComplex(problem.kind) ? 2 : 1)));
    while (group * signal_bytes > kL2WorkingBytes) group /= 2;
  }
  return RoundUp(std::max<size_t>(group, 1), lanes);
}

Recipe DesignWholeQft(const Problem& problem) {
  const double per_vector =
      2 * (kTripCost + 4) + 1.5 * static_cast<double>(std::bit_width(problem.n));
  return {.strategy = Strategy::kWholeQft,
          .problem = problem,
          .group = TileGroup(problem, RealLanes(problem)),
          .cost = per_vector * Vectors(problem)};
}

Recipe Wrap(Strategy strategy, const Problem& problem, const Recipe& part, double cost) {
  return {.strategy = strategy,
          .problem = problem,
          .group = part.group,
          .parts = {part},
          .cost = part.cost + cost * Vectors(problem)};
}

Recipe Solve(const Problem& problem) {
  Recipe recipe = DesignAnyLayoutOrRows(problem);
  if (TakesAnyLayout(recipe.strategy) || problem.IsRows()) return recipe;
  Recipe staged = Wrap(Strategy::kStaged, problem, recipe, 4 * kTripCost);
  // Interleaved channels are copied in vectors if a group has all of them, or a vector's worth.
  const size_t vector_bytes =
      RealLanes(problem) * problem.WholeInputScalars() * problem.scalar_bytes;
  if (HasFewChannels(problem)) {
    staged.group = std::max(staged.group, problem.typical_count);
  } else if (problem.HasChannels() && vector_bytes <= kLargestStagedBytes) {
    staged.group = RoundUp(staged.group, RealLanes(problem));
  }
  return staged;
}

Recipe Design(Problem problem, const std::vector<Target>& targets) {
  problem.target = targets.front();
  if (problem.fixed_point) return {Strategy::kFixedPoint, problem, ComplexLanes(problem)};
  if (problem.WorksInBuffer()) return {Strategy::kInPlaceQft, problem, RealLanes(problem)};
  if (problem.algorithm != QFT_ALGORITHM_AUTO) {
    for (const Target target : targets) {
      problem.target = target;
      if (problem.WholeInputScalars() * problem.scalar_bytes *
              RealLanes(target, problem.scalar_bytes) <=
          kLargestTileBytes)
        break;
    }
    return Solve(problem);
  }
  Recipe widest = Solve(problem);
  if (problem.typical_count == 0 || problem.typical_count >= RealLanes(problem)) return widest;
  if (!RunsAcrossSignals(widest) && widest.strategy != Strategy::kHalfLength) return widest;
  std::optional<Recipe> folded;
  for (const Target target : std::span(targets).subspan(1)) {
    problem.target = target;
    Recipe narrower = Solve(problem);
    if (FillsItsLanes(narrower)) return narrower;
    if (!folded && FoldsBetter(narrower, widest)) folded = narrower;
  }
  return folded.value_or(widest);
}

}  // namespace qft::internal
