// The sizes of the memory in which channels lie as rows, a stretch of each at a time. Interleaved
// channels are taken several at once, so that they come apart in vectors and each cache line is
// read once. The more channels a call has, the shorter each one's stretch, so that all stay in the
// cache.

#pragma once

#include <algorithm>
#include <cstddef>

#include "base/table.h"
#include "kernels/move/restride.h"

namespace qft::internal {

class Stretches {
 public:
  // A lone channel gets room for `longest` scalars, and each of several for at least `shortest`.
  // `line_scalars` scalars fill a cache line.
  Stretches(size_t shortest, size_t longest, size_t line_scalars,
            size_t most_channels = kChannelsAtOnce)
      : longest_(RoundUp(longest, 2 * line_scalars) + line_scalars),
        line_(line_scalars),
        most_channels_(std::clamp<size_t>(kScalars / (shortest + 3 * line_), 1, most_channels)) {}

  size_t MostChannels() const { return most_channels_; }
  // The room for a signal with that many channels, or by default for any.
  size_t Scalars(size_t channels = kChannelsAtOnce) const {
    return std::max(longest_, std::min(kScalars, std::min(channels, most_channels_) * longest_));
  }

  // The scalars between the rows of that many channels.
  size_t Pitch(size_t channels) const {
    return std::min(longest_, PitchWithin(Scalars() / channels, line_));
  }

  // Rows lie an odd number of cache lines apart, which spreads them over the sets. These give the
  // least such pitch that holds some scalars, and the greatest that they have room for.
  static size_t PitchFor(size_t scalars, size_t line) {
    return (DivideUp(scalars, line) | 1) * line;
  }
  static size_t PitchWithin(size_t scalars, size_t line) {
    return scalars < line ? 0 : ((scalars / line - 1) | 1) * line;
  }

 private:
  static constexpr size_t kScalars = 64 << 10;  // leaves most of the second-level cache to the rest

  size_t longest_, line_, most_channels_;
};

}  // namespace qft::internal
