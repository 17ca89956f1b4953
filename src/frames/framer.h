// Feeds the frames of long signals to a pipeline, to which they are rows that lie a hop apart.
// Frames whose samples are contiguous floating point are read where they lie. All others, such as
// integers, interleaved channels and frames that reach past an end, are read from a copy of a
// stretch of the signal in the workspace.

#pragma once

#include "frames/framing.h"
#include "frames/stretches.h"
#include "kernels/move/convert.h"
#include "plan/layout.h"
#include "plan/pipeline.h"

namespace qft::internal {

// A sample is one number, or for I/Q two.
struct SampleType {
  qft_sample_format format = QFT_SAMPLE_FLOAT;
  size_t parts = 1;  // 2 for I/Q

  size_t NumberBytes(size_t scalar_bytes) const {
    if (format == QFT_SAMPLE_FLOAT) return scalar_bytes;
    if (format == QFT_SAMPLE_INT32) return sizeof(int32_t);
    return format == QFT_SAMPLE_INT16 ? sizeof(int16_t) : sizeof(int8_t);
  }
  const void* At(const void* data, ptrdiff_t index, size_t scalar_bytes) const {
    return static_cast<const std::byte*>(data) +
           index * static_cast<ptrdiff_t>(parts * NumberBytes(scalar_bytes));
  }
  Element AsElement() const { return parts == 1 ? Element::kReal : Element::kInterleaved; }
};

// Channels that are taken at once.
struct Channels {
  const void* data;
  ptrdiff_t length;        // in samples, and at least 1
  ptrdiff_t stride = 1;    // in samples, from one of a channel to its next
  ptrdiff_t distance = 0;  // in samples, from one channel to the next
  size_t count = 1;
};

template <class T>
class Framer {
 public:
  // Only real floating-point samples can be taken from several channels at once.
  Framer(const Framing& framing, SampleType type, const Problem& job, bool several_channels);

  // The framer's share at the start of the workspace, in whole cache lines. The pipeline's follows.
  size_t Scalars() const { return stretches_.Scalars(); }
  size_t MostChannels() const { return stretches_.MostChannels(); }
  size_t NumberBytes() const { return type_.NumberBytes(sizeof(T)); }

  Layout LayoutOf(const qft_signal& signal) const {
    return {signal.layout, signal.length, signal.length, type_.AsElement(), NumberBytes()};
  }

  // How many of the signal's channels are taken at once. Only interleaved ones gain from it.
  size_t ChannelsAtOnce(const qft_signal& signal, const Layout& layout) const {
    return layout.HowToAccess() == Access::kChannels ? std::min(signal.channels, MostChannels())
                                                     : 1;
  }

  // The channels that are taken together with channel `first`.
  Channels ChannelsOf(const qft_signal& signal, const Layout& layout, size_t first) const {
    return {.data = Sample(signal.data, static_cast<ptrdiff_t>(first) * layout.Distance()),
            .length = static_cast<ptrdiff_t>(signal.length),
            .stride = layout.Stride(),
            .distance = layout.Distance(),
            .count = std::min(ChannelsAtOnce(signal, layout), signal.channels - first)};
  }

  const void* Sample(const void* data, ptrdiff_t index) const {
    return type_.At(data, index, sizeof(T));
  }

  // Runs the pipeline on `count` frames of each channel, from sample `start` on. The channels'
  // results lie `channel_distance` scalars apart.
  void Run(const Pipeline<T>& pipeline, const Channels& channels, ptrdiff_t start, size_t count,
           Signals<T> out, ptrdiff_t channel_distance, T* workspace) const noexcept;

 private:
  void Copy(const Channels& channels, ptrdiff_t start, size_t samples,
            const Signals<T>& rows) const;
  void Extend(const Channels& channel, ptrdiff_t first, ptrdiff_t end, T* out) const;

  Framing framing_;
  SampleType type_;
  RestrideKernels<T> restride_;
  ConvertKernel<T> convert_;
  Stretches stretches_;
};

}  // namespace qft::internal
