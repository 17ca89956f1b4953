// Collects the frames of any number of signals on one thread, and runs them through a pipeline
// together. So the lanes fill from one long signal, from channels, from short clips or from streams
// alike. The queue runs its frames whenever it is full, and at Flush.

#pragma once

#include <array>

#include "frames/frame_pipeline.h"
#include "frames/framer.h"
#include "frames/stretches.h"

namespace qft::internal {

// Where the results of a cut's frames go. Distances count scalars.
template <class T>
struct FrameOutput {
  T* data;
  ptrdiff_t channel_distance = 0;
  // 0 if each frame's values are a row. Otherwise the frames of each value are, this far apart.
  ptrdiff_t value_distance = 0;
  LevelRange<T>* range = nullptr;

  // A lone frame's values are a row, whichever way the output lies.
  bool IsByValue() const { return value_distance > 1; }
};

// What the queues of one job share.
template <class T>
class FrameJob {
 public:
  // Only a job that is `by_value` takes outputs with a value_distance.
  FrameJob(const Framer<T>& cutter, FramePipeline<T> frames_to_results, Target target,
           bool by_value);

  // The workspace of a queue whose signals have up to that many channels.
  size_t WorkspaceScalars(size_t channels) const {
    return pipeline.WorkspaceScalars() + staged_scalars + stretches.Scalars(channels);
  }

  // The output from `frames` frames later on.
  FrameOutput<T> After(FrameOutput<T> out, size_t frames) const {
    out.data += out.value_distance == 0 ? frames * pipeline.OutputScalars() : frames;
    return out;
  }

  const Framer<T> framer;
  const FramePipeline<T> pipeline;
  const Stretches stretches;
  // Results that go out by value collect as rows first, and are then transposed.
  const size_t staged_frames, staged_scalars;
  const RestrideKernels<T> restride;
};

template <class T>
class FrameQueue {
 public:
  // The workspace is aligned to a cache line, and has the job's WorkspaceScalars(channels).
  FrameQueue(const FrameJob<T>& job, size_t channels, T* workspace)
      : job_(job),
        workspace_(workspace),
        staged_(workspace + job.pipeline.WorkspaceScalars()),
        stretches_(staged_ + job.staged_scalars),
        most_channels_(job.staged_frames > 0 ? 1
                                             : std::min(channels, job.stretches.MostChannels())),
        stretch_room_(job.stretches.Scalars(channels)) {}

  // The samples, the output and its range are in use until the next Flush.
  void Add(const Cut& cut, const FrameOutput<T>& out) {
    // A live stream's frame is one run as it lies, and has no time for more than this.
    if (cut.channels.count > 1 || out.IsByValue() || cut.frames == 0 ||
        job_.framer.FramesInPlace(cut) < cut.frames) {
      AddInParts(cut, out);
      return;
    }
    if (run_count_ == kMostRuns) Flush();
    Push(job_.framer.InPlace(cut).even, out.data, cut.frames, out);
  }
  void Flush();

 private:
  // Enough for a few in each lane.
  static constexpr size_t kMostRuns = 4 * kMostLanes;

  struct ByValue {
    T* data;
    ptrdiff_t value_distance;
  };

  void Push(const T* samples, T* results, size_t frames, const FrameOutput<T>& out) {
    FrameRun<T>& run = runs_[run_count_];
    run.samples = samples;
    run.out = results;
    run.count = frames;
    run.range = out.range;
    by_value_[run_count_++].data = nullptr;
    frames_ += frames;
  }

  void AddInParts(const Cut& cut, FrameOutput<T> out);
  size_t AddSome(const Cut& cut, const FrameOutput<T>& out);
  size_t RoomForCopies(size_t channels) const;
  size_t WholeTiles(size_t frames, size_t channels) const;

  const FrameJob<T>& job_;
  T *workspace_, *staged_, *stretches_;
  size_t most_channels_;                    // that are taken at once
  size_t stretch_room_, stretch_used_ = 0;  // in scalars
  size_t run_count_ = 0, frames_ = 0, staged_frames_ = 0;
  std::array<FrameRun<T>, kMostRuns> runs_;
  std::array<ByValue, kMostRuns> by_value_;  // where each staged run goes; null for the others
};

}  // namespace qft::internal
