// Computes the features of whole clips. The arithmetic is a FramePipeline, which a FrameQueue
// feeds. This file checks a call, divides its clips among the threads, and applies the option
// `range`, which limits each level by the highest one in its clip and so needs a second pass.
// Each clip is then normalised and padded.

#include "features/extractor.h"

#include <array>

#include "base/parts.h"
#include "features/filterbank.h"
#include "features/options.h"
#include "features/settings.h"
#include "plan/request.h"

namespace qft::internal {

namespace {

// The option `range` needs the peak of the whole clip, which is known only at its end. So a clip is
// cut into at most this many parts. Each part is computed with the peak so far, and is corrected
// afterwards if that was too low. The fixed number keeps memory from growing with the clip's
// length.
constexpr size_t kMostParts = 128;

// Each part gives a lane at least this many frames, which repay setting out on a run.
constexpr size_t kFewestStepsInPart = 8;

}  // namespace

template <class T>
QFT_COLD Extractor<T>::Extractor(const qft_feature_options& feature_options,
                                 const qft_options& plan_options, const Design& design,
                                 const Bands& bands)
    : qft_features(feature_options, design, bands),
      workers(plan_options),
      job(Framer<T>(shape.framing, {.format = options.format}, design.job.target,
                    {.preemphasis = options.signal_preemphasis, .fill = options.fill}),
          FramePipeline<T>(design, options.hop, &bands), design.job.target,
          /*by_value=*/options.layout == QFT_BANDS_FIRST),
      normalization(options, width, design.job.target),
      pointwise_(ChoosePointwise<T>(design.job.target)) {
  workers.Reserve(std::max(job.WorkspaceScalars(1), normalization.Scalars()) * sizeof(T));
}

// Calls body(values, n) on each contiguous run of the values of some of a clip's frames.
template <class T>
template <class Body>
void Extractor<T>::ForEachRun(const FrameOutput<T>& out, Range frames, const Body& body) const {
  if (frames.count == 0) return;
  if (out.value_distance == 0) {
    body(out.data + frames.first * width, frames.count * width);
  } else {
    for (size_t value = 0; value < width; ++value)
      body(out.data + value * static_cast<size_t>(out.value_distance) + frames.first, frames.count);
  }
}

template <class T>
typename Extractor<T>::Task Extractor<T>::TaskOf(const qft_clip& clip, size_t padded_frames,
                                                 T* out) const {
  Channels samples = ChannelOf(clip);
  const auto length = static_cast<ptrdiff_t>(shape.Samples(clip.length));
  samples.missing = std::max<ptrdiff_t>(length - samples.length, 0);
  samples.length = length;
  return {.samples = samples,
          .frames = shape.OwnFrames(clip.length),
          .out = out,
          .padded_frames = padded_frames};
}

template <class T>
void Extractor<T>::Pad(const FrameOutput<T>& out, size_t own, size_t frames,
                       const Normalizer<T>* normalizer) const {
  ForEachRun(out, {own, frames - own}, [&](T* values, size_t n) {
    std::fill_n(values, n, static_cast<T>(options.pad_value));
  });
  const bool has_masked_frame = shape.masked_frames > 0 && own < shape.FramesOf(own);
  if (!has_masked_frame) return;
  T* const masked = job.After(out, own).data;
  const auto distance = static_cast<size_t>(std::max<ptrdiff_t>(out.value_distance, 1));
  for (size_t value = 0; value < width; ++value)
    masked[value * distance] = normalizer != nullptr ? normalizer->Masked(value) : 0;
}

// Normalises and pads a clip whose own frames have been written.
template <class T>
void Extractor<T>::Complete(const Task& task, T* workspace) const {
  const FrameOutput<T> out = OutputAt(task.out, task.padded_frames, nullptr);
  if (normalization.kind == QFT_NORMALIZE_NONE)
    return Pad(out, task.frames, task.padded_frames, nullptr);
  Normalizer<T> normalizer(normalization, workspace);
  if (normalization.kind != QFT_NORMALIZE_FIXED) {
    normalizer.Measure(out, task.frames);
    normalizer.UseMeasured();
  }
  normalizer.Apply(out, task.frames);
  Pad(out, task.frames, task.padded_frames, &normalizer);
}

template <class T>
void Extractor<T>::Add(const Task& task, Range frames, LevelRange<T>& levels,
                       FrameQueue<T>& queue) const {
  LevelRange<T>* const range = options.range > 0 ? &levels : nullptr;
  queue.Add({.channels = task.samples,
             .start = shape.framing.Start(frames.first),
             .frames = frames.count},
            job.After(OutputAt(task.out, task.padded_frames, range), frames.first));
}

// The second pass, on frames whose `levels` were found before the clip's `peak` was known. If the
// output is only levels, those that are too low are raised where they lie. Otherwise the frames are
// computed again.
template <class T>
void Extractor<T>::Correct(const Task& task, Range frames, LevelRange<T>& levels, T peak,
                           FrameQueue<T>& queue) const {
  levels.lowest = Lowest(peak);
  if (levels.trough >= levels.lowest) return;
  if (options.coefficients == 0 && options.energy == 0) {
    ForEachRun(OutputAt(task.out, task.padded_frames, nullptr), frames,
               [&](T* values, size_t n) { pointwise_.raise_to(values, n, levels.lowest); });
  } else {
    Add(task, frames, levels, queue);
  }
}

// Computes one clip. The caller decides which threads do the work: divide(parts, frames in each,
// body) must call body(begin, end, share of the workspace) on ranges that cover the parts, as
// Workers::Divide does.
template <class T>
template <class Divide>
void Extractor<T>::ComputeInParts(const Task& task, const Divide& divide) const {
  const size_t grain = job.pipeline.Grain();
  const size_t part_frames =
      options.range > 0 ? RoundUp(DivideUp(task.frames, kMostParts), kFewestStepsInPart * grain)
                        : grain;
  const size_t parts = DivideUp(task.frames, part_frames);
  const auto frames_of = [&](size_t begin, size_t end) {
    return Range{begin * part_frames, (end - begin) * part_frames}.Within({0, task.frames});
  };
  if (options.range == 0) {
    divide(parts, part_frames, [&](size_t begin, size_t end, T* own) {
      FrameQueue<T> queue(job, 1, own);
      LevelRange<T> levels;
      Add(task, frames_of(begin, end), levels, queue);
      queue.Flush();
    });
    return;
  }

  // The first pass computes each part with the highest level that its thread has met before it.
  std::array<LevelRange<T>, kMostParts> levels;
  divide(parts, part_frames, [&](size_t begin, size_t end, T* own) {
    FrameQueue<T> queue(job, 1, own);
    T peak = kNoLevel<T>;
    for (size_t part = begin; part < end; ++part) {
      levels[part].lowest = Lowest(peak);
      Add(task, frames_of(part, part + 1), levels[part], queue);
      queue.Flush();
      peak = std::max(peak, levels[part].peak);
    }
  });
  const T peak = std::ranges::max(levels, {}, &LevelRange<T>::peak).peak;
  divide(parts, part_frames, [&](size_t begin, size_t end, T* own) {
    FrameQueue<T> queue(job, 1, own);
    for (size_t part = begin; part < end; ++part)
      Correct(task, frames_of(part, part + 1), levels[part], peak, queue);
    queue.Flush();
  });
}

// Clips that are too short to be cut into parts. They share a queue, so that they fill the lanes
// together.
template <class T>
class Extractor<T>::ShortClips {
 public:
  ShortClips(const Extractor& extractor, T* workspace)
      : extractor_(extractor), workspace_(workspace), queue_(extractor.job, 1, workspace) {}

