// What the C interface sees of a convolver, whatever its precision.

#pragma once

#include "base/pinned.h"
#include "convolution/routing.h"
#include "plan/audio.h"

struct qft_convolver : qft::internal::Pinned {
  explicit qft_convolver(const qft::internal::Routing& paths) : routing(paths) {}

  // These are as qft/stream.h describes them.
  virtual size_t Latency() const = 0;
  virtual void Reset() noexcept = 0;
  virtual qft_status Process(qft::internal::Audio in, qft::internal::Audio out,
                             size_t samples) noexcept = 0;
  virtual void Replace(const void* responses, size_t taps, size_t fade_samples) = 0;
  virtual bool Collect() noexcept = 0;

  const qft::internal::Routing routing;
};

namespace qft::internal {

// The sizes and the options must have been checked. It throws if a response is not finite.
qft_convolver* NewConvolver(qft_precision precision, const Routing& routing, const void* responses,
                            size_t taps, size_t max_latency, const qft_options& options);

}  // namespace qft::internal
