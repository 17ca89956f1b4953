// What the streaming objects share: a block of audio, and the checks of their arguments.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "base/failure.h"
#include "plan/layout.h"
#include "plan/pipeline.h"
#include "plan/request.h"
#include "qft/stream.h"

namespace qft::internal {

// One side of a call, planar or interleaved, or absent.
struct Audio {
  const void* data;
  bool planar;

  template <class T>
  T* Channel(size_t channel) const {
    return planar ? static_cast<T* const*>(data)[channel]
                  : static_cast<T*>(const_cast<void*>(data)) + channel;
  }

  template <class T>
  void Read(size_t channel, size_t channels, size_t first, size_t count, T* to) const {
    const T* const from = Channel<T>(channel);
    if (planar || channels == 1) return static_cast<void>(std::copy_n(from + first, count, to));
    for (size_t i = 0; i < count; ++i) to[i] = from[(first + i) * channels];
  }

  template <class T>
  void Write(size_t channel, size_t channels, size_t first, size_t count, const T* from) const {
    T* const to = Channel<T>(channel);
    if (planar || channels == 1) return static_cast<void>(std::copy_n(from, count, to + first));
    for (size_t i = 0; i < count; ++i) to[(first + i) * channels] = from[i];
  }
};

// For a call of at least one sample, of which one side may be absent. An output may be its own
// channel's input, and must be apart from every other buffer.
template <class T>
qft_status CheckAudio(Audio in, Audio out, size_t channels, size_t samples) {
  if (samples > PTRDIFF_MAX / sizeof(T) / QFT_MAX_CHANNELS) return QFT_ERROR_OVERFLOW;
  const size_t arrays = in.planar ? channels : 1;
  const size_t bytes = samples * sizeof(T) * (in.planar ? 1 : channels);
  for (const Audio side : {in, out}) {
    for (size_t i = 0; side.data != nullptr && i < arrays; ++i) {
      if (const qft_status status = CheckPointers({side.Channel<T>(i)}, sizeof(T))) return status;
    }
  }
  // Comparing every pair would outweigh a short block of many channels.
  constexpr size_t kNeighbours = 4;
  for (size_t i = 0; out.data != nullptr && i < arrays; ++i) {
    const ByteRange written = ByteRange::Of(out.Channel<T>(i), bytes);
    for (size_t j = i - std::min(i, kNeighbours); j < std::min(arrays, i + kNeighbours + 1); ++j) {
      if (j != i && written.Overlaps(ByteRange::Of(out.Channel<T>(j), bytes)))
        return QFT_ERROR_OVERLAP;
      if (in.data == nullptr) continue;
      const bool in_place = i == j && in.Channel<T>(j) == out.Channel<T>(i);
      if (!in_place && written.Overlaps(ByteRange::Of(in.Channel<T>(j), bytes)))
        return QFT_ERROR_OVERLAP;
    }
  }
  return QFT_OK;
}

// Throws unless the precision is floating and the options set nothing that a stream has no use for.
inline void RequireStreamArguments(qft_precision precision, size_t channels,
                                   const qft_options& options) {
  RequireFloating(precision, "a stream");
  Require(channels >= 1 && channels <= QFT_MAX_CHANNELS, QFT_ERROR_INVALID_ARGUMENT, "channels is ",
          channels, "; use 1 to ", QFT_MAX_CHANNELS);
  const qft_options used{.size = options.size,
                         .isa = options.isa,
                         .threads = options.threads,
                         .flush_denormals = options.flush_denormals,
                         .parallel_for = options.parallel_for,
                         .pool = options.pool};
  Require(std::memcmp(&used, &options, sizeof(used)) == 0, QFT_ERROR_UNSUPPORTED,
          "of the options, this takes only isa, threads, parallel_for, pool and flush_denormals");
}

// A job on rows, on the options' instruction set.
template <class T>
Pipeline<T> RowPipeline(qft_kind kind, size_t n, const qft_options& options,
                        const Source& source = {}, const Sink& sink = {}) {
  const Problem job{
      .kind = kind, .n = n, .scalar_bytes = sizeof(T), .source = source, .sink = sink};
  return Pipeline<T>(DesignChecked(job, {.isa = options.isa}));
}

}  // namespace qft::internal
