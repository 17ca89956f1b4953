// The convolver's functions of qft/stream.h, with the checks of their arguments.

#include "base/failure.h"
#include "convolution/convolver.h"
#include "convolution/partitioning.h"
#include "plan/request.h"

namespace qft::internal {

template <>
inline constexpr size_t kFirstSize<qft_convolver_options> = offsetof(qft_convolver_options,
                                                                     is_complex);

namespace {

QFT_COLD qft_convolver* CheckAndCreate(qft_precision precision, size_t inputs, size_t outputs,
                                       bool is_matrix, const void* responses, size_t taps,
                                       const qft_convolver_options* convolver_options,
                                       const qft_options* run_options) {
  const auto own = ReadOptions(convolver_options, "QFT_CONVOLVER_OPTIONS_INIT");
  const auto options = ReadOptions(run_options, "QFT_OPTIONS_INIT");
  RequireNoReserved(own.reserved);
  for (const size_t channels : {inputs, outputs})
    RequireStreamArguments(precision, channels, options);
  RequireLength(taps, "the response's length");
  const size_t paths_per_output = is_matrix ? inputs : 1;
  constexpr size_t kMostBytesPerTap =
      2 * sizeof(double);  // a partition is padded to twice its taps
  const size_t rows_per_path = own.is_complex != 0 ? size_t{Routing::kResponseParts} : 1;
  const size_t most_paths =
      PTRDIFF_MAX / kMostBytesPerTap / rows_per_path / std::max(taps, kMostHeadTaps);
  Require(paths_per_output <= most_paths / outputs, QFT_ERROR_OVERFLOW,
          "so many responses overflow");
  const size_t paths = paths_per_output * outputs;
  Require(own.response_count == 1 || own.response_count == paths, QFT_ERROR_INVALID_ARGUMENT,
          own.response_count, " responses do not fit ", paths, is_matrix ? " paths" : " channels",
          "; give one, or one each");
  const Routing routing{.inputs = inputs,
                        .outputs = outputs,
                        .responses = is_matrix ? paths : own.response_count,
                        .is_matrix = is_matrix};
  return NewConvolver(precision, own.is_complex != 0 ? Routing::OfComplex(routing) : routing,
                      responses, taps, own.max_latency, options);
}

}  // namespace

}  // namespace qft::internal

using namespace qft::internal;

qft_status qft_convolver_create(qft_convolver** convolver, qft_precision precision, size_t channels,
                                const void* responses, size_t taps,
                                const qft_convolver_options* convolver_options,
                                const qft_options* options) {
  return Create(convolver, [&] {
    return CheckAndCreate(precision, channels, channels, false, responses, taps, convolver_options,
                          options);
  });
}

qft_status qft_convolver_create_matrix(qft_convolver** convolver, qft_precision precision,
                                       size_t inputs, size_t outputs, const void* responses,
                                       size_t taps, const qft_convolver_options* convolver_options,
                                       const qft_options* options) {
  return Create(convolver, [&] {
    return CheckAndCreate(precision, inputs, outputs, true, responses, taps, convolver_options,
                          options);
  });
}

qft_status qft_convolver_replace(qft_convolver* convolver, const void* responses, size_t taps,
                                 size_t fade_samples) {
  return Guarded([&] {
    Require(convolver != nullptr, QFT_ERROR_NULL_POINTER, "the convolver is null");
    convolver->Replace(responses, taps, fade_samples);
  });
}

int qft_convolver_collect(qft_convolver* convolver) {
  return convolver == nullptr || convolver->Collect() ? 1 : 0;
}

size_t qft_convolver_inputs(const qft_convolver* convolver) {
  return convolver != nullptr ? convolver->routing.inputs / convolver->routing.parts : 0;
}

size_t qft_convolver_response_count(const qft_convolver* convolver) {
  return convolver != nullptr ? convolver->routing.GivenResponses() : 0;
}

void qft_convolver_destroy(qft_convolver* convolver) { delete convolver; }

size_t qft_convolver_latency(const qft_convolver* convolver) {
  return convolver != nullptr ? convolver->Latency() : 0;
}

void qft_convolver_reset(qft_convolver* convolver) {
  if (convolver != nullptr) convolver->Reset();
}

qft_status qft_convolver_process_planar(qft_convolver* convolver, const void* const* in,
                                        void* const* out, size_t samples) {
  return convolver != nullptr ? convolver->Process(Audio::Planar(in), Audio::Planar(out), samples)
                              : QFT_ERROR_NULL_POINTER;
}

qft_status qft_convolver_process_interleaved(qft_convolver* convolver, const void* in, void* out,
                                             size_t samples) {
  return convolver != nullptr ? convolver->Process({in, false}, {out, false}, samples)
                              : QFT_ERROR_NULL_POINTER;
}
