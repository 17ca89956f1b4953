// Impulse responses as a caller gives them: of one length, and one after another.

#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/failure.h"

namespace qft::internal {

template <class T>
struct Responses {
  const T* values;
  size_t count, taps;

  // One response, without the zeros at its end.
  std::span<const T> Trimmed(size_t index) const {
    const T* const first = values + index * taps;
    size_t length = taps;
    while (length > 0 && first[length - 1] == 0) --length;
    return {first, length};
  }
};

template <class T>
void RequireFinite(const Responses<T>& responses) {
  const T* const end = responses.values + responses.count * responses.taps;
  const T* const bad =
      std::find_if_not(responses.values, end, [](T tap) { return std::isfinite(tap); });
  const auto i = static_cast<size_t>(bad - responses.values);
  Require(bad == end, QFT_ERROR_INVALID_ARGUMENT, "tap ", i % responses.taps, " of response ",
          i / responses.taps, " is not finite");
}

}  // namespace qft::internal
