// Which of a convolver's inputs reach which of its outputs, and through which response.

#pragma once

#include "base/range.h"
#include "base/table.h"

namespace qft::internal {

// In a matrix, every input reaches every output through a response of its own. Otherwise each input
// reaches the output of its own number, through one response for all or one for each.
//
// Inputs, outputs and responses are all real. A complex channel is two of them, which both reach
// both parts of an output. A complex response is three, as in ResponsePart.
struct Routing {
  size_t inputs, outputs, responses;
  bool is_matrix;
  size_t parts = 1;  // of a channel

  enum ResponsePart : size_t { kReal, kImaginary, kMinusImaginary, kResponseParts };

  static Routing OfComplex(const Routing& channels) {
    return {.inputs = 2 * channels.inputs,
            .outputs = 2 * channels.outputs,
            .responses = kResponseParts * channels.responses,
            .is_matrix = channels.is_matrix,
            .parts = 2};
  }

  // The responses as the caller counts them.
  size_t GivenResponses() const { return parts == 1 ? responses : responses / kResponseParts; }

  Range InputsOf(Range of_outputs) const {
    if (is_matrix) return {0, inputs};
    if (parts == 1) return of_outputs;
    const size_t first = of_outputs.first / 2 * 2;
    return {first, RoundUp(of_outputs.End(), 2) - first};
  }

  size_t Response(size_t input, size_t output) const {
    if (parts == 1) return ResponseOfChannels(input, output, outputs);
    ResponsePart part = kReal;
    if (input % 2 != output % 2) part = input % 2 == 0 ? kImaginary : kMinusImaginary;
    return kResponseParts * ResponseOfChannels(input / 2, output / 2, outputs / 2) + part;
  }

 private:
  size_t ResponseOfChannels(size_t input, size_t output, size_t output_channels) const {
    if (is_matrix) return input * output_channels + output;
    return GivenResponses() == 1 ? 0 : output;
  }
};

}  // namespace qft::internal
