// The search has three loops, one inside the other. Choose tries each way to divide a job's needs
// between the transform and the steps around it. SolveOnAnyTarget tries each target, from the
// widest down. Solve asks each strategy, and a strategy may call the planner again for its parts.

#include "planner/planner.h"

#include <cmath>

#include "base/failure.h"
#include "base/system/compiler.h"
#include "planner/costs.h"

namespace qft::internal {

namespace {

// A recipe's cost in a unit that is the same for every target.
double Price(const Recipe& recipe) { return recipe.cost * OperationCost(recipe.problem.target); }

// Whether the problem leaves no lane empty, so that narrower vectors have nothing to gain.
bool FillsEveryVector(const Problem& problem) {
  const size_t lanes = RealLanes(problem);
  return problem.n % (lanes * lanes) == 0 &&
         (problem.IsRows() || problem.typical_count % lanes == 0);
}

// The radices as "4 x 8 x 2", after `heading`; or nothing if there are none.
std::string DescribeRadices(const char* heading, const Radices& radices) {
  std::string text;
  for (const size_t radix : radices) text += Text(text.empty() ? heading : " x ", radix);
  return text;
}

// A line for the recipe, and the lines of its parts. It names a target that differs from `outer`.
QFT_COLD std::string Lines(const Recipe& recipe, size_t depth, Target outer) {
  const Problem& problem = recipe.problem;
  std::string text = Text(std::string(2 * depth, ' '), qft_kind_name(problem.kind), " ", problem.n);
  if (problem.target != outer) text += Text(" on ", qft_isa_name(IsaOf(problem.target)));
  text += Text(": ", recipe.strategy->name);
  constexpr const char* kModes[] = {"", ", no table", ", natural order", ", scrambled order"};
  if (problem.algorithm != QFT_ALGORITHM_AUTO)
    text += Text(" (", qft_algorithm_name(problem.algorithm), kModes[problem.memory], ")");
  text += DescribeRadices(", QFTs of ", recipe.column_radices);
  text +=
      DescribeRadices(recipe.column_radices.empty() ? ", QFTs of " : ", then ", recipe.row_radices);
  if (problem.IsPacked()) text += ", packed";
  if (problem.sink.bins.count != 0) text += Text(", cropped to ", problem.sink.bins.count, " bins");
  text += recipe.lanes > 1 ? Text(", ", recipe.lanes, " signals to a vector\n") : "\n";
  for (const Recipe& part : recipe.parts) text += Lines(part, depth + 1, problem.target);
  return text;
}

}  // namespace

std::optional<Recipe> Planner::Solve(const Problem& problem) const {
  const Needs needs = NeedsOf(problem);
  std::optional<Recipe> best;
  for (const Strategy* strategy : strategies_) {
    if ((needs & ~strategy->fuses) == 0) KeepCheaper(best, strategy->propose(problem, *this));
    if (best && best->unbeaten) break;
  }
  return best;
}

std::optional<Recipe> Planner::SolveOnAnyTarget(Problem problem, bool same_rounding) const {
  const Target widest = problem.target;
  std::optional<Recipe> best;
  for (auto target = std::ranges::find(targets_, widest); target != targets_.end(); ++target) {
    if (same_rounding && HasFma(*target) != HasFma(widest)) break;
    problem.target = *target;
    std::optional<Recipe> recipe = Solve(problem);
    const bool gains = recipe && (!best || Price(*recipe) < Price(*best));
    if (gains) best = std::move(recipe);
    // The default stops once narrower vectors are unlikely to help. A named algorithm tries all.
    const bool wide_enough = FillsEveryVector(problem) || (!gains && problem.IsRows());
    if (best && problem.algorithm == QFT_ALGORITHM_AUTO && wide_enough) break;
  }
  return best;
}

Design Planner::Choose(Problem job) const {
  job.target = targets_.front();
  // A recipe for other layouts serves any count, and a hint would only change the bits.
  if (!job.HasChannels()) job.typical_count = 0;
  Design design{.job = job, .recipe = {}};
  double least = HUGE_VAL;
  for (const Problem& remainder : Remainders(job)) {
    std::optional<Recipe> recipe = SolveOnAnyTarget(remainder);
    if (!recipe) continue;
    const double price =
        Price(*recipe) + StepsCost(job, recipe->problem) * OperationCost(job.target);
    if (price >= least) continue;
    least = price;
    design.recipe = std::move(*recipe);
  }
  if (design.recipe.strategy == nullptr) return design;
  // The ends of a sink are fused only after the choice, so that powers are those of the job's
  // complex bins.
  const Needs fusable = NeedsOf(job) & design.recipe.strategy->fuses;
  const bool fuses_powers = (fusable & kPowers) != 0 && (job.kind == QFT_R2C || job.matches_lanes);
  if (fuses_powers || (fusable & kCentre) != 0) {
    Problem fused = design.recipe.problem;
    if (fuses_powers) fused.sink.kind = QFT_SPECTRUM_POWER;
    fused.sink.centred = (fusable & kCentre) != 0;
    design.recipe = design.recipe.strategy->propose(fused, *this).value_or(design.recipe);
  }
  return design;
}

std::string Describe(const Design& design) {
  const Problem& solved = design.recipe.problem;
  const char* const floating = solved.scalar_bytes == sizeof(float) ? "float" : "double";
  return Text(solved.fixed_point ? Text("Q", 8 * solved.scalar_bytes - 1) : floating, " on ",
              qft_isa_name(IsaOf(solved.target)), "\n", Lines(design.recipe, 0, solved.target),
              DescribeSteps(design.job, solved));
}

}  // namespace qft::internal
