// Impulse responses as a caller gives them, and the paths that they lie on.

#pragma once

#include <algorithm>
#include <cmath>

#include "signal/audio.h"

namespace qft::internal {

template <class T>
struct Responses {
  const T* values;
  size_t count, taps;

  // Without the zeros at its end.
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

// In a matrix every input reaches every output. Otherwise each reaches its own.
struct Routing {
  size_t inputs, outputs, responses;
  bool is_matrix;

  Range InputsOf(Range of_outputs) const { return is_matrix ? Range{0, inputs} : of_outputs; }
  size_t Response(size_t input, size_t output) const {
    return is_matrix ? input * outputs + output : responses == 1 ? 0 : output;
  }
};

}  // namespace qft::internal
