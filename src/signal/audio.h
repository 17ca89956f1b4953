// What the streaming objects share: a block of audio, and the checks of their arguments.

#pragma once

#include <algorithm>
#include <cstddef>

#include "base/failure.h"
#include "plan/layout.h"
#include "plan/pipeline.h"
#include "plan/request.h"
#include "qft/stream.h"

namespace qft::internal {

struct Range {
  size_t first, count;
};

// One side of a call, planar or interleaved, or absent.
struct Audio {
  const void* data;
  bool planar;

  template <class T>
  T* Channel(size_t channel) const {
    return planar ? static_cast<T* const*>(data)[channel]
                  : static_cast<T*>(const_cast<void*>(data)) + channel;
  }

  // Between some of its `all` channels and the rows of the same numbers.
  template <class T>
  void Read(const RestrideKernels<T>& restride, size_t all, Range channels, Range samples,
            const Signals<T>& rows) const {
    if (!planar && all > 1)
      return restride.to_rows(Interleaved<T>(all, channels.first, samples.first).Const(),
                              rows.From(channels.first), samples.count, channels.count);
    for (size_t i = channels.first; i < channels.first + channels.count; ++i)
      std::copy_n(Channel<T>(i) + samples.first, samples.count, rows.From(i).even);
  }

  template <class T>
  void Write(const RestrideKernels<T>& restride, size_t all, Range channels, Range samples,
             const Signals<T>& rows) const {
    if (!planar && all > 1)
      return restride.from_rows(Interleaved<T>(all, channels.first, samples.first),
                                rows.From(channels.first), samples.count, channels.count);
    for (size_t i = channels.first; i < channels.first + channels.count; ++i)
      std::copy_n(rows.From(i).even, samples.count, Channel<T>(i) + samples.first);
  }

  template <class T>
  Signals<T> Interleaved(size_t all, size_t channel, size_t sample) const {
    return Signals<T>::Reals(Channel<T>(channel) + sample * all, static_cast<ptrdiff_t>(all), 1);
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
  RequireOnlyRunOptions(options);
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
