// Where the frames of a long signal lie, and what is beyond its ends.

#pragma once

#include <cstddef>

namespace qft::internal {

enum class Extension {
  kZeros,
  kReflect,  // c b | a b c | b a
  kMirror,   // b a | a b c | c b
  kEdge,     // a a | a b c | c c
};

struct Framing {
  size_t frame_length;
  size_t hop;
  ptrdiff_t before = 0, after = 0;  // the samples added at each end, or if negative left out
  Extension extension = Extension::kZeros;
  bool cover_end = false;  // with zeros after the extension

  size_t FrameCount(size_t length) const {
    const size_t needed = frame_length - static_cast<size_t>(before + after);  // never negative
    if (length == 0 || length < needed) return length > 0 && cover_end ? 1 : 0;
    return (length - needed) / hop + (cover_end && (length - needed) % hop != 0 ? 2 : 1);
  }

  // A frame's first sample; negative in the margin.
  ptrdiff_t Start(size_t frame) const { return static_cast<ptrdiff_t>(frame * hop) - before; }

  // The frames that `samples` samples hold.
  size_t FramesWithin(size_t samples) const {
    return samples < frame_length ? 0 : (samples - frame_length) / hop + 1;
  }
};

}  // namespace qft::internal
