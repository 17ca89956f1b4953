// Which of a convolver's inputs reach which of its outputs, and through which response.

#pragma once

#include "base/range.h"

namespace qft::internal {

// In a matrix, every input reaches every output through a response of its own. Otherwise each input
// reaches the output of its own number, through one response for all or one for each.
struct Routing {
  size_t inputs, outputs, responses;
  bool is_matrix;

  Range InputsOf(Range of_outputs) const { return is_matrix ? Range{0, inputs} : of_outputs; }

  size_t Response(size_t input, size_t output) const {
    if (is_matrix) return input * outputs + output;
    return responses == 1 ? 0 : output;
  }
};

}  // namespace qft::internal
