// The search for the cheapest recipe, over a table of strategies and a list of targets. The planner
// knows no strategy by name, builds nothing and times nothing, so the same job always gets the same
// recipe.

#pragma once

#include <span>

#include "planner/recipe.h"

namespace qft::internal {

// A whole job: the recipe of its transform, which leaves the rest to its source and its sink.
struct Design {
  Problem job;  // on the widest target, where those steps run
  Recipe recipe;
};

class Planner {
 public:
  // The widest target comes first.
  Planner(std::span<const Strategy* const> strategies, std::vector<Target> targets)
      : strategies_(strategies), targets_(std::move(targets)) {}

  // A planner for the same targets that knows only these strategies.
  Planner Among(std::span<const Strategy* const> strategies) const {
    return {strategies, targets_};
  }

  // The cheapest design for a whole job. Only a job that must match lanes may have none, and its
  // recipe then has no strategy.
  Design Choose(Problem job) const;

  // The cheapest recipe on the problem's own target, with no steps around it. A plain transform of
  // rows always has a recipe.
  std::optional<Recipe> Solve(const Problem& problem) const;

  // The cheapest recipe on the problem's target or a narrower one. With `same_rounding`, only the
  // targets that round as the problem's does are tried.
  std::optional<Recipe> SolveOnAnyTarget(Problem problem, bool same_rounding = false) const;

 private:
  std::span<const Strategy* const> strategies_;
  std::vector<Target> targets_;
};

// A line for each recipe, indented by depth, and for each end that has steps.
std::string Describe(const Design& design);

}  // namespace qft::internal
