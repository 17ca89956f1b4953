// Features of a clip that comes in blocks, with the functions of qft/features.h for them.
//
// The stream keeps the clip's latest samples in a buffer, and has the offline extractor treat that
// buffer as a whole clip. It asks only for the frames that no later sample can change. The buffer
// begins with the clip's first sample for as long as a frame reaches before it, and at the finish
// it ends with the clip's last. So the extractor sees both ends as it would offline, and gives the
// same bits.

#include <cmath>
#include <cstring>

#include "base/failure.h"
#include "features/extractor.h"

struct qft_feature_stream : qft::internal::Pinned {
  // Takes a block, and writes the frames that it completes. A null block ends the clip.
  virtual qft_status Take(const qft_clip* block, void* out, size_t capacity,
                          size_t* frames) noexcept = 0;
  virtual void Reset() noexcept = 0;

  std::unique_ptr<const qft_features> features;
  double found_peak = -HUGE_VAL;  // the highest level of the latest clip so far
  double given_peak = -HUGE_VAL;  // the level that the option `range` counts down from
};

namespace qft::internal {

namespace {

// The buffer takes at least this many new samples between two moves of the old ones.
constexpr size_t kLeastNewSamples = 8192;

template <class T>
class FeatureStream final : public qft_feature_stream {
 public:
  explicit FeatureStream(std::unique_ptr<const qft_features> offline) {
    features = std::move(offline);
    room_ = KeptSamples() + std::max(KeptSamples(), kLeastNewSamples);
    samples_.resize(room_ * SampleBytes());
    workspace_.resize(features->WorkspaceBytes());
  }

  qft_status Take(const qft_clip* block, void* out, size_t capacity,
                  size_t* frames) noexcept override {
    const size_t length = block != nullptr ? block->length : 0;
    ByteRange read;
    if (block != nullptr) {
      if (const qft_status status = Locate(*block, SampleBytes(), read)) return status;
    }
    const size_t count = ReadyFrames(held_ + length, /*at_end=*/block == nullptr) - next_frame_;
    if (count > capacity) return QFT_ERROR_BUFFER_SIZE;
    if (count > 0) {
      if (const qft_status status = CheckPointers({out}, sizeof(T))) return status;
      if (count > PTRDIFF_MAX / sizeof(T) / features->width) return QFT_ERROR_OVERFLOW;
      if (read.Overlaps(ByteRange::Of(out, count * features->width * sizeof(T))))
        return QFT_ERROR_OVERLAP;
    }
    // With no frames to write, `out` may be null, and a view may not be made of that.
    Signals<T> to = Offline().View(static_cast<T*>(count > 0 ? out : workspace_.data()), count);
    const bool starts_clip = held_ == 0 && length > 0;
    if (starts_clip) found_peak = -HUGE_VAL;
    for (size_t done = 0; done < length;) {
      if (held_ == room_) Slide();
      const size_t taken = std::min(length - done, room_ - held_);
      Append(*block, done, taken);
      Emit(ReadyFrames(held_, /*at_end=*/false), to);
      done += taken;
    }
    if (block == nullptr) {
      Emit(ReadyFrames(held_, /*at_end=*/true), to);
      held_ = next_frame_ = 0;
    }
    *frames = count;
    return QFT_OK;
  }

  void Reset() noexcept override {
    held_ = next_frame_ = 0;
    found_peak = given_peak = -HUGE_VAL;
  }

 private:
  const Extractor<T>& Offline() const { return static_cast<const Extractor<T>&>(*features); }

  size_t SampleBytes() const { return Offline().framer.NumberBytes(); }

  // The most samples that a slide keeps. They cover each frame that is still to come, and the
  // reflection of the clip's end.
  size_t KeptSamples() const {
    return features->options.fft_length + 3 * features->framing.hop + 1;
  }

  // Copies `count` of the block's samples, from `first` on, to the end of the buffer.
  void Append(const qft_clip& block, size_t first, size_t count) {
    if (SampleBytes() == sizeof(int16_t)) {
      AppendAs<int16_t>(block, first, count);
    } else if (SampleBytes() == sizeof(int32_t)) {
      AppendAs<int32_t>(block, first, count);
    } else {
      AppendAs<double>(block, first, count);
    }
    held_ += count;
  }

  // Only the size of Sample matters, because the bytes are copied as they are.
  template <class Sample>
  void AppendAs(const qft_clip& block, size_t first, size_t count) {
    const ptrdiff_t stride = block.stride == 0 ? 1 : block.stride;
    const Sample* const from =
        static_cast<const Sample*>(block.data) + static_cast<ptrdiff_t>(first) * stride;
    std::byte* const to = &samples_[held_ * sizeof(Sample)];
    if (stride == 1) {
      std::memcpy(to, from, count * sizeof(Sample));
      return;
    }
    for (size_t i = 0; i < count; ++i)
      std::memcpy(to + i * sizeof(Sample), from + static_cast<ptrdiff_t>(i) * stride,
                  sizeof(Sample));
  }

