// Computes the features of whole clips. The arithmetic is a Pipeline, which a Framer feeds with
// frames. This file checks a call, divides its clips among the threads, and applies the option
// `range`, which limits each level by the highest one in its clip and so needs a second pass.

#include "features/extractor.h"

#include <array>

#include "base/parts.h"
#include "features/filterbank.h"
#include "features/options.h"
#include "plan/request.h"

namespace qft::internal {

namespace {

// The option `range` needs the peak of the whole clip, which is known only at its end. So a clip is
// cut into at most this many parts. Each part is computed with the peak so far, and is corrected
// afterwards if that was too low. The fixed number keeps memory from growing with the clip's
// length.
constexpr size_t kMostParts = 128;

}  // namespace

template <class T>
Extractor<T>::Extractor(const qft_feature_options& feature_options, const qft_options& plan_options,
                        const Design& design)
    : qft_features(feature_options, design),
      workers(plan_options),
      framer(framing, {.format = options.format}, design.job, /*several_channels=*/false),
      pipeline_(design),
      pointwise_(ChoosePointwise<T>(design.job.target)) {
  workers.Reserve((framer.Scalars() + pipeline_.WorkspaceScalars()) * sizeof(T));
}

// Calls body(values, n) on each contiguous run of the values of a clip's frames from `first` to
// `end`.
template <class T>
template <class Body>
void Extractor<T>::ForEachRun(T* out, size_t padded_frames, size_t first, size_t end,
                              const Body& body) const {
  if (first == end) return;
  if (options.layout == QFT_FRAMES_FIRST) {
    body(out + first * width, (end - first) * width);
  } else {
    for (size_t row = 0; row < width; ++row) body(out + row * padded_frames + first, end - first);
  }
}

// Computes one clip, and pads it to `padded_frames`. The caller decides which threads do the work:
// divide(parts, frames in each, body) must call body(begin, end, share of the workspace) on ranges
// that cover the parts, as Workers::Divide does.
template <class T>
template <class Divide>
void Extractor<T>::ComputeClip(const qft_clip& clip, size_t padded_frames, T* out,
                               const Divide& divide) const {
  const size_t frames = framing.FrameCount(clip.length);
  ForEachRun(out, padded_frames, frames, padded_frames, [&](T* values, size_t n) {
    std::fill_n(values, n, static_cast<T>(options.pad_value));
  });
  if (frames == 0) return;
  const Channels samples{.data = clip.data,
                         .length = static_cast<ptrdiff_t>(clip.length),
                         .stride = clip.stride == 0 ? 1 : clip.stride};
  // With a range, each part is a call of its own. Parts of less than four grains would copy much
  // the same stretch of samples again and again.
  const size_t part_frames = options.range > 0
                                 ? RoundUp(DivideUp(frames, kMostParts), 4 * pipeline_.Grain())
                                 : pipeline_.Grain();
  const size_t parts = DivideUp(frames, part_frames);
  const auto first_frame = [&](size_t part) { return std::min(part * part_frames, frames); };
  const auto run_parts = [&](size_t begin, size_t end, T peak, T* own) {
    const size_t first = first_frame(begin);
    return Run(samples, framing.Start(first), first_frame(end) - first,
               View(out, padded_frames).From(first), {.lowest = Lowest(peak), .peak = peak}, own);
  };
  if (options.range == 0) {
    divide(parts, part_frames,
           [&](size_t begin, size_t end, T* own) { run_parts(begin, end, kNoLevel, own); });
    return;
  }

  // The first pass computes each part with the highest level that its thread has met before it.
  std::array<T, kMostParts> peak_before{};
  std::array<T, kMostParts> peak_after{};
  divide(parts, part_frames, [&](size_t begin, size_t end, T* own) {
    for (size_t part = begin; part < end; ++part) {
      peak_before[part] = part == begin ? kNoLevel : peak_after[part - 1];
      peak_after[part] = run_parts(part, part + 1, peak_before[part], own);
    }
  });

  // The second pass corrects each run of parts that did not know the clip's peak. If the output is
  // only levels, it raises them where they lie. Otherwise it computes those parts again.
  const T peak = std::ranges::max(std::span(peak_after).first(parts));
  const bool only_levels = options.coefficients == 0 && options.energy == 0;
  const auto raise = [&](T* values, size_t n) { pointwise_.raise_to(values, n, Lowest(peak)); };
  divide(parts, part_frames, [&](size_t begin, size_t end, T* own) {
    while (begin < end) {
      size_t correct = begin;  // the next part that needs no correction
      while (correct < end && peak_before[correct] < peak) ++correct;
      if (only_levels) {
        ForEachRun(out, padded_frames, first_frame(begin), first_frame(correct), raise);
      } else {
        run_parts(begin, correct, peak, own);
      }
      begin = correct + 1;
    }
  });
}

// Computes the clips clip_at(0) to clip_at(count - 1). All the threads work together on a clip that
// is a large part of the work. The other clips are shared out whole.
template <class T>
template <class ClipAt>
void Extractor<T>::ComputeAll(const ClipAt& clip_at, size_t count, size_t padded_frames, T* out,
                              void* workspace) const {
  // Work is counted in computed frames. Writing this many frames of padding takes as long as one.
  constexpr size_t kPaddingPerFrame = 16;
  const auto work = [&](size_t i) {
    return framing.FrameCount(clip_at(i).length) + DivideUp(padded_frames, kPaddingPerFrame);
  };
  const auto output = [&](size_t i) { return out + i * padded_frames * width; };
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
      ComputeClip(clip_at(i), padded_frames, output(i), on_all_threads);
    } else {
      small_work += work(i);
    }
  }
  // The small clips' work is laid end to end, and a thread takes the clips that start in its range.
  on_all_threads(small_work, 1, [&](size_t begin, size_t end, T* own) {
    const auto on_this_thread = [&](size_t items, size_t /*frames*/, const auto& body) {
      body(0, items, own);
    };
    for (size_t i = 0, start = 0; start < end; ++i) {
      if (work(i) >= large) continue;
      if (start >= begin) ComputeClip(clip_at(i), padded_frames, output(i), on_this_thread);
      start += work(i);
    }
  });
}

