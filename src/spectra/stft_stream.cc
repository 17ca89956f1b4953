// The streaming STFT and its inverse, with the functions of qft/stream.h for them.
//
// Each channel has a row of input and a row of sums, and its frame is a window that slides along
// both. A call moves samples in and out until a hop is complete. The stream then transforms the
// frames of all channels as one batch, hands the spectra to the callback, slides on by a hop, and
// adds the inverse transforms to the sums. The output is therefore one frame late, whatever the
// size of a block.

#include <optional>

#include "base/failure.h"
#include "frames/window.h"
#include "plan/audio.h"

struct qft_stft_stream : qft::internal::Pinned {
  virtual size_t Latency() const = 0;
  virtual void Reset() noexcept = 0;
  virtual qft_status Process(qft::internal::Audio in, qft::internal::Audio out, size_t samples,
                             qft_stft_stream_callback callback, void* user) noexcept = 0;
};

namespace qft::internal {

namespace {

// A frame slides up to this far along its row before it is moved back to the start.
constexpr size_t kMostSlide = 4096;

template <class T>
class StftStream final : public qft_stft_stream {
 public:
  StftStream(size_t channels, const std::vector<double>& window, size_t hop, bool synthesises,
             const qft_options& options)
      : channels_(channels),
        n_(window.size()),
        hop_(hop),
        bins_(n_ / 2 + 1),
        room_(n_ + std::min(n_, kMostSlide)),
        pitch_(AlignedCount<T>(room_) + AlignedCount<T>(1)),
        workers_(options),
        restride_(ChooseRestride<T>(WidestTarget<T>(options))),
        forward_(RowPipeline<T>(QFT_R2C, n_, options, {.window = window})),
        input_(channels * pitch_),
        spectra_(channels * 2 * bins_),
        sums_(synthesises ? channels * pitch_ : 0) {
    if (synthesises) {
      inverse_.emplace(RowPipeline<T>(
          QFT_C2R, n_, options, {},
          {.overlap_window = SynthesisWindow(window, hop, static_cast<double>(n_))}));
    }
    workers_.Reserve(
        std::max(forward_.WorkspaceScalars(), inverse_ ? inverse_->WorkspaceScalars() : 0) *
        sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
  }

  size_t Latency() const override { return n_; }

  void Reset() noexcept override {
    for (Table<T>* rows : {&input_, &sums_}) std::ranges::fill(*rows, T{0});
    phase_ = start_ = 0;
  }

  qft_status Process(Audio in, Audio out, size_t samples, qft_stft_stream_callback callback,
                     void* user) noexcept override {
    if (samples == 0) return QFT_OK;
    if (in.data == nullptr && out.data == nullptr) return QFT_ERROR_NULL_POINTER;
    if (out.data != nullptr && !inverse_) return QFT_ERROR_WRONG_CALL;
    if (const qft_status status = CheckAudio<T>(in, channels_, out, channels_, samples))
      return status;
    for (size_t done = 0; done < samples;) {
      // A hop that is longer than a frame begins with samples that no frame holds.
      const bool between_frames = phase_ + n_ < hop_;
      const size_t until = between_frames ? hop_ - n_ : hop_;
      const size_t count = std::min(samples - done, until - phase_);
      if (!between_frames) {
        const Signals<T> newest = Frames(input_).After(phase_ + n_ - hop_);
        if (in.data != nullptr) {
          in.Read(restride_, channels_, {0, channels_}, {done, count}, newest);
        } else {
          Clear(newest, count);
        }
      }
      if (out.data != nullptr)
        out.Write(restride_, channels_, {0, channels_}, {done, count}, Frames(sums_).After(phase_));
      done += count;
      phase_ += count;
      if (phase_ < hop_) continue;
      phase_ = 0;
      Analyse(in.data != nullptr);
      if (callback != nullptr) callback(user, spectra_.data(), channels_, bins_);
      Advance();
      if (inverse_) Synthesise(out.data != nullptr);
    }
    return QFT_OK;
  }

 private:
  // The present frame of each channel, in input_ or in sums_.
  Signals<T> Frames(Table<T>& rows) const { return Signals<T>::Rows(rows.data() + start_, pitch_); }

  void Clear(const Signals<T>& rows, size_t count) const {
    for (size_t i = 0; i < channels_; ++i) std::fill_n(rows.From(i).even, count, T{0});
  }

  // Drops the oldest hop of each frame, and moves the frames back if they would leave their rows.
  void Advance() {
    if (hop_ >= n_) return;
    start_ += hop_;
    if (start_ + n_ <= room_) return;
    for (Table<T>* rows : {&input_, &sums_}) {
      for (T* row = rows->data(); row != rows->data() + rows->size(); row += pitch_)
        std::copy(row + start_, row + start_ + n_ - hop_, row);
    }
    start_ = 0;
  }

  // Transforms every channel's frame into spectra_. With no input, the spectra are zeros.
  void Analyse(bool has_input) {
    const Batch<T> frames{Frames(input_).Const(), Signals<T>::Rows(spectra_.data(), 2 * bins_),
                          channels_};
    if (has_input) {
      forward_.Run(workers_, frames, workspace_.data());
    } else {
      std::ranges::fill(spectra_, T{0});
    }
  }

  // Adds the inverse transforms of spectra_ to the sums, which completes their first hop.
  void Synthesise(bool has_output) {
    Clear(Frames(sums_).After(n_ - hop_), hop_);
    const Batch<T> frames{Signals<const T>::Rows(spectra_.data(), 2 * bins_), Frames(sums_),
                          channels_};
    if (has_output) inverse_->Run(workers_, frames, workspace_.data());
  }

  size_t channels_, n_, hop_, bins_;
  size_t room_;   // the samples in a row
  size_t pitch_;  // between rows: a cache line more than they need, to spread them over the sets
  size_t phase_ = 0;  // the samples of the present hop that have come
  size_t start_ = 0;  // where the frame starts in its row
  Workers workers_;
  RestrideKernels<T> restride_;
  Pipeline<T> forward_;
  std::optional<Pipeline<T>> inverse_;
  Table<T> input_, spectra_, sums_;
  std::vector<std::byte> workspace_;
};

qft_stft_stream* NewStftStream(qft_precision precision, size_t channels, size_t n, bool synthesises,
                               const qft_stft_stream_options* own_options,
                               const qft_options* run_options) {
  const auto stream_options = ReadOptions(own_options, "QFT_STFT_STREAM_OPTIONS_INIT");
  const auto options = ReadOptions(run_options, "QFT_OPTIONS_INIT");
  RequireStreamArguments(precision, channels, options);
  RequireLength(n, "frame length");
  const std::vector<double> window = WindowValues(stream_options.window, n);
  const size_t hop = stream_options.hop != 0 ? stream_options.hop : std::max<size_t>(n / 4, 1);
  return WithReal<qft_stft_stream*>(precision, [&]<class T>(T /*type*/) {
    return new StftStream<T>(channels, window, hop, synthesises, options);
  });
}

}  // namespace

}  // namespace qft::internal

using namespace qft::internal;

qft_status qft_stft_stream_create(qft_stft_stream** stream, qft_precision precision,
                                  size_t channels, size_t frame_length,
                                  const qft_stft_stream_options* stream_options,
                                  const qft_options* options) {
  return Create(stream, [&] {
    return NewStftStream(precision, channels, frame_length, /*synthesises=*/true, stream_options,
                         options);
  });
}

qft_status qft_stft_stream_create_analysis(qft_stft_stream** stream, qft_precision precision,
                                           size_t channels, size_t frame_length,
                                           const qft_stft_stream_options* stream_options,
                                           const qft_options* options) {
  return Create(stream, [&] {
    return NewStftStream(precision, channels, frame_length, /*synthesises=*/false, stream_options,
                         options);
  });
}

void qft_stft_stream_destroy(qft_stft_stream* stream) { delete stream; }

size_t qft_stft_stream_latency(const qft_stft_stream* stream) {
  return stream != nullptr ? stream->Latency() : 0;
}

void qft_stft_stream_reset(qft_stft_stream* stream) {
  if (stream != nullptr) stream->Reset();
}

qft_status qft_stft_stream_process_planar(qft_stft_stream* stream, const void* const* in,
                                          void* const* out, size_t samples,
                                          qft_stft_stream_callback callback, void* user) {
  return stream != nullptr
             ? stream->Process(Audio::Planar(in), Audio::Planar(out), samples, callback, user)
             : QFT_ERROR_NULL_POINTER;
}

qft_status qft_stft_stream_process_interleaved(qft_stft_stream* stream, const void* in, void* out,
                                               size_t samples, qft_stft_stream_callback callback,
                                               void* user) {
  if (stream == nullptr) return QFT_ERROR_NULL_POINTER;
  return stream->Process({.data = in, .planar = false}, {.data = out, .planar = false}, samples,
                         callback, user);
}
