// The recipes that a planner could reasonably choose for a transform of rows. The planner itself
// keeps only the cheapest, so these are listed apart from it, and with no regard to their costs.

#pragma once

#include <vector>

#include "planner/planner.h"

namespace qft::internal {

// The planner's choice comes first. Then come each strategy's own, and every shape of the folds.
std::vector<Design> Candidates(const Problem& job);

}  // namespace qft::internal
