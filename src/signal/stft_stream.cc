// The streaming STFT and its inverse, with the functions of qft/stream.h for them.

#include <memory>

#include "base/failure.h"
#include "base/workers.h"
#include "kernels/move/rows.h"
#include "kernels/signal/pointwise.h"
#include "signal/audio.h"
#include "signal/overlap_add.h"
#include "signal/window.h"

struct qft_stft_stream : qft::internal::Pinned {
  virtual size_t Latency() const = 0;
  virtual void Reset() noexcept = 0;
  virtual qft_status Process(qft::internal::Audio in, qft::internal::Audio out, size_t samples,
                             qft_stft_stream_callback callback, void* user) noexcept = 0;
};

namespace qft::internal {

namespace {

template <class T>
class StftStream final : public qft_stft_stream {
 public:
  StftStream(size_t channels, const std::vector<double>& window, size_t hop,
             const qft_options& options)
      : channels_(channels),
        n_(window.size()),
        hop_(hop),
        bins_(n_ / 2 + 1),
        pitch_(AlignedCount<T>(n_) + AlignedCount<T>(1)),
        workers_(options) {
    const std::vector<double> weights = OverlapWeights(window, hop);
    for (size_t i = 0; i < n_; ++i) {
      analysis_window_.push_back(static_cast<T>(window[i]));
      synthesis_window_.push_back(
          static_cast<T>(window[i] / weights[i % hop] / static_cast<double>(n_)));
    }
    const Recipe recipe = DesignRows(QFT_R2C, n_, sizeof(T), channels, options);
    forward_ = Build<T>(recipe);
    inverse_ = Build<T>(DesignRows(QFT_C2R, n_, sizeof(T), channels, options));
    multiply_ = ChoosePointwise<T>(recipe.problem.target).multiply;
    add_ = ChooseRows<T>(recipe.problem.target).add;
    thread_scalars_ =
        workers_.Share<T>(std::max(forward_->WorkspaceScalars(), inverse_->WorkspaceScalars()));
    workspace_.resize(thread_scalars_ * workers_.Threads());
    for (Table<T>* rows : {&input_, &frames_, &sums_[0], &sums_[1]})
      rows->resize(channels * pitch_);
    spectra_.resize(channels * 2 * bins_);
  }

  size_t Latency() const override { return n_; }

  void Reset() noexcept override {
    for (Table<T>* rows : {&input_, &sums_[0]}) std::ranges::fill(*rows, T{0});
    phase_ = 0;
  }

  qft_status Process(Audio in, Audio out, size_t samples, qft_stft_stream_callback callback,
                     void* user) noexcept override {
    if (samples == 0) return QFT_OK;
    if (in.data == nullptr && out.data == nullptr) return QFT_ERROR_NULL_POINTER;
    if (const qft_status status = CheckAudio<T>(in, out, channels_, samples)) return status;
    for (size_t done = 0; done < samples;) {
      const size_t count = std::min(samples - done, hop_ - phase_);
      for (size_t channel = 0; channel < channels_; ++channel) {
        T* const newest = &input_[channel * pitch_ + n_ - hop_ + phase_];
        in.data != nullptr ? in.Read(channel, channels_, done, count, newest)
                           : static_cast<void>(std::fill_n(newest, count, T{0}));
        if (out.data != nullptr)
          out.Write(channel, channels_, done, count, &sums_[0][channel * pitch_ + phase_]);
      }
      done += count;
      phase_ += count;
      if (phase_ < hop_) break;
      phase_ = 0;
      Analyse(in.data != nullptr);
      if (callback != nullptr) callback(user, spectra_.data(), channels_, bins_);
      Synthesise(out.data != nullptr);
    }
    return QFT_OK;
  }

 private:
  Signals<T> Rows(Table<T>& rows, size_t first) const {
    return Signals<T>::Rows(rows.data(), &rows == &spectra_ ? 2 * bins_ : pitch_).From(first);
  }

