// Checks what a caller asks for, and states it as a problem. Everything here throws a Failure.

#pragma once

#include <vector>

#include "kernels/simd/target.h"
#include "planner/planner.h"
#include "qft/base.h"
#include "qft/plan.h"

namespace qft::internal {

size_t ScalarBytes(qft_precision precision);

// `who` has no fixed point.
void RequireFloating(qft_precision precision, const char* who);

// Throws if the options say more than how to run: where, on which threads and in which modes.
void RequireOnlyRunOptions(const qft_options& options, const char* also_taken = "");

// All but the layouts, the algorithm and the target.
Problem Pose(qft_kind kind, qft_precision precision, size_t n, const qft_options& options);

// Plans the job with the options' algorithm, memory mode, hint and instruction set.
Design DesignChecked(Problem job, const qft_options& options);

// The targets that a plan may use, the widest first: all that run here, or the one that is forced.
std::vector<Target> AllowedTargets(qft_isa isa, size_t scalar_bytes);

template <class T>
Target WidestTarget(const qft_options& options) {
  return AllowedTargets(options.isa, sizeof(T)).front();
}

}  // namespace qft::internal
