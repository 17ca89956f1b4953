// Where the frames of a long signal lie, and what is beyond its ends. The signal is extended by
// `before` and `after` samples, and frames are cut from that, a hop apart. Spectra, their inverse
// and features each translate their own options into this one form.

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
  // Adds a last frame if samples are left over. Zeros fill that frame beyond the extension.
  bool cover_end = false;

  size_t FrameCount(size_t length) const {
    if (length == 0) return 0;
    // The samples that one frame needs of the signal itself. The margins never exceed a frame.
    const size_t needed = frame_length - static_cast<size_t>(before + after);
    if (length < needed) return cover_end ? 1 : 0;
    const size_t whole_frames = (length - needed) / hop + 1;
    const bool left_over = (length - needed) % hop != 0;
    return cover_end && left_over ? whole_frames + 1 : whole_frames;
  }

  // A frame's first sample; negative in the margin.
  ptrdiff_t Start(size_t frame) const { return static_cast<ptrdiff_t>(frame * hop) - before; }

  // The frames that `samples` samples hold.
  size_t FramesWithin(size_t samples) const {
    return samples < frame_length ? 0 : (samples - frame_length) / hop + 1;
  }
};

}  // namespace qft::internal
