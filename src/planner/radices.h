// The factors of a Cooley-Tukey transform, and the order in which its passes need their input.

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

#include "base/table.h"

namespace qft::internal {

// Codelet lengths, in the order of their passes.
using Radices = std::vector<size_t>;

inline size_t Product(const Radices& radices) {
  return std::accumulate(radices.begin(), radices.end(), size_t{1}, std::multiplies<>());
}

// The cell in which each input must start, so that passes of these radices end in natural order.
// One entry more, n, gives the Nyquist bin of a real transform its place.
inline Table<uint32_t> DigitReversal(const Radices& radices) {
  Table<uint32_t> order(Product(radices) + 1);
  size_t span = 1;
  for (const size_t radix : radices) {
    // Input k * radix + leg is input k of transform number `leg`.
    for (size_t k = span; k-- > 0;) {
      for (size_t leg = radix; leg-- > 0;)
        order[k * radix + leg] = static_cast<uint32_t>(leg * span + order[k]);
    }
    span *= radix;
  }
  order[span] = static_cast<uint32_t>(span);
  return order;
}

}  // namespace qft::internal
