// The offline inverse STFT, with the functions of qft/istft.h.

#include "qft/istft.h"

#include "base/failure.h"
#include "signal/audio.h"
#include "signal/framing.h"
#include "signal/spectrum_options.h"
#include "signal/window.h"

struct qft_istft : qft::internal::Pinned {
  virtual size_t WorkspaceBytes() const = 0;
  virtual size_t InputSize(size_t length) const = 0;
  virtual qft_status Execute(const void* in, void* out, size_t length, size_t channels,
                             qft_layout layout, void* workspace) const noexcept = 0;
};

namespace qft::internal {

namespace {

// Frames are added up in a stretch of this many samples, which stays in the first-level cache.
constexpr size_t kStretchSamples = 2048;

// The least-squares inverse: each sample is the windowed frames' sum over the squared windows' sum.
template <class T>
class Istft final : public qft_istft {
 public:
  Istft(size_t frame_length, const qft_spectrum_options& spectrum_options,
        const qft_options& options)
      : framing_(FramingOf(frame_length, spectrum_options)),
        n_(spectrum_options.fft_length),
        bins_(n_ / 2 + 1),
        window_(WindowValues(spectrum_options.window, frame_length)),
        weights_(OverlapWeights(window_, framing_.hop)),
        least_weight_(kLeastWeight * std::ranges::max(weights_)),
        workers_(options),
        inverse_(Inverse(GainOf(window_, spectrum_options), options)),
        stretch_frames_(RoundUp(DivideUp(std::max(frame_length, kStretchSamples), framing_.hop),
                                inverse_.Grain())),
        stretch_scalars_(AlignedCount<T>(stretch_frames_ * framing_.hop + frame_length)) {
    workers_.Reserve((stretch_scalars_ + inverse_.WorkspaceScalars()) * sizeof(T));
  }

  size_t WorkspaceBytes() const override { return workers_.WorkspaceBytes(); }

  size_t InputSize(size_t length) const override {
    const size_t frames = framing_.FrameCount(length);
    return length > PTRDIFF_MAX || frames > SIZE_MAX / bins_ ? SIZE_MAX : frames * bins_;
  }

  qft_status Execute(const void* in, void* out, size_t length, size_t channels, qft_layout layout,
                     void* workspace) const noexcept override {
    if (length == 0 || channels == 0) return QFT_OK;
    if (InputSize(length) == 0) return QFT_ERROR_NOT_INVERTIBLE;
    const Layout input({}, InputSize(length), InputSize(length), Element::kInterleaved, sizeof(T));
    const Layout output(layout, length, length, Element::kReal, sizeof(T));
    if (const qft_status status = CheckApart(input, in, channels, output, out, channels,
                                             ByteRange::Of(workspace, WorkspaceBytes()), sizeof(T)))
      return status;
    bool recoverable = true;
    ForEachEndSample(length, [&](size_t /*sample*/, double weight, double /*usual*/) {
      recoverable &= weight > least_weight_;
    });
    if (!recoverable) return QFT_ERROR_NOT_INVERTIBLE;
    workers_.Divide<T>(
        channels, 1, InputSize(length), workspace, [&](size_t channel, size_t end, T* own) {
          for (; channel < end; ++channel) {
            Invert(static_cast<const T*>(in) + channel * 2 * InputSize(length),
                   static_cast<T*>(out) + static_cast<ptrdiff_t>(channel) * output.Distance(),
                   output.Stride(), length, own);
          }
        });
    return QFT_OK;
  }

 private:
  Pipeline<T> Inverse(Gain gain, const qft_options& options) const {
    const double round_trip = static_cast<double>(n_) * gain.single * gain.twin;
    return RowPipeline<T>(QFT_C2R, n_, options, {.unpaired_gain = gain.twin},
                          {.overlap_window = SynthesisWindow(window_, framing_.hop, round_trip)});
  }

