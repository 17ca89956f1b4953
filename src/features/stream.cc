// Features of a clip that comes in blocks, with the functions of qft/features.h for them. A
// StreamFramer cuts the frames, and they go through the offline extractor's own job.

#include <cmath>
#include <optional>

#include "base/failure.h"
#include "features/extractor.h"
#include "features/options.h"
#include "frames/many_streams.h"
#include "frames/stream_framer.h"

struct qft_feature_stream : qft::internal::PushedStream<qft_feature_push> {
  virtual qft_status Finish(void* out, size_t capacity, size_t& frames) noexcept = 0;
  virtual void Reset() noexcept = 0;
  virtual size_t MostFrames(size_t length) const = 0;
  virtual double Peak() const = 0;
  virtual void SetPeak(double peak) = 0;
  virtual qft_status Statistics(double* means, double* deviations) const = 0;
  virtual qft_status SetStatistics(const double* means, const double* deviations) = 0;

  const qft_features* Features() const { return static_cast<const qft_features*>(job); }
};

namespace qft::internal {

namespace {

template <class T>
class FeatureStream final : public qft_feature_stream {
 public:
  QFT_COLD explicit FeatureStream(const qft_features& features)
      : offline_(Shared::ShareOf(static_cast<const Extractor<T>&>(features))),
        frames_(features.shape.framing, /*parts=*/1, /*channels=*/1,
                /*at_once=*/features.shape.stack),
        workers_(offline_->workers.Alone()),
        statistics_(offline_->normalization.Scalars()) {
    job = &features;
    workers_.Reserve(offline_->job.WorkspaceScalars(1) * sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
    if (!statistics_.empty()) normalizer_.emplace(offline_->normalization, statistics_.data());
  }

  qft_status Check(const qft_feature_push& push) const noexcept override {
    ByteRange read;
    if (const qft_status status = Locate(push.block, offline_->job.framer.NumberBytes(), read))
      return status;
    return CheckOutput<T>(read, push.out, push.capacity,
                          RowsOf(frames_.FramesAfter(push.block.length)), offline_->RowWidth());
  }

  void Run(std::span<qft_feature_push> pushes) noexcept override {
    const FrameJob<T>& shared_job = offline_->job;
    const auto stream_of = [](const qft_feature_push& push) {
      return static_cast<FeatureStream*>(push.stream);
    };
    workers_.template RunHere<T>(workspace_.data(), [&](T* own) {
      FrameQueue<T> queue(shared_job, 1, own);
      for (qft_feature_push& push : pushes) stream_of(push)->Take(push, queue);
      queue.Flush();
      for (const qft_feature_push& push : pushes) stream_of(push)->Complete(push);
    });
  }

  qft_status Finish(void* out, size_t capacity, size_t& frames) noexcept override {
    const Cut rest = frames_.Rest();
    const size_t rows = offline_->shape.RowsOf(rest.frames);
    if (const qft_status status = CheckOutput<T>({}, out, capacity, rows, offline_->RowWidth()))
      return status;
    const size_t padded = rows * offline_->shape.stack;
    const FrameOutput<T> output = offline_->OutputAt(static_cast<T*>(out), padded, &levels_);
    workers_.template RunHere<T>(workspace_.data(), [&](T* own) {
      FrameQueue<T> queue(offline_->job, 1, own);
      queue.Add(rest, output);
      queue.Flush();
      Normalize(output, rest.frames);
      offline_->Pad(output, rest.frames, padded, normalizer_ ? &*normalizer_ : nullptr);
    });
    frames_.Reset();
    frames = rows;
    return QFT_OK;
  }

  void Reset() noexcept override {
    frames_.Reset();
    levels_ = {};
    if (!normalizer_) return;
    normalizer_->Clear();
    normalizer_->UseFixed();
  }

  // One more row takes the frames that waited for their stack, and another the masked frame.
  size_t MostFrames(size_t length) const override {
    const ClipShape& shape = offline_->shape;
    const size_t frames = frames_.MostFrames(length);
    if (shape.stack == 1 && shape.masked_frames == 0) return frames;
    return std::min(frames / shape.stack, SIZE_MAX - 3) + 3;
  }
  double Peak() const override { return levels_.peak; }
  void SetPeak(double peak) override { levels_.lowest = offline_->Lowest(static_cast<T>(peak)); }

  qft_status Statistics(double* means, double* deviations) const override {
    if (!normalizer_) return QFT_ERROR_WRONG_CALL;
    for (size_t i = 0; i < offline_->width; ++i) {
      if (means != nullptr) means[i] = normalizer_->Mean(i);
      if (deviations != nullptr) deviations[i] = normalizer_->Deviation(i);
    }
    return QFT_OK;
  }

  qft_status SetStatistics(const double* means, const double* deviations) override {
    if (!normalizer_) return QFT_ERROR_WRONG_CALL;
    normalizer_->Use(means, deviations);
    return QFT_OK;
  }

 private:
  // Until the finish, frames come in whole stacks. A live stream has no time for a needless
  // division.
  size_t RowsOf(size_t frames) const {
    return offline_->shape.stack == 1 ? frames : frames / offline_->shape.stack;
  }

  void StartClip() {
    levels_.peak = kNoLevel<T>;
    last_sample_ = 0;
    if (normalizer_) normalizer_->Clear();
  }

  // Adds the frames that the block completes to the queue.
  void Take(qft_feature_push& push, FrameQueue<T>& queue) {
    if (frames_.IsAtStart() && push.block.length > 0) StartClip();
    push.frames = RowsOf(frames_.FramesAfter(push.block.length));
    const FrameJob<T>& shared_job = offline_->job;
    const FrameOutput<T> out = offline_->OutputAt(static_cast<T*>(push.out), push.frames, &levels_);
    Channels block = ChannelOf(push.block);
    block.previous = last_sample_;
    frames_.Take(shared_job.framer, block, [&](const Cut& cut, size_t before) {
      queue.Add(cut, shared_job.After(out, before));
    });
    if (shared_job.framer.Emphasises(block) && block.length > 0)
      last_sample_ = shared_job.framer.SampleAt(block, block.length - 1);
  }

  // Ends a push, once the queue has written its frames.
  void Complete(const qft_feature_push& push) {
    if (frames_.IsLong(push.block.length))
      frames_.Keep(offline_->job.framer, ChannelOf(push.block));
    if (normalizer_)
      Normalize(offline_->OutputAt(static_cast<T*>(push.out), push.frames, nullptr),
                push.frames * offline_->shape.stack);
  }

  void Normalize(const FrameOutput<T>& out, size_t frames) {
    if (!normalizer_) return;
    normalizer_->Measure(out, frames);
    normalizer_->Apply(out, frames);
  }

  Shared::Share<Extractor<T>> offline_;
  LevelRange<T> levels_;  // Its peak is that of the latest clip so far.
  StreamFramer<T> frames_;
  Workers workers_;
  std::vector<std::byte> workspace_;
  T last_sample_ = 0;    // for the pre-emphasis of the next block
  Table<T> statistics_;  // the normalizer's memory
  std::optional<Normalizer<T>> normalizer_;
};

qft_feature_stream* NewFeatureStream(const qft_features& features) {
  RequireStreamable(features.options);
  return WithReal<qft_feature_stream*>(
      features.precision, [&]<class T>(T /*type*/) { return new FeatureStream<T>(features); });
}

}  // namespace

}  // namespace qft::internal

qft_status qft_feature_stream_create(qft_feature_stream** stream, qft_precision precision,
                                     const qft_feature_options* feature_options,
                                     const qft_options* options) {
  using namespace qft::internal;
  return Create(stream, [&] {
    qft_options alone = ReadOptions(options, "QFT_OPTIONS_INIT");
    if (alone.threads >= 0) alone.threads = 1;  // A negative number is left to be refused.
    const Shared::Share<qft_features> features(
        qft_features::Create(precision, ReadFeatureOptions(feature_options), alone).release());
    return NewFeatureStream(*features);
  });
}

qft_status qft_feature_stream_create_from(qft_feature_stream** stream,
                                          const qft_features* features) {
  using namespace qft::internal;
  return Create(stream, [&] {
    Require(features != nullptr, QFT_ERROR_NULL_POINTER, "the stream's features are null");
    return NewFeatureStream(*features);
  });
}

void qft_feature_stream_destroy(qft_feature_stream* stream) { delete stream; }

const qft_features* qft_feature_stream_features(const qft_feature_stream* stream) {
  return stream != nullptr ? stream->Features() : nullptr;
}

size_t qft_feature_stream_most_frames(const qft_feature_stream* stream, size_t length) {
  return stream != nullptr ? stream->MostFrames(length) : 0;
}

qft_status qft_feature_stream_push(qft_feature_stream* stream, const qft_clip* block, void* out,
                                   size_t capacity, size_t* frames) {
  if (block == nullptr || frames == nullptr) return QFT_ERROR_NULL_POINTER;
  qft_feature_push push{.stream = stream,
                        .block = *block,
                        .out = out,
                        .capacity = capacity,
                        .frames = 0,
                        .status = QFT_OK};
  const qft_status status = qft_feature_streams_push(&push, 1);
  if (status == QFT_OK) *frames = push.frames;
  return status;
}

qft_status qft_feature_streams_push(qft_feature_push* pushes, size_t count) {
  return qft::internal::PushToEach(pushes, count);
}

qft_status qft_feature_stream_finish(qft_feature_stream* stream, void* out, size_t capacity,
                                     size_t* frames) {
  if (stream == nullptr || frames == nullptr) return QFT_ERROR_NULL_POINTER;
  return stream->Finish(out, capacity, *frames);
}

double qft_feature_stream_peak(const qft_feature_stream* stream) {
  return stream != nullptr ? stream->Peak() : -HUGE_VAL;
}

void qft_feature_stream_set_peak(qft_feature_stream* stream, double peak) {
  if (stream != nullptr) stream->SetPeak(std::abs(peak) < 1e30 ? peak : -HUGE_VAL);
}

qft_status qft_feature_stream_statistics(const qft_feature_stream* stream, double* means,
                                         double* deviations) {
  return stream != nullptr ? stream->Statistics(means, deviations) : QFT_ERROR_NULL_POINTER;
}

qft_status qft_feature_stream_set_statistics(qft_feature_stream* stream, const double* means,
                                             const double* deviations) {
  return stream != nullptr ? stream->SetStatistics(means, deviations) : QFT_ERROR_NULL_POINTER;
}

void qft_feature_stream_reset(qft_feature_stream* stream) {
  if (stream != nullptr) stream->Reset();
}
