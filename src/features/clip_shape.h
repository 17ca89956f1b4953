// How many frames a clip gives. Its own frames come first. A masked frame and padding may follow,
// and then the frames are stacked. A `row` is a stacked frame, which is what callers count.

#pragma once

#include <algorithm>
#include <cstddef>

#include "base/table.h"
#include "frames/framing.h"

namespace qft::internal {

struct ClipShape {
  Framing framing;
  size_t clip_samples, clip_frames;  // 0 leaves each clip its own
  size_t masked_frames;              // 0 or 1
  size_t stack;

  // Each of these takes the samples that the caller gives.
  size_t Samples(size_t length) const { return clip_samples != 0 ? clip_samples : length; }
  size_t OwnFrames(size_t length) const {
    const size_t frames = framing.FrameCount(Samples(length));
    return clip_frames != 0 ? std::min(frames, clip_frames) : frames;
  }
  size_t OwnRows(size_t length) const { return OwnFrames(length) / stack; }
  size_t Rows(size_t length) const { return RowsOf(OwnFrames(length)); }

  // The frames, and the rows, of a clip that has so many frames of its own.
  size_t FramesOf(size_t own_frames) const {
    return clip_frames != 0 ? clip_frames : own_frames + masked_frames;
  }
  size_t RowsOf(size_t own_frames) const {
    return stack == 1 ? FramesOf(own_frames) : DivideUp(FramesOf(own_frames), stack);
  }
};

}  // namespace qft::internal
