// The spectra of a signal that comes in blocks, with the functions of qft/spectrum_stream.h for
// them. A StreamFramer cuts the frames, and they go through the offline spectrum's own job.

#include "qft/spectrum_stream.h"

#include "frames/many_streams.h"
#include "spectra/streamed_signal.h"

struct qft_spectrum_stream : qft::internal::PushedStream<qft_spectrum_push> {
  // Push is Run for one push, on the spectrum's threads.
  virtual void Push(qft_spectrum_push& push) noexcept = 0;
  virtual qft_status Finish(void* out, size_t capacity, size_t& frames) noexcept = 0;
  virtual qft_status Drain(void* out, size_t capacity, size_t& frames) noexcept = 0;
  virtual void Reset() noexcept = 0;
  virtual size_t MostFrames(size_t length) const = 0;
};

namespace qft::internal {

namespace {

template <class T>
class SpectrumStream final : public qft_spectrum_stream {
 public:
  SpectrumStream(const Spectrum<T>& spectrum, size_t channels)
      : signal_(spectrum, channels, /*at_once=*/1), workers_(spectrum.workers) {
    job = &spectrum;
    workers_.Reserve(Job().WorkspaceScalars(channels) * sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
  }

  qft_status Check(const qft_spectrum_push& push) const noexcept override {
    if (drained_ > 0) return QFT_ERROR_WRONG_CALL;
    ByteRange read;
    if (const qft_status status = signal_.Locate(push.block, read)) return status;
    return CheckOutput<T>(read, push.out, push.capacity,
                          signal_.frames.FramesAfter(push.block.length), FrameScalars());
  }

  void Push(qft_spectrum_push& push) noexcept override {
    if (workers_.Threads() == 1) {
      Run({&push, 1});
      return;
    }
    Take(push, [&](const Cut& cut, const FrameOutput<T>& out) { Compute(cut, out); });
    Keep(push);
  }

  void Run(std::span<qft_spectrum_push> pushes) noexcept override {
    const auto stream_of = [](const qft_spectrum_push& push) {
      return static_cast<SpectrumStream*>(push.stream);
    };
    workers_.template RunHere<T>(workspace_.data(), [&](T* own) {
      FrameQueue<T> queue(Job(), signal_.frames.ChannelCount(), own);
      for (qft_spectrum_push& push : pushes)
        stream_of(push)->Take(
            push, [&](const Cut& cut, const FrameOutput<T>& out) { queue.Add(cut, out); });
      queue.Flush();
      for (const qft_spectrum_push& push : pushes) {
        if (signal_.frames.IsLong(push.block.length)) stream_of(push)->Keep(push);
      }
    });
  }

  qft_status Finish(void* out, size_t capacity, size_t& frames) noexcept override {
    const qft_status status = WriteEnd(SIZE_MAX, out, capacity, frames);
    if (status == QFT_OK) Reset();
    return status;
  }

  qft_status Drain(void* out, size_t capacity, size_t& frames) noexcept override {
    if (capacity == 0) return QFT_ERROR_BUFFER_SIZE;
    const qft_status status = WriteEnd(capacity, out, capacity, frames);
    if (status == QFT_OK && frames == 0) Reset();
    return status;
  }

  void Reset() noexcept override {
    signal_.frames.Reset();
    drained_ = 0;
  }

  size_t MostFrames(size_t length) const override { return signal_.frames.MostFrames(length); }

 private:
  const FrameJob<T>& Job() const { return signal_.spectrum->job; }

  // In one frame of all the channels.
  size_t FrameScalars() const {
    return signal_.frames.ChannelCount() * Job().pipeline.OutputScalars();
  }

  FrameOutput<T> OutputAt(void* out, size_t frames) const {
    return {.data = static_cast<T*>(out),
            .channel_distance = static_cast<ptrdiff_t>(frames * Job().pipeline.OutputScalars())};
  }

  void Compute(const Cut& cut, const FrameOutput<T>& out) {
    signal_.spectrum->Compute(cut, out, workers_, workspace_.data());
  }

  // Writes the next of the frames that reach past the signal's end, up to `most` of them.
  qft_status WriteEnd(size_t most, void* out, size_t capacity, size_t& frames) {
    const Cut end = Job().framer.Part(signal_.frames.Rest(), drained_, most);
    if (const qft_status status = CheckOutput<T>({}, out, capacity, end.frames, FrameScalars()))
      return status;
    if (end.frames > 0) Compute(end, OutputAt(out, end.frames));
    drained_ += end.frames;
    frames = end.frames;
    return QFT_OK;
  }

  // Calls compute(cut, output) on the frames that the block completes.
  template <class Compute>
  void Take(qft_spectrum_push& push, const Compute& compute) {
    push.frames = signal_.frames.FramesAfter(push.block.length);
    const FrameOutput<T> out = OutputAt(push.out, push.frames);
    signal_.frames.Take(
        Job().framer, signal_.ChannelsOf(push.block),
        [&](const Cut& cut, size_t before) { compute(cut, Job().After(out, before)); });
  }

  void Keep(const qft_spectrum_push& push) {
    signal_.frames.Keep(Job().framer, signal_.ChannelsOf(push.block));
  }

  StreamedSignal<T> signal_;
  size_t drained_ = 0;  // the frames of the end that have been written
  Workers workers_;
  std::vector<std::byte> workspace_;
};

}  // namespace

}  // namespace qft::internal

qft_status qft_spectrum_stream_create(qft_spectrum_stream** stream, const qft_spectrum* spectrum,
                                      size_t channels) {
  using namespace qft::internal;
  return Create(
      stream, [&] { return NewStreamOf<qft_spectrum_stream, SpectrumStream>(spectrum, channels); });
}

void qft_spectrum_stream_destroy(qft_spectrum_stream* stream) { delete stream; }

size_t qft_spectrum_stream_most_frames(const qft_spectrum_stream* stream, size_t length) {
  return stream != nullptr ? stream->MostFrames(length) : 0;
}

qft_status qft_spectrum_stream_push(qft_spectrum_stream* stream, const qft_signal* block, void* out,
                                    size_t capacity, size_t* frames) {
  if (stream == nullptr || block == nullptr || frames == nullptr) return QFT_ERROR_NULL_POINTER;
  qft_spectrum_push push{.stream = stream,
                         .block = *block,
                         .out = out,
                         .capacity = capacity,
                         .frames = 0,
                         .status = QFT_OK};
  if (const qft_status status = stream->Check(push)) return status;
  stream->Push(push);
  *frames = push.frames;
  return QFT_OK;
}

qft_status qft_spectrum_streams_push(qft_spectrum_push* pushes, size_t count) {
  return qft::internal::PushToEach(pushes, count);
}

qft_status qft_spectrum_stream_finish(qft_spectrum_stream* stream, void* out, size_t capacity,
                                      size_t* frames) {
  if (stream == nullptr || frames == nullptr) return QFT_ERROR_NULL_POINTER;
  return stream->Finish(out, capacity, *frames);
}

qft_status qft_spectrum_stream_drain(qft_spectrum_stream* stream, void* out, size_t capacity,
                                     size_t* frames) {
  if (stream == nullptr || frames == nullptr) return QFT_ERROR_NULL_POINTER;
  return stream->Drain(out, capacity, *frames);
}

void qft_spectrum_stream_reset(qft_spectrum_stream* stream) {
  if (stream != nullptr) stream->Reset();
}
