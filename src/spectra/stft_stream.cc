// The streaming STFT and its inverse, with the functions of qft/stream.h for them.
//
// A StreamFramer holds each channel's input, which begins with the silence before the first sample.
// Each channel also has a row of sums, along which its frame slides. A call moves samples in and
// out until a frame is complete. The stream then transforms the frames of all channels as one
// batch, hands the spectra to the callback, slides on by a hop, and adds the inverse transforms to
// the sums. The output is therefore one frame late, whatever the size of a block.

#include <optional>

#include "base/failure.h"
#include "frames/frame_design.h"
#include "frames/stream_framer.h"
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

// A frame of sums slides up to this far along its row before it is moved back to the start.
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
        forward_(DesignFrames(
            {.kind = QFT_R2C, .n = n_, .scalar_bytes = sizeof(T), .source = {.window = window}},
            BinUse::kRows, {.isa = options.isa})),
        input_({.frame_length = n_, .hop = hop}, /*parts=*/1, channels, /*at_once=*/1,
               /*short_block=*/0),
        spectra_(channels * 2 * bins_),
        sums_(synthesises ? channels * pitch_ : 0) {
    if (synthesises) {
      RequireInvertible(window, hop);
      inverse_.emplace(RowPipeline<T>(
          QFT_C2R, n_, options, {},
          {.overlap_window = SynthesisWindow(window, hop, static_cast<double>(n_))}));
    }
    workers_.Reserve(
        std::max(forward_.WorkspaceScalars(), inverse_ ? inverse_->WorkspaceScalars() : 0) *
        sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
    StartInput();
  }

  size_t Latency() const override { return n_; }

  void Reset() noexcept override {
    std::ranges::fill(sums_, T{0});
    start_ = 0;
    StartInput();
  }

  qft_status Process(Audio in, Audio out, size_t samples, qft_stft_stream_callback callback,
                     void* user) noexcept override {
    if (samples == 0) return QFT_OK;
    if (in.data == nullptr && out.data == nullptr) return QFT_ERROR_NULL_POINTER;
    if (out.data != nullptr && !inverse_) return QFT_ERROR_WRONG_CALL;
    if (const qft_status status = CheckAudio<T>(in, channels_, out, channels_, samples))
      return status;
    for (size_t done = 0; done < samples;) {
      const size_t missing = input_.Missing();
      const size_t count = TakeInput(in, {done, samples - done});
      if (out.data != nullptr)
        out.Write(restride_, channels_, {0, channels_}, {done, count},
                  Sums().After(hop_ - missing));
      done += count;
      if (count < missing) continue;
      Analyse(in.data != nullptr);
      if (callback != nullptr) callback(user, spectra_.data(), channels_, bins_);
      input_.Advance(1);
      if (inverse_) Synthesise(out.data != nullptr);
    }
    return QFT_OK;
  }

 private:
  // The present frame of each channel's sums.
  Signals<T> Sums() { return Signals<T>::Rows(sums_.data() + start_, pitch_); }

  // The first frame ends after one hop. So silence comes before the input, or if the hop is longer
  // than a frame, the input begins in the gap after a frame of silence.
  void StartInput() {
    input_.Reset();
    Clear(input_.Append(n_), n_);
    input_.Advance(1);
  }

  // Takes the first of some samples, up to the end of a frame or of a gap. Returns how many.
  size_t TakeInput(Audio in, Range samples) {
    if (const size_t skipped = std::min(samples.count, input_.Gap()); skipped > 0) {
      input_.Skip(skipped);
      return skipped;
    }
    const size_t count = std::min(samples.count, input_.Missing());
    const Signals<T> rows = input_.Append(count);
    if (in.data != nullptr) {
      in.Read(restride_, channels_, {0, channels_}, {samples.first, count}, rows);
    } else {
      Clear(rows, count);
    }
    return count;
  }

  void Clear(const Signals<T>& rows, size_t count) const {
    for (size_t i = 0; i < channels_; ++i) std::fill_n(rows.From(i).even, count, T{0});
  }

  // Drops the oldest hop of the sums, and moves them back if their frames would leave the rows.
  void SlideSums() {
    if (hop_ >= n_) return;
    start_ += hop_;
    if (start_ + n_ <= room_) return;
    for (T* row = sums_.data(); row != sums_.data() + sums_.size(); row += pitch_)
      std::copy(row + start_, row + start_ + n_ - hop_, row);
    start_ = 0;
  }

  // Transforms every channel's frame into spectra_. With no input, the spectra are zeros.
  void Analyse(bool has_input) {
    const Batch<T> frames{input_.NextFrames(), Signals<T>::Rows(spectra_.data(), 2 * bins_),
                          channels_};
    if (has_input) {
      forward_.Run(workers_, frames, workspace_.data());
    } else {
      std::ranges::fill(spectra_, T{0});
    }
  }

  // Adds the inverse transforms of spectra_ to the sums, which completes their first hop.
  void Synthesise(bool has_output) {
    SlideSums();
    Clear(Sums().After(n_ - hop_), hop_);
    const Batch<T> frames{Signals<const T>::Rows(spectra_.data(), 2 * bins_), Sums(), channels_};
    if (has_output) inverse_->Run(workers_, frames, workspace_.data());
  }

  size_t channels_, n_, hop_, bins_;
  size_t room_;   // the samples in a row of sums
  size_t pitch_;  // between rows: a cache line more than they need, to spread them over the sets
  size_t start_ = 0;  // where the frame starts in its row
  Workers workers_;
  RestrideKernels<T> restride_;
  Pipeline<T> forward_;
  std::optional<Pipeline<T>> inverse_;
  StreamFramer<T> input_;
  Table<T> spectra_, sums_;
  std::vector<std::byte> workspace_;
};

QFT_COLD qft_stft_stream* NewStftStream(qft_precision precision, size_t channels, size_t n,
                                        bool synthesises,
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
