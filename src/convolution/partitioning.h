// How a convolver cuts up its responses.
//
// Long blocks convolve cheaply, but a block cannot be transformed before its last sample has come.
// So the early taps go in short blocks, and the later ones, whose result is needed later, in longer
// blocks. The partitions of one size form a level. Time passes in ticks of the shortest block.
//
// With no latency allowed, the first tick's worth of taps is a direct filter, the head:
//
//   taps   0     64              1024              8192                  96,000
//          | head | 15 x 64       | 14 x 512        | 22 x 4096           |

#pragma once

#include <cstddef>
#include <vector>

namespace qft::internal {

// A direct filter of this many taps costs about as much as one more level.
inline constexpr size_t kMostHeadTaps = 64;

struct LevelShape {
  size_t block;  // the samples in a block of input, and the taps in a partition
  size_t first_tap;
  size_t partitions;
  // The samples from the end of a block of input until the level's result for it starts to sound.
  // The first level has none. Each later level has a whole block's time to do its work in.
  size_t delay;

  // How far past the present the level may have written its output.
  size_t Reach() const { return delay + block; }

  // Those of the partitions that a response of `taps` has any taps in.
  size_t PartitionsFor(size_t taps) const;
};

struct Partitioning {
  size_t latency;    // the samples by which the whole response sounds late
  size_t tick;       // in samples
  size_t head_taps;  // rounded up to what the filter's kernel takes
  std::vector<LevelShape> levels;

  // The samples of each input that must be kept: a power of two.
  size_t InputSamples() const;
};

// For responses of up to `taps`.
Partitioning Partition(size_t taps, size_t max_latency);

}  // namespace qft::internal