template <class T>
qft_status Extractor<T>::Compute(const qft_signal& signal, void* out,
                                 void* workspace) const noexcept {
  const size_t frames = framing.FrameCount(signal.length);
  if (frames == 0 || signal.channels == 0) return QFT_OK;
  if (signal.length > PTRDIFF_MAX || frames > SIZE_MAX / signal.channels) return QFT_ERROR_OVERFLOW;
  const Layout input = framer.LayoutOf(signal);
  if (const qft_status status = CheckApart(
          input, signal.data, signal.channels, Layout({}, width, width, Element::kReal, sizeof(T)),
          out, frames * signal.channels, ByteRange::Of(workspace, WorkspaceBytes())))
    return status;
  const auto channel = [&](size_t i) {
    return qft_clip{.data = framer.ChannelsOf(signal, input, i).data,
                    .length = signal.length,
                    .stride = input.Stride()};
  };
  ComputeAll(channel, signal.channels, frames, static_cast<T*>(out), workspace);
  return QFT_OK;
}

qft_status Locate(const qft_clip& clip, size_t sample_bytes, ByteRange& bytes) {
  if (clip.length == 0) return QFT_OK;
  if (const qft_status status = CheckPointers({clip.data}, sample_bytes)) return status;
  const Layout layout({clip.stride, 0}, clip.length, clip.length, Element::kReal, sample_bytes);
  if (layout.MostSignals() == 0) return QFT_ERROR_OVERFLOW;
  bytes = layout.Range(clip.data, 1);
  return QFT_OK;
}

template <class T>
qft_status Extractor<T>::Compute(std::span<const qft_clip> clips, size_t padded_frames, void* out,
                                 size_t* frame_counts, void* workspace) const noexcept {
  if (clips.empty()) return QFT_OK;
  if (padded_frames > PTRDIFF_MAX / 2 / sizeof(T) / width / clips.size()) return QFT_ERROR_OVERFLOW;
  const bool has_output = padded_frames > 0;
  if (has_output) {
    if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
    if (const qft_status status = CheckPointers({out}, sizeof(T))) return status;
  }
  const ByteRange values = ByteRange::Of(out, clips.size() * padded_frames * width * sizeof(T));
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
    if (const qft_status status = Locate(clip, framer.NumberBytes(), bytes)) return status;
    if (is_written(bytes)) return QFT_ERROR_OVERLAP;
    if (framing.FrameCount(clip.length) > padded_frames) return QFT_ERROR_BUFFER_SIZE;
  }
  if (frame_counts != nullptr) {
    for (size_t i = 0; i < clips.size(); ++i) frame_counts[i] = framing.FrameCount(clips[i].length);
  }
  if (has_output) {
    const auto clip_at = [&](size_t i) { return clips[i]; };
    ComputeAll(clip_at, clips.size(), padded_frames, static_cast<T*>(out), workspace);
  }
  return QFT_OK;
}

template class Extractor<float>;
#if QFT_DOUBLE
template class Extractor<double>;
#endif

}  // namespace qft::internal

using namespace qft::internal;

qft_features::qft_features(const qft_feature_options& feature_options, const Design& design)
    : options(feature_options),
      framing(FramingOf(options)),
      width(design.job.sink.bands->Width()),
      frequencies(PeakFrequencies(options, design.job.sink.bands->filters)),
      description(Describe(design)) {}

std::unique_ptr<qft_features> qft_features::Create(qft_precision precision,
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
      .bands = &bands};
  const Design design = DesignChecked({.kind = QFT_R2C,
                                       .n = n,
                                       .scalar_bytes = ScalarBytes(precision),
                                       .source = source,
                                       .sink = sink},
                                      options);
  return WithReal<std::unique_ptr<qft_features>>(precision, [&]<class T>(T /*type*/) {
    return std::make_unique<Extractor<T>>(feature_options, options, design);
  });
}
