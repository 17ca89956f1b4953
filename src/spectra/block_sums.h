// Sums over the frames of long signals, for Welch's mean and the cross spectra. The order of
// additions decides the bits of a sum, and the number of threads must not. So the frames are cut
// into blocks of a fixed size, each thread sums whole blocks, and the blocks' sums are added up in
// order.

#pragma once

#include <algorithm>

#include "base/workers.h"

namespace qft::internal {

struct BlockSums {
  // The frames in a block: whole grains, and several times the work that repays waking a thread.
  static size_t BlockFrames(size_t fft_length, size_t grain) {
    return RoundUp(DivideUp(4 * kScalarsPerThread, fft_length), grain);
  }

  size_t groups;  // Channels are summed in this many groups, each with sums of its own.
  size_t frames;  // in the signal
  size_t block_frames;
  size_t frame_scalars;  // in one frame of all a group's channels
  size_t doubles;        // in a group's sums
  size_t slot_doubles;   // in a slot: a group's sums, and then any room that `add` needs

  // Calls add(group, first frame, frames, sums, share of the workspace) for each block, and
  // finish(group, totals) for each group. After the threads' shares, the workspace holds the totals
  // and a slot for each thread.
  template <class T, class Add, class Finish>
  void Run(const Workers& workers, void* workspace, const Add& add, const Finish& finish) const {
    const size_t blocks = DivideUp(frames, block_frames);
    auto* const totals = workers.Share<double>(workspace, workers.Threads());
    const auto sums = [&](size_t slot) { return totals + doubles + slot * slot_doubles; };
    // An item is one block of one group. Each round gives one item to each slot.
    const size_t items = blocks * groups;
    for (size_t done = 0; done < items; done += workers.Threads()) {
      const size_t slots = std::min(workers.Threads(), items - done);
      const auto group_in = [&](size_t slot) { return (done + slot) / blocks; };
      const auto block_in = [&](size_t slot) { return (done + slot) % blocks; };
      const auto add_blocks = [&](size_t slot, size_t end, T* own) {
        for (; slot < end; ++slot) {
          const size_t first = block_in(slot) * block_frames;
          std::fill_n(sums(slot), doubles, 0.0);
          add(group_in(slot), first, std::min(block_frames, frames - first), sums(slot), own);
        }
      };
      workers.Divide<T>(slots, 1, std::min(block_frames, frames) * frame_scalars, workspace,
                        add_blocks);
      for (size_t slot = 0; slot < slots; ++slot) {
        const size_t block = block_in(slot);
        for (size_t k = 0; k < doubles; ++k)
          totals[k] = (block == 0 ? 0 : totals[k]) + sums(slot)[k];
        if (block + 1 == blocks) finish(group_in(slot), totals);
      }
    }
  }
};

}  // namespace qft::internal
