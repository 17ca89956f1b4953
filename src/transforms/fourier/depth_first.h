// The order in which passes visit a tile.

#pragma once

#include <cstddef>
#include <span>

#include "planner/costs.h"

namespace qft::internal {

// Calls run(pass, data, cells) so that each pass covers `cells` cells, after the passes before it
// or backwards before them. Beyond the first-level cache, each block is finished while it is in
// there. A pass has `block`, the cells that it joins into one transform.
template <class Pass, class T, class Run>
void DepthFirst(std::span<const Pass> passes, bool forward, T* data, size_t cells,
                size_t cell_scalars, const Run& run) {
  const Pass& pass = passes.back();
  if (passes.size() == 1) return run(pass, data, cells);
  const size_t step = cells * cell_scalars * sizeof(T) > kL1Bytes ? pass.block : cells;
  for (T* const end = data + cells * cell_scalars; data != end; data += step * cell_scalars) {
    if (!forward) run(pass, data, step);
    DepthFirst(passes.first(passes.size() - 1), forward, data, step, cell_scalars, run);
    if (forward) run(pass, data, step);
  }
}

}  // namespace qft::internal
