// Gets at the frames of long signals, as rows of floating point that lie a hop apart. Frames whose
// samples are contiguous floating point are read where they lie. All others, such as integers,
// interleaved channels and frames that reach past an end, are read from a copy of a stretch of the
// signal. So are those of a signal that is pre-emphasised or filled up, which the copy sees to.

#pragma once

#include "frames/framing.h"
#include "kernels/move/convert.h"
#include "kernels/move/restride.h"
#include "kernels/signal/pointwise.h"
#include "plan/layout.h"
#include "qft/features.h"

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
  Element AsElement() const { return parts == 1 ? Element::kReal : Element::kInterleaved; }
};

// What becomes of a real signal before it is extended and cut into frames, in this order.
struct Preparation {
  double preemphasis = 0;               // x[i] -= preemphasis * x[i - 1]
  qft_clip_fill fill = QFT_FILL_ZEROS;  // of the samples that a channel is `missing`
};

// Channels of one length.
struct Channels {
  const void* data;
  ptrdiff_t length;        // in samples
  ptrdiff_t stride = 1;    // in samples, from one of a channel to its next
  ptrdiff_t distance = 0;  // in samples, from one channel to the next
  size_t count = 1;
  // The samples are floating point and have had their pre-emphasis, whatever the framer's type.
  bool converted = false;
  // These two are for a lone channel.
  ptrdiff_t missing = 0;  // the last samples of its length, which are not in memory
  double previous = 0;    // the sample before its first, for the pre-emphasis
};

// Whether a signal is contiguous, and so short that its size cannot overflow. A server's streams
// bring many such blocks, which need none of a Layout's divisions.
inline bool IsShortRow(size_t length, ptrdiff_t stride) {
  return (stride == 0 || stride == 1) && length <= size_t{1} << 20;
}

// Consecutive frames of some channels, which have at least one sample.
struct Cut {
  Channels channels;
  ptrdiff_t start;  // the first frame's first sample; negative in the margin
  size_t frames;
};

template <class T>
class Framer {
 public:
  Framer(const Framing& where, SampleType type, Target target, Preparation preparation = {});

  size_t Parts() const { return type_.parts; }
  size_t NumberBytes() const { return type_.NumberBytes(sizeof(T)); }
  // From a frame to the next, in scalars.
  ptrdiff_t Distance() const { return static_cast<ptrdiff_t>(framing.hop * type_.parts); }
  // The scalars that so many frames cover.
  size_t Span(size_t frames) const {
    return ((frames - 1) * framing.hop + framing.frame_length) * type_.parts;
  }

  Layout LayoutOf(const qft_signal& signal) const {
    return {signal.layout, signal.length, signal.length, type_.AsElement(), NumberBytes()};
  }

  // The signal must have passed the checks of its layout.
  static Channels ChannelsOf(const qft_signal& signal, const Layout& layout) {
    return {.data = signal.data,
            .length = static_cast<ptrdiff_t>(signal.length),
            .stride = layout.Stride(),
            .distance = layout.Distance(),
            .count = signal.channels};
  }

  // How many of the channels to take at once, up to `most`. Interleaved ones then come apart in
  // vectors, and each cache line is read once.
  size_t AtOnce(const Channels& all, size_t most) const;

  // Up to `count` of the channels, from `first` on.
  Channels Some(Channels all, size_t first, size_t count) const {
    all.data = Sample(all, static_cast<ptrdiff_t>(first) * all.distance);
    all.count = std::min(count, all.count - first);
    return all;
  }

  // A cut's frames from `first` on, up to `count` of them.
  Cut Part(const Cut& cut, size_t first, size_t count) const {
    return {.channels = cut.channels,
            .start = cut.start + static_cast<ptrdiff_t>(first * framing.hop),
            .frames = std::min(count, cut.frames - first)};
  }

  bool AreRows(const Channels& channels) const {
    return IsFloatRow(channels) && !Emphasises(channels);
  }

  // How many of a cut's first frames can be read where they lie.
  size_t FramesInPlace(const Cut& cut) const {
    const ptrdiff_t samples = cut.channels.length - cut.channels.missing - cut.start;
    if (!AreRows(cut.channels) || cut.start < 0 || samples <= 0) return 0;
    const bool all_fit = Span(cut.frames) <= static_cast<size_t>(samples) * type_.parts;
    return all_fit ? cut.frames : framing.FramesWithin(static_cast<size_t>(samples));
  }

  // Where each channel's first frame lies. It must be in place.
  Signals<const T> InPlace(const Cut& cut) const {
    return Signals<const T>::Reals(static_cast<const T*>(Sample(cut.channels, cut.start)), 1,
                                   cut.channels.distance * static_cast<ptrdiff_t>(type_.parts));
  }

  // Where each channel's first frame lies: in place if all the frames are, and otherwise in a copy.
  // The `stretches` have room for the frames' Span.
  Signals<const T> RowsOf(const Cut& cut, const Signals<T>& stretches) const;

  // Writes samples of each channel, which all lie inside it, to its row.
  void CopyInside(const Channels& channels, ptrdiff_t first, size_t samples,
                  const Signals<T>& rows) const {
    if (samples == 0) return;
    if (channels.count > 1) {
      CopyChannels(channels, first, samples, rows);
    } else if (Prepares(channels)) {
      CopyPrepared(channels, first, samples, rows.even);
    } else {
      ConverterOf(channels)(Sample(channels, first * channels.stride), channels.stride, type_.parts,
                            rows.even, samples);
    }
  }

  bool HasPreemphasis() const { return preparation_.preemphasis != 0; }

  // Whether the samples need pre-emphasis, and so the one that came before them.
  bool Emphasises(const Channels& channels) const {
    return HasPreemphasis() && !channels.converted;
  }

  // A real channel's sample as floating point, before any pre-emphasis.
  T SampleAt(const Channels& channel, ptrdiff_t index) const {
    T sample;
    ConverterOf(channel)(Sample(channel, index * channel.stride), 1, 1, &sample, 1);
    return sample;
  }

  const Framing framing;

 private:
  bool IsFloatRow(const Channels& channels) const {
    return channels.stride == 1 && (channels.converted || type_.format == QFT_SAMPLE_FLOAT);
  }
  bool Prepares(const Channels& channel) const {
    return Emphasises(channel) || channel.missing > 0;
  }
  const void* Sample(const Channels& channels, ptrdiff_t index) const {
    const size_t bytes = type_.parts * (channels.converted ? sizeof(T) : NumberBytes());
    return static_cast<const std::byte*>(channels.data) + index * static_cast<ptrdiff_t>(bytes);
  }
  ConvertKernel<T> ConverterOf(const Channels& channels) const {
    return channels.converted ? copy_ : convert_;
  }

  void CopyChannels(const Channels& channels, ptrdiff_t first, size_t samples,
                    const Signals<T>& rows) const;
  void Copy(const Channels& channels, ptrdiff_t start, size_t samples,
            const Signals<T>& rows) const;
  void Extend(const Channels& channel, ptrdiff_t first, ptrdiff_t end, T* out) const;
  void CopyRun(const Channels& channel, ptrdiff_t first, ptrdiff_t direction, size_t samples,
               T* out) const;
  void CopyPrepared(const Channels& channel, ptrdiff_t first, size_t samples, T* out) const;
  void CopyEmphasised(const Channels& channel, ptrdiff_t first, size_t samples, T* out) const;

  SampleType type_;
  Preparation preparation_;
  decltype(PointwiseKernels<T>::emphasise) emphasise_;
  RestrideKernels<T> restride_;
  ConvertKernel<T> convert_, copy_;
};

}  // namespace qft::internal
