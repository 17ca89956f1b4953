// The search for the cheapest recipe, over a table of strategies and a list of targets.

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

  Design Choose(Problem job) const;

  // On the problem's own target, with no steps. A plain transform of rows always has a recipe.
  std::optional<Recipe> Solve(const Problem& problem) const;

  // On the cheapest of the targets from the problem's on; or of those that round as it does.
  std::optional<Recipe> SolveOnAnyTarget(Problem problem, bool same_rounding = false) const;

 private:
  std::span<const Strategy* const> strategies_;
  std::vector<Target> targets_;
};

// A line for each recipe, indented by depth, and for each end that has steps.
std::string Describe(const Design& design);

}  // namespace qft::internal