  // The channels are one batch.
  void Analyse(bool has_input) {
    if (!has_input) std::ranges::fill(spectra_, T{0});
    workers_.Split(channels_, forward_->Group(), n_, [&](size_t thread, size_t begin, size_t end) {
      for (size_t channel = begin; channel < end; ++channel) {
        T* const row = &input_[channel * pitch_];
        if (has_input) multiply_(row, analysis_window_.data(), &frames_[channel * pitch_], n_);
        std::copy(row + hop_, row + n_, row);
      }
      if (has_input)
        forward_->Run({Rows(frames_, begin).Const(), Rows(spectra_, begin), end - begin},
                      workspace_.data() + thread * thread_scalars_);
    });
  }

  // The sums move on by a hop into the other buffer, whose first hop is then complete.
  void Synthesise(bool has_output) {
    const auto distance = static_cast<ptrdiff_t>(pitch_);
    workers_.Split(channels_, inverse_->Group(), n_, [&](size_t thread, size_t begin, size_t end) {
      if (has_output)
        inverse_->Run({Rows(spectra_, begin).Const(), Rows(frames_, begin), end - begin},
                      workspace_.data() + thread * thread_scalars_);
      for (size_t row = begin * pitch_; has_output && row < end * pitch_; row += pitch_)
        multiply_(&frames_[row], synthesis_window_.data(), &frames_[row], n_);
      const auto frames = [&](size_t from) {
        return RowPart<const T>{has_output ? Rows(frames_, begin).even + from : nullptr, distance};
      };
      T* const next = Rows(sums_[1], begin).even;
      add_(frames(0), {Rows(sums_[0], begin).even + hop_, distance}, {next, distance}, n_ - hop_,
           end - begin);
      add_(frames(n_ - hop_), {}, {next + n_ - hop_, distance}, hop_, end - begin);
    });
    sums_[0].swap(sums_[1]);
  }

  size_t channels_, n_, hop_, bins_;
  size_t pitch_;  // between rows: a cache line more than they need, to spread them over the sets
  size_t phase_ = 0;  // samples into the hop
  size_t thread_scalars_ = 0;
  Workers workers_;
  Table<T> analysis_window_, synthesis_window_;
  Table<T> input_, frames_, spectra_, sums_[2], workspace_;
  TransformPtr<T> forward_, inverse_;
  decltype(PointwiseKernels<T>::multiply) multiply_;
  decltype(RowKernels<T>::add) add_;
};

qft_stft_stream* NewStftStream(qft_precision precision, size_t channels, size_t n,
                               const qft_stft_stream_options& stream_options,
                               const qft_options& options) {
  RequireStreamArguments(precision, channels, options);
  RequireLength(n, "frame length");
  const std::vector<double> window = WindowValues(stream_options.window, n);
  const size_t hop = stream_options.hop != 0 ? stream_options.hop : std::max<size_t>(n / 4, 1);
  if (precision == QFT_F32) return new StftStream<float>(channels, window, hop, options);
  return new StftStream<double>(channels, window, hop, options);
}

}  // namespace

}  // namespace qft::internal

qft_status qft_stft_stream_create(qft_stft_stream** stream, qft_precision precision,
                                  size_t channels, size_t frame_length,
                                  const qft_stft_stream_options* stream_options,
                                  const qft_options* options) {
  using qft::internal::ReadOptions;
  return qft::internal::Create(stream, [&] {
    return qft::internal::NewStftStream(precision, channels, frame_length,
                                        ReadOptions(stream_options, "QFT_STFT_STREAM_OPTIONS_INIT"),
                                        ReadOptions(options, "QFT_OPTIONS_INIT"));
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
  return stream != nullptr ? stream->Process({in, true}, {out, true}, samples, callback, user)
                           : QFT_ERROR_NULL_POINTER;
}

qft_status qft_stft_stream_process_interleaved(qft_stft_stream* stream, const void* in, void* out,
                                               size_t samples, qft_stft_stream_callback callback,
                                               void* user) {
  return stream != nullptr ? stream->Process({in, false}, {out, false}, samples, callback, user)
                           : QFT_ERROR_NULL_POINTER;
}