  bool Takes(const Task& task) const {
    return task.frames < 2 * kFewestStepsInPart * extractor_.job.pipeline.Grain();
  }

  void Add(const Task& task) {
    if (count_ == kMostClips) Finish();
    tasks_[count_] = task;
    levels_[count_] = {};
    extractor_.Add(task, {0, task.frames}, levels_[count_++], queue_);
  }

  // Completes the clips so far, and leaves the workspace free.
  void Finish() {
    queue_.Flush();
    for (size_t i = 0; i < count_; ++i)
      extractor_.Correct(tasks_[i], {0, tasks_[i].frames}, levels_[i], levels_[i].peak, queue_);
    queue_.Flush();
    for (size_t i = 0; i < count_; ++i) extractor_.Complete(tasks_[i], workspace_);
    count_ = 0;
  }

 private:
  static constexpr size_t kMostClips = kMostLanes;

  const Extractor& extractor_;
  T* workspace_;
  FrameQueue<T> queue_;
  size_t count_ = 0;
  std::array<Task, kMostClips> tasks_;
  std::array<LevelRange<T>, kMostClips> levels_;
};

template <class T>
qft_clip Extractor<T>::ClipAt(const Clips& clips, size_t i) const {
  if (clips.list != nullptr) return clips.list[i];
  const Channels channel = job.framer.Some(clips.channels, i, 1);
  return {.data = channel.data,
          .length = static_cast<size_t>(channel.length),
          .stride = channel.stride};
}

// All the threads work together on a clip that is a large part of the work. The other clips are
// shared out whole.
template <class T>
void Extractor<T>::ComputeAll(const Clips& clips, size_t padded_frames, T* out,
                              void* workspace) const {
  const size_t count = clips.count;
  // Work is counted in computed frames. Writing this many frames of padding takes as long as one.
  constexpr size_t kPaddingPerFrame = 16;
  const auto work = [&](size_t i) {
    return shape.OwnFrames(ClipAt(clips, i).length) + DivideUp(padded_frames, kPaddingPerFrame);
  };
  const auto task_of = [&](size_t i) {
    return TaskOf(ClipAt(clips, i), padded_frames, out + i * padded_frames * width);
  };
  size_t total = 0;
  for (size_t i = 0; i < count; ++i) total += work(i);
  // A large clip is at least a quarter of one thread's share, and long enough to repay two threads.
  const size_t large =
      std::max(total / 4 / workers.Threads(), DivideUp(2 * kScalarsPerThread, options.fft_length));
  const auto on_all_threads = [&](size_t items, size_t frames, const auto& body) {
    workers.Divide<T>(items, 1, frames * options.fft_length, workspace, body);
  };
  size_t small_work = 0;
  for (size_t i = 0; i < count; ++i) {
    if (work(i) >= large) {
      const Task task = task_of(i);
      ComputeInParts(task, on_all_threads);
      workers.RunHere<T>(workspace, [&](T* own) { Complete(task, own); });
    } else {
      small_work += work(i);
    }
  }
  // The small clips' work is laid end to end, and a thread takes the clips that start in its range.
  on_all_threads(small_work, 1, [&](size_t begin, size_t end, T* own) {
    const auto on_this_thread = [&](size_t items, size_t /*frames*/, const auto& body) {
      body(0, items, own);
    };
    ShortClips short_clips(*this, own);
    for (size_t i = 0, start = 0; start < end; ++i) {
      if (work(i) >= large) continue;
      if (std::exchange(start, start + work(i)) < begin) continue;
      const Task task = task_of(i);
      if (short_clips.Takes(task)) {
        short_clips.Add(task);
      } else {
        short_clips.Finish();
        ComputeInParts(task, on_this_thread);
        Complete(task, own);
      }
    }
    short_clips.Finish();
  });
}

template <class T>
qft_status Extractor<T>::Compute(const qft_signal& signal, void* out,
                                 void* workspace) const noexcept {
  if (signal.channels == 0) return QFT_OK;
  if (signal.length > PTRDIFF_MAX) return QFT_ERROR_OVERFLOW;
  const size_t rows = shape.Rows(signal.length);
  if (rows == 0) return QFT_OK;
  if (rows > SIZE_MAX / signal.channels) return QFT_ERROR_OVERFLOW;
  // A signal with no samples can still give padding. One sample that is never read stands in for it
  // in the checks.
  static constexpr T kUnread = 0;
  const qft_signal checked =
      signal.length > 0 ? signal
                        : qft_signal{.data = &kUnread, .length = 1, .channels = 1, .layout = {}};
  const Layout input = job.framer.LayoutOf(checked);
  const Layout output({}, RowWidth(), RowWidth(), Element::kReal, sizeof(T));
  if (const qft_status status =
          CheckApart(input, checked.data, checked.channels, output, out, rows * signal.channels,
                     ByteRange::Of(workspace, WorkspaceBytes())))
    return status;
  const Channels channels = signal.length > 0
                                ? job.framer.ChannelsOf(signal, input)
                                : Channels{.data = nullptr, .length = 0, .count = signal.channels};
  ComputeAll({.list = nullptr, .channels = channels, .count = signal.channels}, rows * shape.stack,
             static_cast<T*>(out), workspace);
  return QFT_OK;
}

qft_status Locate(const qft_clip& clip, size_t sample_bytes, ByteRange& bytes) {
  if (clip.length == 0) return QFT_OK;
  if (const qft_status status = CheckPointers({clip.data}, sample_bytes)) return status;
  if (IsShortRow(clip.length, clip.stride)) {
    bytes = ByteRange::Of(clip.data, clip.length * sample_bytes);
    return QFT_OK;
  }
  const Layout layout({clip.stride, 0}, clip.length, clip.length, Element::kReal, sample_bytes);
  if (layout.MostSignals() == 0) return QFT_ERROR_OVERFLOW;
  bytes = layout.Range(clip.data, 1);
  return QFT_OK;
}

template <class T>
qft_status Extractor<T>::Compute(std::span<const qft_clip> clips, size_t padded_rows, void* out,
                                 size_t* frame_counts, void* workspace) const noexcept {
  if (clips.empty()) return QFT_OK;
  if (padded_rows > PTRDIFF_MAX / 2 / sizeof(T) / RowWidth() / clips.size())
    return QFT_ERROR_OVERFLOW;
  const bool has_output = padded_rows > 0;
  if (has_output) {
    if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
    if (const qft_status status = CheckPointers({out}, sizeof(T))) return status;
  }
  const ByteRange values = ByteRange::Of(out, clips.size() * padded_rows * RowWidth() * sizeof(T));
  const ByteRange counts =
      ByteRange::Of(frame_counts, frame_counts != nullptr ? clips.size() * sizeof(size_t) : 0);
  const ByteRange scratch = ByteRange::Of(workspace, has_output ? WorkspaceBytes() : 0);
  const auto is_written = [&](ByteRange bytes) {
    return bytes.Overlaps(values) || bytes.Overlaps(counts) || bytes.Overlaps(scratch);
  };
  if (!AreApart(values, counts, scratch) ||
      is_written(ByteRange::Of(clips.data(), clips.size_bytes())))
    return QFT_ERROR_OVERLAP;
  for (const qft_clip& clip : clips) {
    ByteRange bytes;
    if (const qft_status status = Locate(clip, job.framer.NumberBytes(), bytes)) return status;
    if (is_written(bytes)) return QFT_ERROR_OVERLAP;
    if (shape.Rows(clip.length) > padded_rows) return QFT_ERROR_BUFFER_SIZE;
  }
  if (frame_counts != nullptr) {
    for (size_t i = 0; i < clips.size(); ++i) frame_counts[i] = shape.OwnRows(clips[i].length);
  }
  if (has_output) {
    ComputeAll({.list = clips.data(), .channels = {}, .count = clips.size()},
               padded_rows * shape.stack, static_cast<T*>(out), workspace);
  }
  return QFT_OK;
}

template class Extractor<float>;
#if QFT_DOUBLE
template class Extractor<double>;
#endif

}  // namespace qft::internal

