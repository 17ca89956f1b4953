// Features of a clip that comes in blocks, with the functions of qft/features.h for them.

#include <cmath>
#include <cstring>

#include "base/failure.h"
#include "features/extractor.h"

struct qft_feature_stream : qft::internal::Pinned {
  // A null block ends the clip.
  virtual qft_status Take(const qft_clip* block, void* out, size_t capacity,
                          size_t* frames) noexcept = 0;
  virtual void Reset() noexcept = 0;

  std::unique_ptr<const qft_features> features;
  double found_peak = -HUGE_VAL, given_peak = -HUGE_VAL;
};

namespace qft::internal {

namespace {

// The buffer takes at least this many new samples between two moves of the old ones.
constexpr size_t kLeastNewSamples = 8192;

// It holds the clip's latest samples. They begin with the clip's own for as long
// as a frame reaches before those, so the extractor sees both ends as it would offline.
template <class T>
class FeatureStream final : public qft_feature_stream {
 public:
  explicit FeatureStream(std::unique_ptr<const qft_features> offline) {
    features = std::move(offline);
    room_ = Kept() + std::max(Kept(), kLeastNewSamples);
    samples_.resize(room_ * SampleBytes());
    workspace_.resize(features->WorkspaceBytes());
  }

  qft_status Take(const qft_clip* block, void* out, size_t capacity,
                  size_t* frames) noexcept override {
    const size_t length = block != nullptr ? block->length : 0;
    ByteRange read;
    if (const qft_status status = length > 0 ? Locate(*block, SampleBytes(), read) : QFT_OK)
      return status;
    const size_t count = Ready(held_ + length, block == nullptr) - next_;
    if (count > capacity) return QFT_ERROR_BUFFER_SIZE;
    if (const qft_status status = count > 0 ? CheckPointers({out}, sizeof(T)) : QFT_OK)
      return status;
    if (count > PTRDIFF_MAX / sizeof(T) / features->width) return QFT_ERROR_OVERFLOW;
    if (count > 0 && read.Overlaps(ByteRange::Of(out, count * features->width * sizeof(T))))
      return QFT_ERROR_OVERLAP;
    Signals<T> to = Own().View(static_cast<T*>(count > 0 ? out : workspace_.data()), count);
    if (held_ == 0 && length > 0) found_peak = -HUGE_VAL;
    for (size_t done = 0, taken = 0; done < length; done += taken) {
      if (held_ == room_) Slide();
      taken = std::min(length - done, room_ - held_);
      Append(*block, done, taken);
      Emit(Ready(held_, false), to);
    }
    if (block == nullptr) {
      Emit(Ready(held_, true), to);
      held_ = next_ = 0;
    }
    *frames = count;
    return QFT_OK;
  }

  void Reset() noexcept override {
    held_ = next_ = 0;
    found_peak = given_peak = -HUGE_VAL;
  }

 private:
  const Extractor<T>& Own() const { return static_cast<const Extractor<T>&>(*features); }

  size_t SampleBytes() const { return Own().framer.NumberBytes(); }

  // After a slide. It covers each frame that is still to come, and the reflection of the end.
  size_t Kept() const { return features->options.fft_length + 3 * features->framing.hop + 1; }

  void Append(const qft_clip& block, size_t first, size_t count) {
    const ptrdiff_t stride = block.stride == 0 ? 1 : block.stride;
    const auto copy = [&]<class Word>(Word /*type*/) {
      const Word* const from =
          static_cast<const Word*>(block.data) + static_cast<ptrdiff_t>(first) * stride;
      std::byte* const to = &samples_[held_ * sizeof(Word)];
      if (stride == 1) return static_cast<void>(std::memcpy(to, from, count * sizeof(Word)));
      for (size_t i = 0; i < count; ++i)
        std::memcpy(to + i * sizeof(Word), from + static_cast<ptrdiff_t>(i) * stride, sizeof(Word));
    };
    SampleBytes() == 2 ? copy(int16_t{}) : SampleBytes() == 4 ? copy(int32_t{}) : copy(double{});
    held_ += count;
  }

  // Drops whole hops, so that the frames keep their places.
  void Slide() {
    const size_t hops = DivideUp(held_ - Kept(), features->framing.hop);
    const size_t dropped = hops * features->framing.hop;
    held_ -= dropped;
    next_ -= hops;
    std::memmove(samples_.data(), &samples_[dropped * SampleBytes()], held_ * SampleBytes());
  }

  // The frames of `length` held samples that no later sample would change.
  size_t Ready(size_t length, bool at_end) const {
    const Framing& framing = features->framing;
    const size_t frames = framing.FrameCount(length);
    if (at_end) return frames;
    const ptrdiff_t reach = static_cast<ptrdiff_t>(length) + framing.before;
    const ptrdiff_t reflected = framing.extension == Extension::kReflect ? framing.before : 0;
    if (reach <= 2 * reflected) return 0;  // the start is yet to be reflected
    return std::min(frames, framing.FramesWithin(static_cast<size_t>(reach)));
  }

  void Emit(size_t end, Signals<T>& out) {
    if (end == next_) return;
    const LevelRange<T> range{Own().Lowest(static_cast<T>(given_peak)), static_cast<T>(found_peak)};
    Own().workers.template Divide<T>(1, 1, 1, workspace_.data(), [&](size_t, size_t, T* own) {
      found_peak = Own().Run({samples_.data(), static_cast<ptrdiff_t>(held_)},
                             features->framing.Start(next_), end - next_, out, range, own);
    });
    out = out.From(end - next_);
    next_ = end;
  }

  Table<std::byte> samples_;
  size_t room_ = 0, held_ = 0;
  size_t next_ = 0;  // frame, counted from the first held sample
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
    if (alone.threads >= 0) alone.threads = 1;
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

// A block may release a frame that waited for its reflection, and the end those of a frame's
// length.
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
