// Consecutive indices, such as some of a stream's channels or samples.

#pragma once

#include <algorithm>
#include <cstddef>

namespace qft::internal {

struct Range {
  size_t first, count;

  size_t End() const { return first + count; }

  // The part of this range that `other` covers too. It may be empty.
  Range Within(Range other) const {
    const size_t begin = std::max(first, other.first);
    const size_t end = std::min(End(), other.End());
    return {begin, end > begin ? end - begin : 0};
  }
};

}  // namespace qft::internal