using namespace qft::internal;

QFT_COLD qft_features::qft_features(const qft_feature_options& feature_options,
                                    const Design& design, const Bands& bands)
    : precision(design.job.scalar_bytes == sizeof(float) ? QFT_F32 : QFT_F64),
      options(feature_options),
      shape(ShapeOf(options)),
      width(bands.Width()),
      frequencies(PeakFrequencies(options, bands.filters)),
      settings(SettingsText(options)),
      description(DescribeFrames(design, options.hop, {BinUse::kBands}) +
                  "features: weighted into bands\n") {}

QFT_COLD std::unique_ptr<qft_features> qft_features::Create(qft_precision precision,
                                                            qft_feature_options feature_options,
                                                            const qft_options& options) {
  RequireFloating(precision, "a feature");
  RequireOnlyRunOptions(options);
  feature_options = CheckedOptions(feature_options, precision);
  const std::vector<double> window = WindowOf(feature_options);
  const Bands bands = BandsOf(feature_options);
  const size_t n = feature_options.fft_length;
  const Source source{
      .detrend = feature_options.remove_mean != 0 ? QFT_DETREND_CONSTANT : QFT_DETREND_NONE,
      .preemphasis = feature_options.preemphasis,
      .window = window,
      .scalars = window.size() < n ? window.size() : 0};
  const Sink sink{
      .kind = feature_options.magnitudes != 0 ? QFT_SPECTRUM_MAGNITUDE : QFT_SPECTRUM_POWER,
      .power_addend = feature_options.power_addend};
  const Design design = DesignFrames({.kind = QFT_R2C,
                                      .n = n,
                                      .scalar_bytes = ScalarBytes(precision),
                                      .source = source,
                                      .sink = sink},
                                     BinUse::kBands, options);
  return WithReal<std::unique_ptr<qft_features>>(precision, [&]<class T>(T /*type*/) {
    return std::make_unique<Extractor<T>>(feature_options, options, design, bands);
  });
}
