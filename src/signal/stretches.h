// Room for a stretch of each of several channels.

#pragma once

#include <algorithm>
#include <cstddef>

#include "kernels/move/restride.h"

namespace qft::internal {

// Memory in which interleaved channels lie as rows, a stretch of each at a time. It takes several
// channels at once, so that they come apart in vectors and each cache line is read once.
class Stretches {
 public:
  // One channel has room for `longest` scalars, and each of several for `shortest`.
  Stretches(size_t shortest, size_t longest, size_t line_scalars,
            size_t most_channels = kChannelsAtOnce)
      : longest_(RoundUp(longest, 2 * line_scalars) + line_scalars),
        line_(line_scalars),
        most_channels_(std::clamp<size_t>(kScalars / (shortest + 3 * line_), 1, most_channels)) {}

  size_t MostChannels() const { return most_channels_; }
  size_t Scalars() const {
    return std::max(longest_, std::min(kScalars, most_channels_ * longest_));
  }

  // Between rows: an odd number of cache lines, to spread them over the sets.
  size_t Pitch(size_t channels) const {
    return std::min(longest_, ((Scalars() / channels / line_ - 1) | 1) * line_);
  }

 private:
  static constexpr size_t kScalars = 64 << 10;  // leaves most of the second-level cache to the rest

  size_t longest_, line_, most_channels_;
};

}  // namespace qft::internal
