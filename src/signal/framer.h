// Feeds the frames of long signals to a pipeline. Frames whose samples are contiguous floating
// point are read where they lie, and the others from a stretch of the signal in the workspace.

#pragma once

#include "kernels/move/convert.h"
#include "plan/layout.h"
#include "plan/pipeline.h"
#include "signal/framing.h"
#include "signal/stretches.h"

namespace qft::internal {

struct SampleType {
  qft_sample_format format = QFT_SAMPLE_FLOAT;
  size_t parts = 1;  // 2 for I/Q

  size_t NumberBytes(size_t scalar_bytes) const {
    const size_t by_format[] = {scalar_bytes, 2, 4, 1, 1};
    return by_format[format];
  }
  const void* At(const void* data, ptrdiff_t index, size_t scalar_bytes) const {
    return static_cast<const std::byte*>(data) +
           index * static_cast<ptrdiff_t>(parts * NumberBytes(scalar_bytes));
  }
  Element AsElement() const { return parts == 1 ? Element::kReal : Element::kInterleaved; }
};

// Channels that are taken at once. Their steps are in samples.
struct Channels {
  const void* data;
  ptrdiff_t length;  // at least 1
  ptrdiff_t stride = 1, distance = 0;
  size_t count = 1;
};

template <class T>
class Framer {
 public:
  // Only real floating-point samples can be taken from several channels at once.
  Framer(const Framing& framing, SampleType type, const Problem& job, bool several_channels);

  // The workspace starts with this much, in whole cache lines, and the pipeline's follows.
  size_t Scalars() const { return stretches_.Scalars(); }
  size_t MostChannels() const { return stretches_.MostChannels(); }
  size_t NumberBytes() const { return type_.NumberBytes(sizeof(T)); }

  Layout LayoutOf(const qft_signal& signal) const {
    return {signal.layout, signal.length, signal.length, type_.AsElement(), NumberBytes()};
  }

  // The channels that are taken at once.
  size_t Width(const qft_signal& signal, const Layout& layout) const {
    return layout.HowToAccess() == Access::kChannels ? std::min(signal.channels, MostChannels())
                                                     : 1;
  }

  Channels ChannelsOf(const qft_signal& signal, const Layout& layout, size_t first) const {
    return {Sample(signal.data, static_cast<ptrdiff_t>(first) * layout.Distance()),
            static_cast<ptrdiff_t>(signal.length), layout.Stride(), layout.Distance(),
            std::min(Width(signal, layout), signal.channels - first)};
  }

  const void* Sample(const void* data, ptrdiff_t index) const {
    return type_.At(data, index, sizeof(T));
  }

  // `count` frames from sample `start` on. The channels' results lie `channel_distance` apart.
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
