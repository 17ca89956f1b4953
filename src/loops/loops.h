// Nested loops over strided arrays: how they are merged, and when they visit no place twice.
//
// A batch that lies along several axes can often be walked by one loop. A dense array of 8 x 6 rows
// is also one of 48 rows, and a plan runs faster on one batch of 48 than on 8 batches of 6. The
// transforms of arrays, the drop-in for FFTW and the Python package all merge their axes here.
//
// The last two reach the library through its public interface alone. So this header includes
// nothing of qft's, and defines all of its functions inline.

#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <vector>

namespace qft::loops {

// The array that a loop reads, and the one that it writes.
enum Side : size_t { kIn, kOut };

template <class Value>
using BySide = std::array<Value, 2>;

// Each of a loop's `n` turns moves on by one stride in the input and by another in the output.
// A stride of 0 stays in one place, unlike that of a qft_layout.
struct Loop {
  ptrdiff_t n;
  BySide<ptrdiff_t> strides;

  // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the 0 inside it for a pointer
  auto operator<=>(const Loop&) const = default;
};

// Whether each turn of `outer` starts where `inner` would have gone next, on both sides.
inline bool Continues(const Loop& outer, const Loop& inner) {
  return outer.strides[kIn] == inner.n * inner.strides[kIn] &&
         outer.strides[kOut] == inner.n * inner.strides[kOut];
}

// Loops that visit the same elements as the given ones, with the innermost first. Loops of one turn
// are dropped. The rest are sorted by the size of their strides on the side `sorted_by`, where
// equals keep their order, and each that continues the one before is merged with it. The result is
// never empty: a lone element gets one loop of one turn.
inline std::vector<Loop> MergeLoops(std::vector<Loop> loops, Side sorted_by) {
  std::erase_if(loops, [](const Loop& loop) { return loop.n == 1; });
  if (loops.empty()) return {Loop{.n = 1, .strides = {0, 0}}};

  std::ranges::stable_sort(loops, {},
                           [&](const Loop& loop) { return std::abs(loop.strides[sorted_by]); });
  std::vector<Loop> merged;
  for (const Loop& loop : loops) {
    if (!merged.empty() && Continues(loop, merged.back())) {
      merged.back().n *= loop.n;
    } else {
      merged.push_back(loop);
    }
  }
  return merged;
}

// The offsets 0, stride, 2 * stride and so on, `count` in all: one axis of one array.
struct Progression {
  size_t count;
  size_t stride;
};

// Whether each stride steps over all that the smaller ones reach together. That proves that no two
// elements of an array with these axes share an offset, and it holds for every slice and transpose
// of a dense array. The function sorts `axes`, and allocates nothing.
inline bool AreNested(std::span<Progression> axes) {
  std::ranges::sort(axes, {}, &Progression::stride);
  size_t reach = 0;
  for (const Progression& axis : axes) {
    if (axis.count > 1 && axis.stride <= reach) return false;
    reach += (axis.count - 1) * axis.stride;
  }
  return true;
}

}  // namespace qft::loops
