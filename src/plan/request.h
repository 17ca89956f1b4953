// Checks what a caller asks for, and states it as a problem. Everything here throws a Failure.

#pragma once

#include "planner/recipe.h"
#include "qft/plan.h"

namespace qft::internal {

size_t ScalarBytes(qft_precision precision);

// `who` has no fixed point.
void RequireFloating(qft_precision precision, const char* who);

// All but the layouts, the algorithm and the target.
Problem Pose(qft_kind kind, qft_precision precision, size_t n, const qft_options& options);

// Plans the problem with the options' algorithm, memory mode, hint and instruction set.
Recipe DesignChecked(Problem problem, const qft_options& options);

}  // namespace qft::internal
