// Where the frames of a long signal lie, and what is beyond its ends.

#pragma once

#include <algorithm>
#include <cstddef>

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

// One channel, extended by its padding, and beyond that margin by zeros.
template <class T>
struct PaddedChannel {
  const T* data;
  ptrdiff_t stride;
  ptrdiff_t length;  // at least 1
  ptrdiff_t margin;
  qft_padding padding;

  T operator[](ptrdiff_t i) const {
    if (i >= 0 && i < length) return data[i * stride];
    if (padding == QFT_PAD_ZEROS || i >= length + margin) return 0;
    if (padding == QFT_PAD_EDGE || length == 1) return data[i < 0 ? 0 : (length - 1) * stride];
    const ptrdiff_t period = 2 * (length - 1);
    const ptrdiff_t phase = (i < 0 ? -i : i) % period;
    return data[std::min(phase, period - phase) * stride];
  }

  void CopyTo(ptrdiff_t start, size_t count, T* out) const {
    const ptrdiff_t end = start + static_cast<ptrdiff_t>(count);
    ptrdiff_t i = start;
    for (; i < std::min<ptrdiff_t>(end, 0); ++i) *out++ = (*this)[i];
    for (const ptrdiff_t inside = std::min(end, length); i < inside; ++i) *out++ = data[i * stride];
    for (; i < end; ++i) *out++ = (*this)[i];
  }
};

}  // namespace qft::internal
