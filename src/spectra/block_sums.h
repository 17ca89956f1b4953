// Sums over the frames of long signals, for Welch's mean and the cross spectra. The order of
// additions decides the bits of a sum, and neither the threads, the signal's layout nor a stream's
// blocks may change it.
//
// So the frames are cut in two fixed ways. A *batch* is what the lanes share out and add up at
// once, and is always at hand as one run. A *block* is several batches, which one thread adds to
// sums of its own. The blocks' sums are then added up in order.

#pragma once

#include <algorithm>

#include "base/range.h"
#include "base/workers.h"
#include "frames/frame_design.h"
#include "frames/framer.h"
#include "frames/stretches.h"

namespace qft::internal {

// The size of a batch, and of the stretches that hold the batches of some channels.
struct BatchSize {
  static constexpr size_t kMostSamples = kMostLanes * kBatchSamplesInLane;

  template <class T>
  BatchSize(const Framer<T>& framer, size_t lanes)
      : frames(Frames(framer.framing, lanes)),
        pitch(Stretches::PitchFor(framer.Span(frames), AlignedCount<T>(1))),
        most_channels(std::clamp<size_t>(kStretchScalars / pitch, 1, kChannelsAtOnce)) {}

  size_t StretchScalars(size_t channels) const { return std::min(channels, most_channels) * pitch; }

  size_t frames;
  size_t pitch;          // between the stretches
  size_t most_channels;  // that are taken at once

 private:
  static size_t Frames(const Framing& framing, size_t lanes) {
    const size_t run = LongestRunInLanes(framing.frame_length, framing.hop, BinUse::kSums);
    return run > 0 ? lanes * run : std::max<size_t>(lanes * kBatchSamplesInLane / framing.hop, 1);
  }

  // Room for eight channels with eight lanes, and for the overlap of their last frames.
  static constexpr size_t kStretchScalars = kBatchSamplesInLane * 8 * 9;
};

struct BlockSums {
  // The frames in a block: whole batches, and several times the work that repays waking a thread.
  static size_t BlockFrames(size_t fft_length, size_t batch_frames) {
    return RoundUp(DivideUp(4 * kScalarsPerThread, fft_length), batch_frames);
  }

  size_t groups;  // Channels are summed in this many groups, each with sums of its own.
  Range frames;   // counted from the start of a block
  size_t block_frames;
  size_t frame_scalars;  // in one frame of all a group's channels
  size_t doubles;        // in a group's sums
  size_t slot_doubles;   // in a slot: a group's sums, and then any room that `add` needs

  // For each block's part of the frames, calls add(group, part, sums, share of the workspace) on
  // sums that are 0, and later collect(group, part, sums). The second is called on this thread, and
  // in order. After the threads' shares, the workspace holds a slot for each thread.
  template <class T, class Add, class Collect>
  void Run(const Workers& workers, void* workspace, const Add& add, const Collect& collect) const {
    const size_t blocks = DivideUp(frames.End(), block_frames);
    const auto sums = [&](size_t slot) { return Slot(workers, workspace, slot); };
    // An item is one block of one group. Each round gives one item to each slot.
    const size_t items = blocks * groups;
    for (size_t done = 0; done < items; done += workers.Threads()) {
      const size_t slots = std::min(workers.Threads(), items - done);
      const auto group_in = [&](size_t slot) { return (done + slot) / blocks; };
      const auto part_in = [&](size_t slot) {
        return frames.Within({(done + slot) % blocks * block_frames, block_frames});
      };
      const auto add_blocks = [&](size_t slot, size_t end, T* own) {
        for (; slot < end; ++slot) {
          std::fill_n(sums(slot), doubles, 0.0);
          add(group_in(slot), part_in(slot), sums(slot), own);
        }
      };
      workers.Divide<T>(slots, 1, std::min(block_frames, frames.count) * frame_scalars, workspace,
                        add_blocks);
      for (size_t slot = 0; slot < slots; ++slot)
        collect(group_in(slot), part_in(slot), sums(slot));
    }
  }

  // Run, for all the frames of a signal. It calls finish(group, totals) for each group. The totals
  // follow the slots in the workspace.
  template <class T, class Add, class Finish>
  void RunToTotals(const Workers& workers, void* workspace, const Add& add,
                   const Finish& finish) const {
    double* const totals = Slot(workers, workspace, workers.Threads());
    Run<T>(workers, workspace, add, [&](size_t group, Range part, const double* sums) {
      for (size_t k = 0; k < doubles; ++k) totals[k] = (part.first == 0 ? 0 : totals[k]) + sums[k];
      if (part.End() == frames.End()) finish(group, totals);
    });
  }

  double* Slot(const Workers& workers, void* workspace, size_t slot) const {
    return workers.Share<double>(workspace, workers.Threads()) + slot * slot_doubles;
  }
};

}  // namespace qft::internal
