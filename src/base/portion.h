// The items of one step that a thread takes, when several threads share a long signal.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace qft::internal {

// By default it has all the items, however many there are.
struct Portion {
  size_t begin = 0, end = SIZE_MAX;

  // Items that a step has besides its regular ones go with the first portion, or with the last.
  constexpr bool IsFirst() const { return begin == 0; }
  constexpr bool IsLast() const { return end == SIZE_MAX; }

  constexpr Portion UpTo(size_t items) const { return {begin, std::min(end, items)}; }
  constexpr size_t CountOf(size_t items) const { return UpTo(items).end - begin; }
};

}  // namespace qft::internal
