// The public instruction sets, and the kernel targets behind them.

#pragma once

#include <vector>

#include "kernels/simd/target.h"
#include "qft/base.h"

namespace qft::internal {

// The targets that a plan may use, the widest first: all that run here, or the one that is forced.
std::vector<Target> AllowedTargets(qft_isa isa);

}  // namespace qft::internal
