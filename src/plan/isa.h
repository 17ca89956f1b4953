// The public instruction sets, and the kernel targets behind them.

#pragma once

#include <vector>

#include "kernels/simd/target.h"
#include "qft/base.h"

namespace qft::internal {

constexpr qft_isa IsaOf(Target target) {
  return static_cast<qft_isa>(static_cast<int>(target) + 1);
}
static_assert(IsaOf(Target::kScalar) == QFT_ISA_SCALAR && IsaOf(Target::kNeon) == QFT_ISA_NEON);

// The targets that a plan may use, the widest first: all that run here, or the one that is forced.
std::vector<Target> AllowedTargets(qft_isa isa);

}  // namespace qft::internal
