// One call on many streams, of spectra or of features. A live stream has about one frame ready at a
// time, too few to fill the lanes. So the frames of all the streams go into one queue.

#pragma once

#include <span>
#include <utility>

#include "base/pinned.h"
#include "plan/layout.h"

namespace qft::internal {

// A Push is one of the public structs that name a stream, a block and an output.
template <class Push>
struct PushedStream : Pinned {
  // Says whether this stream can take the push. It changes nothing.
  virtual qft_status Check(const Push& push) const noexcept = 0;
  // Carries out pushes that have passed, on any streams of the same job, in this one's workspace.
  virtual void Run(std::span<Push> pushes) noexcept = 0;

  const void* job = nullptr;  // the spectrum or the features that it was created from
  bool is_listed = false;     // by the call that is being checked
};

// Checks the output of a stream's call, which reads the bytes `read` and writes `frames` frames.
// `frame_scalars` counts all the channels.
template <class T>
qft_status CheckOutput(ByteRange read, const void* out, size_t capacity, size_t frames,
                       size_t frame_scalars) {
  if (frames > capacity) return QFT_ERROR_BUFFER_SIZE;
  if (frames == 0) return QFT_OK;
  if (const qft_status status = CheckPointers({out}, sizeof(T))) return status;
  if (frames > 1 && frames > PTRDIFF_MAX / sizeof(T) / frame_scalars) return QFT_ERROR_OVERFLOW;
  const ByteRange written = ByteRange::Of(out, frames * frame_scalars * sizeof(T));
  return read.Overlaps(written) ? QFT_ERROR_OVERLAP : QFT_OK;
}

// Either every stream takes its block, or none does.
template <class Push>
qft_status PushToEach(Push* pushes, size_t count) {
  if (count == 0) return QFT_OK;
  if (pushes == nullptr) return QFT_ERROR_NULL_POINTER;
  if (count > PTRDIFF_MAX / sizeof(Push)) return QFT_ERROR_OVERFLOW;
  const void* job = nullptr;
  const auto check = [&](const Push& push) -> qft_status {
    if (push.stream == nullptr) return QFT_ERROR_NULL_POINTER;
    if (job == nullptr) job = push.stream->job;
    if (push.stream->job != job) return QFT_ERROR_INVALID_ARGUMENT;
    if (std::exchange(push.stream->is_listed, true)) return QFT_ERROR_OVERLAP;
    return push.stream->Check(push);
  };
  qft_status status = QFT_OK;
  for (Push& push : std::span(pushes, count)) {
    push.frames = 0;
    push.status = check(push);
    if (status == QFT_OK) status = push.status;
  }
  for (const Push& push : std::span(pushes, count)) {
    if (push.stream != nullptr) push.stream->is_listed = false;
  }
  if (status == QFT_OK) pushes[0].stream->Run({pushes, count});
  return status;
}

}  // namespace qft::internal
