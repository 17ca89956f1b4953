// The machine model behind the planner's rules. It is fixed, so that a recipe, and with it every
// bit of a result, depends on the problem and the target alone.

#pragma once

#include <cstddef>

namespace qft::internal {

// The smallest first-level data cache among current processors, and the size of one of its ways:
// addresses a multiple of that apart compete for the same set.
inline constexpr size_t kL1Bytes = 32 << 10;
inline constexpr size_t kL1WayBytes = 4 << 10;
inline constexpr size_t kL1Ways = 8;

// What a transform may keep in the second-level cache, beside its input, output and tables.
inline constexpr size_t kL2WorkingBytes = 512 << 10;

// Rows beat a tile of complex lanes long before it fills that cache, for they stay in the first.
inline constexpr size_t kLargestTileBytes = kL2WorkingBytes / 4;

// Interleaved channels are copied to rows this much at a time, at most.
inline constexpr size_t kLargestCopyBytes = 8 << 20;

// The fold beats two sweeps even out of the caches, but its twiddles are as large as the signal.
inline constexpr size_t kLongestFoldBytes = 32 << 20;

// A batch with more input than this does not stay in the second-level cache with its output.
inline constexpr size_t kPrefetchFromBytes = 512 << 10;

// Short signals are grouped up to this size, which amortises the calls and leaves the first-level
// cache room for the input and output that stream through it.
inline constexpr size_t kGroupBytes = 8 << 10;

// Out of the caches, smaller groups switch between reading and writing often enough to keep memory
// busy with both.
inline constexpr size_t kPrefetchedGroupBytes = 4 << 10;

// Two sweeps take strips this wide, so that each visit to a page reads several cache
// lines.
inline constexpr size_t kStripBytes = 256;

}  // namespace qft::internal
