#include "features/extractor.h"

#include <array>

#include "base/parts.h"
#include "features/filterbank.h"
#include "features/options.h"
#include "plan/request.h"

namespace qft::internal {

namespace {

// A range needs the peak of the whole clip. Each of up to this many parts is computed with the peak
// so far, and is corrected afterwards if that was too low. So nothing grows with the length.
constexpr size_t kMostParts = 128;

}  // namespace

template <class T>
Extractor<T>::Extractor(const qft_feature_options& feature_options, const qft_options& plan_options,
                        const Design& design)
    : qft_features(feature_options, design),
      workers(plan_options),
      framer(framing, {options.format}, design.job, false),
      pipeline_(design),
      pointwise_(ChoosePointwise<T>(design.job.target)) {
  workers.Reserve((framer.Scalars() + pipeline_.WorkspaceScalars()) * sizeof(T));
}

// Calls body(values, n) on the contiguous runs of some of a clip's frames.
template <class T>
template <class Body>
void Extractor<T>::ForEachRun(T* out, size_t padded_frames, size_t first, size_t end,
                              const Body& body) const {
  if (first == end) return;
  if (options.layout == QFT_FRAMES_FIRST) return body(out + first * width, (end - first) * width);
  for (size_t row = 0; row < width; ++row) body(out + row * padded_frames + first, end - first);
}

// divide(items, frames in each, body) calls body(begin, end, share of the workspace) as Workers
// does.
template <class T>
template <class Divide>
void Extractor<T>::ComputeClip(const qft_clip& clip, size_t padded_frames, T* out,
                               const Divide& divide) const {
  const size_t frames = framing.FrameCount(clip.length);
  ForEachRun(out, padded_frames, frames, padded_frames, [&](T* values, size_t n) {
    std::fill_n(values, n, static_cast<T>(options.pad_value));
  });
  if (frames == 0) return;
  const Channels samples{clip.data, static_cast<ptrdiff_t>(clip.length),
                         clip.stride == 0 ? 1 : clip.stride};
  // Shorter parts would copy much the same stretch again and again.
  const size_t step = options.range > 0
                          ? RoundUp(DivideUp(frames, kMostParts), 4 * pipeline_.Grain())
                          : pipeline_.Grain();
  const size_t parts = DivideUp(frames, step);
  const auto frame = [&](size_t part) { return std::min(part * step, frames); };
  const auto run = [&](size_t begin, size_t end, T peak, T* own) {
    return Run(samples, framing.Start(frame(begin)), frame(end) - frame(begin),
               View(out, padded_frames).From(frame(begin)), {Lowest(peak), peak}, own);
  };
  if (options.range == 0)
    return divide(parts, step,
                  [&](size_t begin, size_t end, T* own) { run(begin, end, kNoLevel, own); });
  std::array<T, kMostParts> assumed{};
  std::array<T, kMostParts> found{};
  divide(parts, step, [&](size_t begin, size_t end, T* own) {
    for (size_t part = begin; part < end; ++part) {
      assumed[part] = part == begin ? kNoLevel : found[part - 1];
      found[part] = run(part, part + 1, assumed[part], own);
    }
  });
  const T peak = std::ranges::max(std::span(found).first(parts));
  const auto raise = [&](T* values, size_t n) { pointwise_.raise_to(values, n, Lowest(peak)); };
  divide(parts, step, [&](size_t begin, size_t end, T* own) {
    for (size_t last = begin; begin < end; begin = ++last) {
      while (last < end && assumed[last] < peak) ++last;
      options.coefficients == 0 && options.energy == 0
          ? ForEachRun(out, padded_frames, frame(begin), frame(last), raise)
          : static_cast<void>(run(begin, last, peak, own));
    }
  });
}

// Threads take whole clips, by their share of the frames. They join forces on a clip that is a
// large part of the work.
template <class T>
template <class ClipAt>
void Extractor<T>::ComputeAll(const ClipAt& clip_at, size_t count, size_t padded_frames, T* out,
                              void* workspace) const {
  constexpr size_t kPaddingPerFrame = 16;  // frames of it take as long as one is computed
  const auto work = [&](size_t i) {
    return framing.FrameCount(clip_at(i).length) + DivideUp(padded_frames, kPaddingPerFrame);
  };
  size_t total = 0;
  for (size_t i = 0; i < count; ++i) total += work(i);
  const size_t large =
      std::max(total / 4 / workers.Threads(), DivideUp(2 * kScalarsPerThread, options.fft_length));
  const auto together = [&](size_t items, size_t frames, const auto& body) {
    workers.Divide<T>(items, 1, frames * options.fft_length, workspace, body);
  };
  size_t rest = 0;
  for (size_t i = 0; i < count; ++i) {
    if (work(i) >= large)
      ComputeClip(clip_at(i), padded_frames, out + i * padded_frames * width, together);
    rest += work(i) < large ? work(i) : 0;
  }
  together(rest, 1, [&](size_t begin, size_t end, T* own) {
    const auto alone = [&](size_t items, size_t /*frames*/, const auto& body) {
      body(0, items, own);
    };
    for (size_t i = 0, done = 0; done < end; ++i) {
      if (work(i) >= large) continue;
      if (done >= begin)
        ComputeClip(clip_at(i), padded_frames, out + i * padded_frames * width, alone);
      done += work(i);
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
    return qft_clip{framer.ChannelsOf(signal, input, i).data, signal.length, input.Stride()};
  };
  ComputeAll(channel, signal.channels, frames, static_cast<T*>(out), workspace);
  return QFT_OK;
}

qft_status Locate(const qft_clip& clip, size_t sample_bytes, ByteRange& bytes) {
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
  if (padded_frames > 0 && workspace == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status = padded_frames > 0 ? CheckPointers({out}, sizeof(T)) : QFT_OK)
    return status;
  const ByteRange written[] = {
      ByteRange::Of(out, clips.size() * padded_frames * width * sizeof(T)),
      ByteRange::Of(frame_counts, frame_counts != nullptr ? clips.size() * sizeof(size_t) : 0),
      ByteRange::Of(workspace, padded_frames > 0 ? WorkspaceBytes() : 0)};
  const auto is_written = [&](ByteRange bytes) {
    return std::ranges::any_of(written, [&](ByteRange other) { return bytes.Overlaps(other); });
  };
  if (!AreApart(written[0], written[1], written[2]) ||
      is_written(ByteRange::Of(clips.data(), clips.size_bytes())))
    return QFT_ERROR_OVERLAP;
  for (const qft_clip& clip : clips) {
    ByteRange bytes;
    if (const qft_status status =
            clip.length > 0 ? Locate(clip, framer.NumberBytes(), bytes) : QFT_OK)
      return status;
    if (is_written(bytes)) return QFT_ERROR_OVERLAP;
    if (framing.FrameCount(clip.length) > padded_frames) return QFT_ERROR_BUFFER_SIZE;
  }
  for (size_t i = 0; frame_counts != nullptr && i < clips.size(); ++i)
    frame_counts[i] = framing.FrameCount(clips[i].length);
  if (padded_frames > 0)
    ComputeAll([&](size_t i) { return clips[i]; }, clips.size(), padded_frames,
               static_cast<T*>(out), workspace);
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
  const Design design =
      DesignChecked({.kind = QFT_R2C,
                     .n = n,
                     .scalar_bytes = ScalarBytes(precision),
                     .source = {.detrend = feature_options.remove_mean != 0 ? QFT_DETREND_CONSTANT
                                                                            : QFT_DETREND_NONE,
                                .preemphasis = feature_options.preemphasis,
                                .window = window,
                                .scalars = window.size() < n ? window.size() : 0},
                     .sink = {.kind = feature_options.magnitudes != 0 ? QFT_SPECTRUM_MAGNITUDE
                                                                      : QFT_SPECTRUM_POWER,
                              .bands = &bands}},
                    options);
  return WithReal<std::unique_ptr<qft_features>>(precision, [&]<class T>(T /*type*/) {
    return std::make_unique<Extractor<T>>(feature_options, options, design);
  });
}
