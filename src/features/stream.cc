// Features of a clip that comes in blocks, with the functions of qft/features.h for them. A
// StreamFramer cuts the frames, and they go through the offline extractor's own job.

#include <cmath>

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

  const qft_features* Features() const { return static_cast<const qft_features*>(job); }
};

namespace qft::internal {

namespace {

template <class T>
class FeatureStream final : public qft_feature_stream {
 public:
  explicit FeatureStream(const qft_features& features)
      : offline_(Shared::ShareOf(static_cast<const Extractor<T>&>(features))),
        frames_(features.framing, /*parts=*/1, /*channels=*/1),
        workers_(offline_->workers.Alone()) {
    job = &features;
    workers_.Reserve(offline_->job.WorkspaceScalars(1) * sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
  }

  qft_status Check(const qft_feature_push& push) const noexcept override {
    ByteRange read;
    if (const qft_status status = Locate(push.block, offline_->job.framer.NumberBytes(), read))
      return status;
    return CheckOutput<T>(read, push.out, push.capacity, frames_.FramesAfter(push.block.length),
                          offline_->width);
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
      for (const qft_feature_push& push : pushes) {
        if (frames_.IsLong(push.block.length))
          stream_of(push)->frames_.Keep(shared_job.framer, ChannelOf(push.block));
      }
    });
  }

  qft_status Finish(void* out, size_t capacity, size_t& frames) noexcept override {
    const Cut rest = frames_.Rest();
    if (const qft_status status = CheckOutput<T>({}, out, capacity, rest.frames, offline_->width))
      return status;
    workers_.template RunHere<T>(workspace_.data(), [&](T* own) {
      FrameQueue<T> queue(offline_->job, 1, own);
      queue.Add(rest, offline_->OutputAt(static_cast<T*>(out), rest.frames, &levels_));
      queue.Flush();
    });
    frames_.Reset();
    frames = rest.frames;
    return QFT_OK;
  }

  void Reset() noexcept override {
    frames_.Reset();
    levels_ = {};
  }

  size_t MostFrames(size_t length) const override { return frames_.MostFrames(length); }
  double Peak() const override { return levels_.peak; }
  void SetPeak(double peak) override { levels_.lowest = offline_->Lowest(static_cast<T>(peak)); }

 private:
  void Take(qft_feature_push& push, FrameQueue<T>& queue) {
    if (frames_.IsAtStart() && push.block.length > 0) levels_.peak = kNoLevel<T>;
    push.frames = frames_.FramesAfter(push.block.length);
    const FrameJob<T>& shared_job = offline_->job;
    const FrameOutput<T> out = offline_->OutputAt(static_cast<T*>(push.out), push.frames, &levels_);
    frames_.Take(shared_job.framer, ChannelOf(push.block), [&](const Cut& cut, size_t before) {
      queue.Add(cut, shared_job.After(out, before));
    });
  }

  Shared::Share<Extractor<T>> offline_;
  LevelRange<T> levels_;  // Its peak is that of the latest clip so far.
  StreamFramer<T> frames_;
  Workers workers_;
  std::vector<std::byte> workspace_;
};

qft_feature_stream* NewFeatureStream(const qft_features& features) {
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

void qft_feature_stream_reset(qft_feature_stream* stream) {
  if (stream != nullptr) stream->Reset();
}
