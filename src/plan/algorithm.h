// The named algorithms: what each is, what it can do and how accurate it is.

#pragma once

#include "algorithms/variant.h"
#include "kernels/whole_qft.h"
#include "plan/problem.h"

namespace qft::internal {

// The QFT that runs when the whole recursion does; for the default, that of its codelets.
Variant VariantOf(qft_algorithm algorithm);

Kind KernelKind(qft_kind kind);

// Throws, saying what it does have, if the algorithm lacks the problem's kind, length, precision or
// memory mode.
void RequireSupported(const Problem& problem);

// The relative L2 error on noise.
double ExpectedError(const Problem& problem);

// Where a plan in scrambled order leaves output scalar `index`.
size_t ScrambledPosition(const Problem& problem, size_t index);

}  // namespace qft::internal
