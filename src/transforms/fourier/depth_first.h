// The order in which passes visit a tile. While the tile fits the first-level cache, each pass runs
// over all of it. A larger tile is taken block by block, and each block gets all its passes while
// it is in the cache.

#pragma once

#include <cstddef>
#include <span>

#include "planner/costs.h"

namespace qft::internal {

// Calls run(pass, data, cells) until every pass has covered `cells` cells. Forwards, a pass runs on
// a block after the passes before it in the list, and backwards ahead of them. A Pass has the
// member `block`, the cells that it joins into one transform.
template <class Pass, class T, class Run>
void DepthFirst(std::span<const Pass> passes, bool forward, T* data, size_t cells,
                size_t cell_scalars, const Run& run) {
  const Pass& pass = passes.back();
  if (passes.size() == 1) {
    run(pass, data, cells);
    return;
  }
  const size_t step = cells * cell_scalars * sizeof(T) > kL1Bytes ? pass.block : cells;
  for (T* const end = data + cells * cell_scalars; data != end; data += step * cell_scalars) {
    if (!forward) run(pass, data, step);
    DepthFirst(passes.first(passes.size() - 1), forward, data, step, cell_scalars, run);
    if (forward) run(pass, data, step);
  }
}

}  // namespace qft::internal
