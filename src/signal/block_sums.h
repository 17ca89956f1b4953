// Sums over the frames of long signals. They are taken in blocks whose size does not depend on the
// threads, and the blocks are added in order, so neither do their bits.

#pragma once

#include <algorithm>

#include "base/workers.h"

namespace qft::internal {

struct BlockSums {
  static size_t BlockFrames(size_t fft_length, size_t grain) {
    return RoundUp(DivideUp(4 * kScalarsPerThread, fft_length), grain);
  }

  size_t groups;  // of channels, each of which has its own sums
  size_t frames, block_frames;
  size_t frame_scalars;  // in one frame of a group
  size_t doubles;        // in a group's sums
  size_t slot_doubles;   // those, and then any room that `add` needs

  // Calls add(group, first frame, frames, sums, share of the workspace) for each block, and
  // finish(group, totals) for each group. After the threads' shares, the workspace holds the totals
  // and a slot for each thread.
  template <class T, class Add, class Finish>
  void Run(const Workers& workers, void* workspace, const Add& add, const Finish& finish) const {
    const size_t blocks = DivideUp(frames, block_frames);
    auto* const totals = workers.Share<double>(workspace, workers.Threads());
    const auto sums = [&](size_t slot) { return totals + doubles + slot * slot_doubles; };
    for (size_t done = 0; done < blocks * groups; done += workers.Threads()) {
      const size_t slots = std::min(workers.Threads(), blocks * groups - done);
      const auto add_blocks = [&](size_t slot, size_t end, T* own) {
        for (; slot < end; ++slot) {
          const size_t first = (done + slot) % blocks * block_frames;
          std::fill_n(sums(slot), doubles, 0.0);
          add((done + slot) / blocks, first, std::min(block_frames, frames - first), sums(slot),
              own);
        }
      };
      workers.Divide<T>(slots, 1, std::min(block_frames, frames) * frame_scalars, workspace,
                        add_blocks);
      for (size_t slot = 0; slot < slots; ++slot) {
        const size_t block = (done + slot) % blocks;
        for (size_t k = 0; k < doubles; ++k)
          totals[k] = (block == 0 ? 0 : totals[k]) + sums(slot)[k];
        if (block + 1 == blocks) finish((done + slot) / blocks, totals);
      }
    }
  }
};

}  // namespace qft::internal
