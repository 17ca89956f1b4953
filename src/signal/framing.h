// Where the frames of a long signal lie, and what is beyond its ends.

#pragma once

#include <algorithm>
#include <cstddef>

#include "kernels/move/restride.h"
#include "qft/spectrum.h"

namespace qft::internal {

struct Framing {
  size_t frame_length;
  size_t hop;
  qft_padding padding;
  bool cover_end;

  // The samples added at each end.
  size_t Margin() const { return padding == QFT_PAD_NONE ? 0 : frame_length / 2; }

  size_t FrameCount(size_t length) const {
    const size_t needed = frame_length - 2 * Margin();
    if (length == 0 || length < needed) return length > 0 && cover_end ? 1 : 0;
    return (length - needed) / hop + (cover_end && (length - needed) % hop != 0 ? 2 : 1);
  }

  // A frame's first sample; negative in the margin.
  ptrdiff_t Start(size_t frame) const {
    return static_cast<ptrdiff_t>(frame * hop) - static_cast<ptrdiff_t>(Margin());
  }

  // The frames that `samples` samples hold.
  size_t FramesWithin(size_t samples) const {
    return samples < frame_length ? 0 : (samples - frame_length) / hop + 1;
  }
};

// Channels that are extended by their padding, and beyond that margin by zeros.
template <class T>
struct PaddedChannels {
  const T* data;
  ptrdiff_t stride, distance;
  size_t count;
  ptrdiff_t length;  // at least 1
  ptrdiff_t margin;
  qft_padding padding;

  const T* Channel(size_t channel) const {
    return data + static_cast<ptrdiff_t>(channel) * distance;
  }

  T Beyond(const T* channel, ptrdiff_t i) const {
    if (padding == QFT_PAD_ZEROS || i >= length + margin) return 0;
    if (padding == QFT_PAD_EDGE || length == 1) return channel[i < 0 ? 0 : (length - 1) * stride];
    const ptrdiff_t period = 2 * (length - 1);
    const ptrdiff_t away = i < 0 ? -i : i;
    const ptrdiff_t phase = away < period ? away : away % period;
    return channel[std::min(phase, period - phase) * stride];
  }

  void CopyTo(const RestrideKernels<T>& restride, ptrdiff_t start, size_t samples,
              const Signals<T>& rows) const {
    const ptrdiff_t end = start + static_cast<ptrdiff_t>(samples);
    const ptrdiff_t first = std::clamp<ptrdiff_t>(0, start, end);
    const ptrdiff_t last = std::clamp(length, start, end);
    if (first < last)
      restride.to_rows(Signals<const T>::Reals(data + first * stride, stride, distance),
                       rows.After(static_cast<size_t>(first - start)),
                       static_cast<size_t>(last - first), count);
    for (size_t channel = 0; channel < count; ++channel) {
      T* const row = rows.From(channel).even;
      for (ptrdiff_t i = start; i < first; ++i) row[i - start] = Beyond(Channel(channel), i);
      for (ptrdiff_t i = last; i < end; ++i) row[i - start] = Beyond(Channel(channel), i);
    }
  }
};

// Memory in which interleaved channels lie as rows, a stretch of each at a time. It takes several
// channels at once, so that they come apart in vectors and each cache line is read once.
class Stretches {
 public:
  // One channel has room for `longest` scalars, and each of several for `shortest`.
  Stretches(size_t shortest, size_t longest, size_t line_scalars)
      : longest_(RoundUp(longest, 2 * line_scalars) + line_scalars),
        line_(line_scalars),
        most_channels_(std::clamp<size_t>(kScalars / (shortest + 3 * line_), 1, kChannelsAtOnce)) {}

  size_t MostChannels() const { return most_channels_; }
  size_t Scalars() const {
    return std::max(longest_, std::min(kScalars, most_channels_ * longest_));
  }

  // Between rows: an odd number of cache lines, to spread them over the sets.
  size_t Pitch(size_t channels) const {
    return std::min(longest_, ((Scalars() / channels / line_ - 1) | 1) * line_);
  }

 private:
  static constexpr size_t kScalars = 64 << 10;  // leaves most of the second-level cache to the rest

  size_t longest_, line_, most_channels_;
};

}  // namespace qft::internal
