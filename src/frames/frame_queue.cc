// Cuts a queue's signals into runs. A run is read where it lies if it can be, and is otherwise
// copied to the next free part of the stretches.

#include "frames/frame_queue.h"

#include <algorithm>

#include "base/parts.h"

namespace qft::internal {

namespace {

// A stretch is this much longer than a frame, so that overlapping frames share the copy.
constexpr size_t kStretchExtra = 8192;
// A signal that is pre-emphasised is copied whole. More room gives its lanes runs as long as those
// of a signal that is read where it lies.
constexpr size_t kEmphasisedStretchExtra = 32768;

// Each lane has up to this many frames staged, as far as kStagedScalars allows.
constexpr size_t kStagedSteps = 8;
constexpr size_t kStagedScalars = 32 << 10;

template <class T>
size_t StagedFrames(const FramePipeline<T>& pipeline) {
  const size_t frames = kStagedScalars / pipeline.OutputScalars();
  const size_t steps = std::min(frames / pipeline.Lanes(), kStagedSteps);
  return steps > 0 ? steps * pipeline.Lanes() : std::max<size_t>(frames, 1);
}

}  // namespace

template <class T>
QFT_COLD FrameJob<T>::FrameJob(const Framer<T>& cutter, FramePipeline<T> frames_to_results,
                               Target target, bool by_value)
    : framer(cutter),
      pipeline(std::move(frames_to_results)),
      stretches(
          2 * framer.Span(1),
          framer.Span(1) + (framer.HasPreemphasis() ? kEmphasisedStretchExtra : kStretchExtra),
          AlignedCount<T>(1), framer.Parts() == 1 ? kChannelsAtOnce : 1),
      staged_frames(by_value ? StagedFrames(pipeline) : 0),
      staged_scalars(AlignedCount<T>(staged_frames * pipeline.OutputScalars())),
      restride(ChooseRestride<T>(target)) {}

template <class T>
void FrameQueue<T>::AddInParts(const Cut& cut, FrameOutput<T> out) {
  const Framer<T>& framer = job_.framer;
  const size_t at_once = framer.AtOnce(cut.channels, most_channels_);
  T* const first_channel = out.data;
  for (size_t channel = 0; channel < cut.channels.count; channel += at_once) {
    const Cut some{framer.Some(cut.channels, channel, at_once), cut.start, cut.frames};
    out.data = first_channel + static_cast<ptrdiff_t>(channel) * out.channel_distance;
    for (size_t done = 0; done < cut.frames;) {
      const size_t added = AddSome(framer.Part(some, done, cut.frames), job_.After(out, done));
      if (added == 0) Flush();
      done += added;
    }
  }
}

// The frames of each channel that the rest of the stretches can take.
template <class T>
size_t FrameQueue<T>::RoomForCopies(size_t channels) const {
  const size_t pitch =
      Stretches::PitchWithin((stretch_room_ - stretch_used_) / channels, AlignedCount<T>(1));
  return job_.framer.framing.FramesWithin(pitch / job_.framer.Parts());
}

// Up to `frames` for each channel, of a cut that has more: so many that no frame of the queue's is
// left over from whole grains, if that can be.
template <class T>
size_t FrameQueue<T>::WholeTiles(size_t frames, size_t channels) const {
  const size_t grain = job_.pipeline.Grain();
  const size_t left_over = channels == 1 ? (frames_ + frames) % grain : frames % grain;
  if (frames > left_over) return frames - left_over;
  return frames_ == 0 ? frames : 0;
}

// Adds a run of the cut's first frames for each of its channels, and returns their length. That is
// 0 if the queue is full, and never if it is empty.
template <class T>
size_t FrameQueue<T>::AddSome(const Cut& cut, const FrameOutput<T>& out) {
  const Framer<T>& framer = job_.framer;
  const size_t channels = cut.channels.count;
  if (run_count_ + channels > kMostRuns) return 0;
  const bool stages = out.IsByValue();
  const size_t in_place = framer.FramesInPlace(cut);
  size_t count = in_place > 0 ? in_place : cut.frames;
  if (in_place == 0 && cut.start < 0 && framer.AreRows(cut.channels))  // Only the margin is copied.
    count = std::min(count, DivideUp(static_cast<size_t>(-cut.start), framer.framing.hop));
  size_t room = stages ? job_.staged_frames - staged_frames_ : count;
  if (in_place == 0) room = std::min(room, RoomForCopies(channels));
  if (count > room) count = WholeTiles(room, channels);
  if (count == 0) return 0;

  const size_t pitch = Stretches::PitchFor(framer.Span(count), AlignedCount<T>(1));
  const Signals<const T> rows = framer.RowsOf(framer.Part(cut, 0, count),
                                              Signals<T>::Rows(stretches_ + stretch_used_, pitch));
  if (in_place == 0) stretch_used_ += channels * pitch;
  for (size_t i = 0; i < channels; ++i) {
    T* const results = out.data + static_cast<ptrdiff_t>(i) * out.channel_distance;
    T* const staged = staged_ + staged_frames_ * job_.pipeline.OutputScalars();
    Push(rows.From(i).even, stages ? staged : results, count, out);
    if (!stages) continue;
    by_value_[run_count_ - 1] = {.data = results, .value_distance = out.value_distance};
    staged_frames_ += count;
  }
  return count;
}

template <class T>
void FrameQueue<T>::Flush() {
  if (frames_ == 0) return;
  const size_t width = job_.pipeline.OutputScalars();
  job_.pipeline.Run({.runs = std::span(runs_).first(run_count_),
                     .frames = frames_,
                     .in_distance = job_.framer.Distance(),
                     .out_distance = static_cast<ptrdiff_t>(width)},
                    workspace_);
  for (size_t i = 0; staged_frames_ > 0 && i < run_count_; ++i) {
    if (by_value_[i].data == nullptr) continue;
    job_.restride.from_rows(Signals<T>::Reals(by_value_[i].data, by_value_[i].value_distance, 1),
                            Signals<T>::Rows(runs_[i].out, width), width, runs_[i].count);
  }
  run_count_ = frames_ = staged_frames_ = stretch_used_ = 0;
}

template class FrameJob<float>;
template class FrameQueue<float>;
#if QFT_DOUBLE
template class FrameJob<double>;
template class FrameQueue<double>;
#endif

}  // namespace qft::internal