  // Makes room by dropping the oldest samples. It drops whole hops, so that frames keep their
  // places.
  void Slide() {
    const size_t hops = DivideUp(held_ - KeptSamples(), features->framing.hop);
    const size_t dropped = hops * features->framing.hop;
    held_ -= dropped;
    next_frame_ -= hops;
    std::memmove(samples_.data(), &samples_[dropped * SampleBytes()], held_ * SampleBytes());
  }

  // How many frames of `length` held samples are final. Before the clip's end, those are the frames
  // that no later sample would change or drop.
  size_t ReadyFrames(size_t length, bool at_end) const {
    const Framing& framing = features->framing;
    const size_t frames = framing.FrameCount(length);
    if (at_end) return frames;
    // A reflected start mirrors samples 1 to `before`, so no frame is ready until they have come.
    const ptrdiff_t with_margin = static_cast<ptrdiff_t>(length) + framing.before;
    const ptrdiff_t reflected = framing.extension == Extension::kReflect ? framing.before : 0;
    if (with_margin <= 2 * reflected) return 0;
    return std::min(frames, framing.FramesWithin(static_cast<size_t>(with_margin)));
  }

  // Computes the frames up to `end` that have not been written yet, and moves `out` past them.
  void Emit(size_t end, Signals<T>& out) {
    if (end == next_frame_) return;
    const LevelRange<T> range{.lowest = Offline().Lowest(static_cast<T>(given_peak)),
                              .peak = static_cast<T>(found_peak)};
    const Channels clip{.data = samples_.data(), .length = static_cast<ptrdiff_t>(held_)};
    // There is one item and one thread. Divide aligns the workspace and applies flush_denormals.
    Offline().workers.template Divide<T>(1, 1, 1, workspace_.data(), [&](size_t, size_t, T* own) {
      found_peak = Offline().Run(clip, features->framing.Start(next_frame_), end - next_frame_, out,
                                 range, own);
    });
    out = out.From(end - next_frame_);
    next_frame_ = end;
  }

  Table<std::byte> samples_;
  size_t room_ = 0;        // the samples that fit in the buffer
  size_t held_ = 0;        // the samples that are in it
  size_t next_frame_ = 0;  // the first that has not been written, counted from the buffer's start
  std::vector<std::byte> workspace_;
};

}  // namespace

}  // namespace qft::internal

qft_status qft_feature_stream_create(qft_feature_stream** stream, qft_precision precision,
                                     const qft_feature_options* feature_options,
                                     const qft_options* options) {
  using namespace qft::internal;
  return Create(stream, [&]() -> qft_feature_stream* {
    qft_options alone = ReadOptions(options, "QFT_OPTIONS_INIT");
    if (alone.threads >= 0) alone.threads = 1;  // A negative number is left to be refused.
    auto offline = qft_features::Create(
        precision, ReadOptions(feature_options, "QFT_FEATURE_OPTIONS_INIT"), alone);
    return WithReal<qft_feature_stream*>(
        precision, [&]<class T>(T /*type*/) { return new FeatureStream<T>(std::move(offline)); });
  });
}

void qft_feature_stream_destroy(qft_feature_stream* stream) { delete stream; }

const qft_features* qft_feature_stream_features(const qft_feature_stream* stream) {
  return stream != nullptr ? stream->features.get() : nullptr;
}

// A block completes a frame for each hop in it, and the end those within one frame's length. Two
// more allow for the rounding, and for a frame that waited for its reflection.
size_t qft_feature_stream_most_frames(const qft_feature_stream* stream, size_t length) {
  if (stream == nullptr) return 0;
  const auto& framing = stream->features->framing;
  return std::min(std::max(length, framing.frame_length) / framing.hop, SIZE_MAX - 2) + 2;
}

qft_status qft_feature_stream_push(qft_feature_stream* stream, const qft_clip* block, void* out,
                                   size_t capacity, size_t* frames) {
  if (stream == nullptr || block == nullptr || frames == nullptr) return QFT_ERROR_NULL_POINTER;
  return stream->Take(block, out, capacity, frames);
}

qft_status qft_feature_stream_finish(qft_feature_stream* stream, void* out, size_t capacity,
                                     size_t* frames) {
  if (stream == nullptr || frames == nullptr) return QFT_ERROR_NULL_POINTER;
  return stream->Take(nullptr, out, capacity, frames);
}

double qft_feature_stream_peak(const qft_feature_stream* stream) {
  return stream != nullptr ? stream->found_peak : -HUGE_VAL;
}

void qft_feature_stream_set_peak(qft_feature_stream* stream, double peak) {
  if (stream != nullptr) stream->given_peak = std::abs(peak) < 1e30 ? peak : -HUGE_VAL;
}

void qft_feature_stream_reset(qft_feature_stream* stream) {
  if (stream != nullptr) stream->Reset();
}
