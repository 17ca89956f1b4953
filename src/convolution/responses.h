// Impulse responses as a caller gives them: of one length, and one after another.

#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/failure.h"
#include "base/table.h"
#include "convolution/routing.h"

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

// The values are complex if they have two parts.
template <class T>
void RequireFinite(const Responses<T>& responses, size_t parts = 1) {
  const T* const end = responses.values + responses.count * responses.taps * parts;
  const T* const bad =
      std::find_if_not(responses.values, end, [](T tap) { return std::isfinite(tap); });
  const size_t i = static_cast<size_t>(bad - responses.values) / parts;
  Require(bad == end, QFT_ERROR_INVALID_ARGUMENT, "tap ", i % responses.taps, " of response ",
          i / responses.taps, " is not finite");
}

// The real responses that stand for complex ones.
template <class T>
Table<T> PartsOf(const Responses<T>& complex) {
  const size_t taps = complex.taps;
  Table<T> parts(complex.count * Routing::kResponseParts * taps);
  const T* value = complex.values;
  for (size_t response = 0; response < complex.count; ++response) {
    T* const rows = &parts[response * Routing::kResponseParts * taps];
    for (size_t tap = 0; tap < taps; ++tap, value += 2) {
      rows[Routing::kReal * taps + tap] = value[0];
      rows[Routing::kImaginary * taps + tap] = value[1];
      rows[Routing::kMinusImaginary * taps + tap] = -value[1];
    }
  }
  return parts;
}

}  // namespace qft::internal
