// Frames on their way through a FramePipeline. They come as runs, each of which is consecutive
// frames of one signal, and are dealt out to the lanes of a tile.

#pragma once

#include <cstddef>
#include <limits>
#include <span>

#include "kernels/frames/cells.h"
#include "kernels/simd/memory.h"

namespace qft::internal {

template <class T>
inline constexpr T kNoLevel = -std::numeric_limits<T>::infinity();

// For features. A level below `lowest` is raised to it. `trough` and `peak` are then moved apart,
// to take in every level that is not NaN.
template <class T>
struct LevelRange {
  T lowest = kNoLevel<T>;
  T trough = -kNoLevel<T>;
  T peak = kNoLevel<T>;
};

template <class T>
struct FrameRun {
  const T* samples;  // of the first frame
  T* out;
  size_t count;          // at least 1
  LevelRange<T>* range;  // Either every run of a call has one, or none has. They may share it.
};

// The runs of one call. Within each, frames and results lie the same distances apart.
template <class T>
struct FrameRuns {
  std::span<const FrameRun<T>> runs;
  size_t frames;                        // in all the runs
  ptrdiff_t in_distance, out_distance;  // in scalars
};

// A place among the frames of some runs.
template <class T>
class RunCursor {
 public:
  RunCursor() = default;
  explicit RunCursor(const FrameRuns<T>& runs) : runs_(&runs), run_(runs.runs.data()), done_(0) {}

  void Skip(size_t frames) { done_ += frames; }

  // What is left of the present run. The cursor must not have passed the last frame.
  FrameRun<T> Rest() {
    for (; done_ >= run_->count; ++run_) done_ -= run_->count;
    const auto done = static_cast<ptrdiff_t>(done_);
    return {.samples = run_->samples + done * runs_->in_distance,
            .out = run_->out + done * runs_->out_distance,
            .count = run_->count - done_,
            .range = run_->range};
  }

 private:
  const FrameRuns<T>* runs_;
  const FrameRun<T>* run_;
  size_t done_;  // frames from the start of `run_`, which may reach into later runs
};

// Gives each lane the next `steps` frames of one run, and returns where they start.
template <class T>
ForEachLane<const T*> SplitRun(const Signals<const T>& frames, size_t steps, size_t lanes) {
  ForEachLane<const T*> starts{};
  for (size_t lane = 0; lane < lanes; ++lane) starts[lane] = frames.From(lane * steps).even;
  return starts;
}

// The run that each lane of a tile has. The lanes move along their runs together.
template <class T>
struct DealtRuns {
  ForEachLane<const T*> samples;
  ForEachLane<T*> out;
  ForEachLane<LevelRange<T>*> ranges;

  bool HasRanges() const { return ranges[0] != nullptr; }

  void Deal(size_t lane, const FrameRun<T>& run) {
    samples[lane] = run.samples;
    out[lane] = run.out;
    ranges[lane] = run.range;
  }
};

}  // namespace qft::internal
