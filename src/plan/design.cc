// The planner's first decisions: the target, the family of recipe, and whether to copy to rows.

#include "plan/design.h"

#include <bit>
#include <span>

#include "plan/factoring.h"
#include "plan/table.h"

namespace qft::internal {

namespace {

// A named algorithm moves to narrower vectors before one tile takes more memory than this.
constexpr size_t kLargestTileBytes = size_t{256} << 20;

bool TakesAnyLayout(Strategy strategy) {
  return strategy == Strategy::kWholeQft || strategy == Strategy::kAcross ||
         strategy == Strategy::kRealAcross || strategy == Strategy::kFourStep;
}

Recipe DesignAnyLayoutOrRows(const Problem& problem) {
  if (problem.IsPartial()) return DesignPartial(problem);
  if (problem.algorithm != QFT_ALGORITHM_AUTO) return DesignWholeQft(problem);
  return Problem::IsFourier(problem.kind) ? DesignFourier(problem) : DesignTrigonometric(problem);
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
    group = std::max(group, kAlignmentBytes / (problem.scalar_bytes *
                                               (Problem::IsComplex(problem.kind) ? 2 : 1)));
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
  if (HasShuffledChannels(problem)) staged.group = std::max(staged.group, problem.typical_count);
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
  Recipe best = Solve(problem);
  const bool few = HasFewSignals(problem);
  const bool across = RunsAcrossSignals(best);
  for (const Target target : std::span(targets).subspan(1)) {
    if (target == Target::kScalar) break;
    problem.target = target;
    // A signal too short to fold on the widest vectors may fill narrower ones, and so may channels
    // too few for their real lanes.
    const bool may_fold = few && (across || best.strategy == Strategy::kHalfLength);
    const bool may_fill =
        best.strategy == Strategy::kAcross && problem.typical_count == RealLanes(problem);
    if (!may_fold && !may_fill) continue;
    Recipe narrower = Solve(problem);
    if (narrower.strategy == Strategy::kRealFolded ||
        (may_fill && narrower.strategy == Strategy::kRealAcross) ||
        (few && across && !RunsAcrossSignals(narrower)))
      return narrower;
  }
  return best;
}

}  // namespace qft::internal
