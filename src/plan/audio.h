// What the streaming objects share. A caller hands them audio as one pointer for each channel or as
// one interleaved array, and they work on rows of their own. This file copies between the two, and
// checks the arguments that all streams have.

#pragma once

#include <algorithm>
#include <cstddef>

#include "base/failure.h"
#include "base/range.h"
#include "plan/layout.h"
#include "plan/pipeline.h"
#include "plan/request.h"
#include "qft/stream.h"

namespace qft::internal {

// The input or the output of one call. If the call has no such side, `data` is null.
struct Audio {
  const void* data;
  bool planar;

  static Audio Planar(const void* const* channels) {
    return {.data = static_cast<const void*>(channels), .planar = true};
  }

  // A channel's first sample.
  template <class T>
  T* Channel(size_t channel) const {
    return planar ? static_cast<T* const*>(data)[channel]
                  : static_cast<T*>(const_cast<void*>(data)) + channel;
  }

  // Copies some samples of some of the `all` channels to the rows that have those channels'
  // numbers.
  template <class T>
  void Read(const RestrideKernels<T>& restride, size_t all, Range channels, Range samples,
            const Signals<T>& rows) const {
    if (!planar && all > 1) {
      restride.to_rows(Interleaved<T>(all, channels.first, samples.first).Const(),
                       rows.From(channels.first), samples.count, channels.count);
    } else {
      for (size_t i = channels.first; i < channels.End(); ++i)
        std::copy_n(Channel<T>(i) + samples.first, samples.count, rows.From(i).even);
    }
  }

  // Copies the other way, from the rows to the caller's audio.
  template <class T>
  void Write(const RestrideKernels<T>& restride, size_t all, Range channels, Range samples,
             const Signals<T>& rows) const {
    if (!planar && all > 1) {
      restride.from_rows(Interleaved<T>(all, channels.first, samples.first),
                         rows.From(channels.first), samples.count, channels.count);
    } else {
      for (size_t i = channels.first; i < channels.End(); ++i)
        std::copy_n(rows.From(i).even, samples.count, Channel<T>(i) + samples.first);
    }
  }

  // Interleaved audio of `all` channels as a batch, which starts at one channel and one sample.
  template <class T>
  Signals<T> Interleaved(size_t all, size_t channel, size_t sample) const {
    return Signals<T>::Reals(Channel<T>(channel) + sample * all, static_cast<ptrdiff_t>(all), 1);
  }
};

// Checks the buffers of a call that has at least one sample. One side may be absent. An output may
// be the very input of its own number, and must be apart from every other buffer.
template <class T>
qft_status CheckAudio(Audio in, size_t inputs, Audio out, size_t outputs, size_t samples) {
  if (samples > PTRDIFF_MAX / sizeof(T) / std::max(inputs, outputs)) return QFT_ERROR_OVERFLOW;
  const auto arrays = [](Audio side, size_t channels) -> size_t {
    if (side.data == nullptr) return 0;
    return side.planar ? channels : 1;
  };
  const auto range = [&](Audio side, size_t channels, size_t i) {
    return ByteRange::Of(side.Channel<T>(i), samples * sizeof(T) * (side.planar ? 1 : channels));
  };
  for (const auto& [side, channels] : {std::pair(in, inputs), {out, outputs}}) {
    for (size_t i = 0; i < arrays(side, channels); ++i) {
      if (const qft_status status = CheckPointers({side.template Channel<T>(i)}, sizeof(T)))
        return status;
    }
  }
  // Comparing every pair would outweigh a short block of many channels.
  constexpr size_t kNeighbours = 4;
  for (size_t i = 0; i < arrays(out, outputs); ++i) {
    const ByteRange written = range(out, outputs, i);
    for (size_t j = i - std::min(i, kNeighbours); j <= i + kNeighbours; ++j) {
      if (j < i && written.Overlaps(range(out, outputs, j))) return QFT_ERROR_OVERLAP;
      if (j >= arrays(in, inputs)) continue;
      const ByteRange read = range(in, inputs, j);
      const bool in_place = i == j && read.begin == written.begin && read.end == written.end;
      if (!in_place && written.Overlaps(read)) return QFT_ERROR_OVERLAP;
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

// A pipeline that transforms contiguous rows, on the options' instruction set.
template <class T>
Pipeline<T> RowPipeline(qft_kind kind, size_t n, const qft_options& options,
                        const Source& source = {}, const Sink& sink = {}) {
  const Problem job{
      .kind = kind, .n = n, .scalar_bytes = sizeof(T), .source = source, .sink = sink};
  return Pipeline<T>(DesignChecked(job, {.isa = options.isa}));
}

}  // namespace qft::internal