  // Calls body(sample, weight, usual weight) for the samples that may miss some of their frames.
  template <class Body>
  void ForEachEndSample(size_t length, const Body& body) const {
    const size_t frames = framing_.FrameCount(length);
    const size_t hop = framing_.hop;
    const size_t tail = std::max(frames * hop, framing_.Margin()) - framing_.Margin();
    for (size_t sample = 0; sample < length;
         sample = sample + 1 == window_.size() ? std::max(tail, sample + 1) : sample + 1) {
      const size_t padded = sample + framing_.Margin();
      double weight = 0;
      for (size_t frame = std::min(padded / hop + 1, frames);
           frame-- > 0 && padded - frame * hop < window_.size();) {
        weight += window_[padded - frame * hop] * window_[padded - frame * hop];
      }
      body(sample, weight, weights_[padded % hop]);
    }
  }

  void Invert(const T* in, T* out, ptrdiff_t stride, size_t length, T* sums) const {
    const size_t frames = framing_.FrameCount(length);
    const size_t hop = framing_.hop;
    const size_t overlap = window_.size() - hop;
    std::fill_n(sums, overlap, T{0});
    for (size_t first = 0; first < frames; first += stretch_frames_) {
      const size_t count = std::min(stretch_frames_, frames - first);
      std::fill_n(sums + overlap, count * hop, T{0});
      inverse_.Run(
          {Signals<const T>::Rows(in, 2 * bins_).From(first), Signals<T>::Rows(sums, hop), count},
          sums + stretch_scalars_);
      const ptrdiff_t start = framing_.Start(first);
      const auto complete =
          static_cast<ptrdiff_t>(count * hop + (first + count == frames ? overlap : 0));
      const ptrdiff_t end = std::min(start + complete, static_cast<ptrdiff_t>(length));
      for (ptrdiff_t j = std::max<ptrdiff_t>(start, 0); j < end; ++j)
        out[j * stride] = sums[j - start];
      std::copy(sums + count * hop, sums + count * hop + overlap, sums);
    }
    ForEachEndSample(length, [&](size_t sample, double weight, double usual) {
      out[static_cast<ptrdiff_t>(sample) * stride] *= static_cast<T>(usual / weight);
    });
  }

  Framing framing_;
  size_t n_, bins_;
  std::vector<double> window_, weights_;
  double least_weight_;
  Workers workers_;
  Pipeline<T> inverse_;
  size_t stretch_frames_, stretch_scalars_;
};

qft_istft* NewIstft(qft_precision precision, size_t frame_length, const qft_spectrum_options& given,
                    qft_options options) {
  // These say how a spectrum was computed or read its rows, which its inverse need not know.
  options.algorithm = QFT_ALGORITHM_AUTO;
  options.memory = QFT_MEMORY_FAST;
  options.typical_count = 0;
  options.input = options.output = {};
  RequireStreamArguments(precision, 1, options);
  const qft_spectrum_options spectrum_options = CheckedOptions(given, frame_length, precision);
  Require(given.detrend == QFT_DETREND_NONE, QFT_ERROR_NOT_INVERTIBLE,
          "detrending discards a part of each frame; use QFT_DETREND_NONE");
  if (precision == QFT_F32) return new Istft<float>(frame_length, spectrum_options, options);
  return new Istft<double>(frame_length, spectrum_options, options);
}

}  // namespace

}  // namespace qft::internal

qft_status qft_istft_create(qft_istft** istft, qft_precision precision, size_t frame_length,
                            const qft_spectrum_options* spectrum_options,
                            const qft_options* options) {
  using namespace qft::internal;
  return Create(istft, [&] {
    return NewIstft(precision, frame_length,
                    ReadOptions(spectrum_options, "QFT_SPECTRUM_OPTIONS_INIT"),
                    ReadOptions(options, "QFT_OPTIONS_INIT"));
  });
}

void qft_istft_destroy(qft_istft* istft) { delete istft; }

size_t qft_istft_workspace_bytes(const qft_istft* istft) {
  return istft != nullptr ? istft->WorkspaceBytes() : 0;
}

size_t qft_istft_input_size(const qft_istft* istft, size_t length) {
  return istft != nullptr ? istft->InputSize(length) : 0;
}

qft_status qft_istft_execute(const qft_istft* istft, const void* in, void* out, size_t length,
                             size_t channels, qft_layout layout, void* workspace) {
  return istft != nullptr ? istft->Execute(in, out, length, channels, layout, workspace)
                          : QFT_ERROR_NULL_POINTER;
}
