#include "convolution/partitioning.h"

#include <algorithm>
#include <bit>

#include "base/table.h"
#include "kernels/fft/unordered.h"
#include "kernels/signal/convolution.h"
#include "qft/plan.h"

namespace qft::internal {

namespace {

// With less latency than this, the head is cheaper than a level of such short blocks.
constexpr size_t kShortestBlock = 32;
static_assert(kShortestBlock >= kShortestUnorderedFft);
// One transform cannot be spread over ticks; at this block it takes some 10 microseconds.
constexpr size_t kLongestSpreadBlock = 16384;
constexpr size_t kBlockGrowth = 8;
// One more level costs as much as this many partitions.
constexpr size_t kPartitionsPerLevel = 24;

size_t ChooseLatency(size_t taps, size_t max_latency) {
  if (max_latency < kShortestBlock || taps <= kMostHeadTaps) return 0;
  // A block is transformed with as many samples again, and gains nothing beyond the whole response.
  return std::min({std::bit_floor(max_latency), std::bit_ceil(taps), QFT_MAX_LENGTH / 2});
}

}  // namespace

size_t LevelShape::PartitionsFor(size_t taps) const {
  if (taps <= first_tap) return 0;
  return std::min(DivideUp(taps - first_tap, block), partitions);
}

// A level transforms its last two blocks while a third comes in.
size_t Partitioning::InputSamples() const {
  return std::bit_ceil(3 * (levels.empty() ? tick : levels.back().block));
}

QFT_COLD Partitioning Partition(size_t taps, size_t max_latency) {
  const size_t latency = ChooseLatency(taps, max_latency);
  Partitioning result{
      .latency = latency,
      .tick = latency != 0 ? latency : kMostHeadTaps,
      .head_taps = latency != 0 ? 0 : RoundUp(std::min(taps, kMostHeadTaps), kFilterTapGroup),
      .levels = {}};
  // A block's first sample meets the level's first tap, and sounds `first_tap + latency` later.
  // That must be `delay` after the block's end.
  const auto first_tap_of = [&](size_t block, size_t delay) { return block + delay - latency; };
  for (size_t block = result.tick, delay = 0; first_tap_of(block, delay) < taps;) {
    const size_t first_tap = first_tap_of(block, delay);
    const size_t next_block = std::min(kBlockGrowth * block, kLongestSpreadBlock);
    const bool is_last = next_block <= block ||
                         taps < first_tap_of(next_block, next_block) + kPartitionsPerLevel * block;
    const size_t end_tap = is_last ? taps : first_tap_of(next_block, next_block);
    result.levels.push_back({.block = block,
                             .first_tap = first_tap,
                             .partitions = DivideUp(end_tap - first_tap, block),
                             .delay = delay});
    if (is_last) break;
    block = delay = next_block;
  }
  return result;
}

}  // namespace qft::internal
