// Checks what a caller asks for, and states it as a problem for the planner.
//
// Plans, arrays, spectra and streams all start here, so that one fault has one message everywhere.
// Each function throws a Failure that names the faulty value and says what would be accepted.

#pragma once

#include <vector>

#include "kernels/simd/target.h"
#include "planner/planner.h"
#include "qft/base.h"
#include "qft/plan.h"

namespace qft::internal {

// Throws if the precision is unknown, or was left out of this build.
size_t ScalarBytes(qft_precision precision);

// Throws also for fixed point. `who` names the feature that lacks it, for the message.
void RequireFloating(qft_precision precision, const char* who);

// Throws if the options say more than how to run: on which instruction set, on which threads and in
// which floating-point modes. `also_taken` ends the message, if the caller has handled others.
void RequireOnlyRunOptions(const qft_options& options, const char* also_taken = "");

// The same, but the options may also give the layouts of the input and the output.
void RequireOnlyRunOptionsAndLayouts(const qft_options& options);

// Throws unless the reserved field of some options is 0.
void RequireNoReserved(int reserved);

// Throws if the options ask for split_complex where that kind of transform cannot have it.
void RequireSplitSuits(qft_kind kind, const qft_options& options);

// The problem with its kind, length, scale, packing and choice of bins. The caller adds the layouts
// and any other needs, and DesignChecked the rest.
Problem Pose(qft_kind kind, qft_precision precision, size_t n, const qft_options& options);

// Plans the job, with the options' algorithm, memory mode, typical count and instruction set.
Design DesignChecked(Problem job, const qft_options& options);

// The targets that a plan may use, with the widest first. For QFT_ISA_AUTO they are all that run
// here, and for any other value they are that one alone.
std::vector<Target> AllowedTargets(qft_isa isa, size_t scalar_bytes);

template <class T>
Target WidestTarget(const qft_options& options) {
  return AllowedTargets(options.isa, sizeof(T)).front();
}

}  // namespace qft::internal
