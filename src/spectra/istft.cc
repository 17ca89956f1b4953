// The offline inverse STFT, with the functions of qft/istft.h. It is the least-squares inverse:
// each sample is the sum of the windowed frames that hold it, over the sum of their squared
// windows. A pipeline transforms the frames and adds them up in a stretch. The stretch's finished
// samples are corrected near the signal's ends, and copied to the caller's layout.

#include "qft/istft.h"

#include "base/failure.h"
#include "frames/stretches.h"
#include "frames/window.h"
#include "plan/audio.h"
#include "spectra/end_gains.h"
#include "spectra/spectrum_options.h"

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

template <class T>
class Istft final : public qft_istft {
 public:
  Istft(const std::vector<double>& window, const qft_spectrum_options& spectrum_options,
        const qft_options& options)
      : framing_(FramingOf(window.size(), spectrum_options)),
        n_(spectrum_options.fft_length),
        bins_(n_ / 2 + 1),
        ends_(framing_, window, WidestTarget<T>(options)),
        workers_(options),
        inverse_(Inverse(window, GainOf(window, spectrum_options), options)),
        stretch_frames_(RoundUp(DivideUp(std::max(window.size(), kStretchSamples), framing_.hop),
                                inverse_.Grain())),
        stretch_samples_(stretch_frames_ * framing_.hop + window.size()),
        stretches_(stretch_samples_, stretch_samples_, AlignedCount<T>(1)),
        restride_(ChooseRestride<T>(WidestTarget<T>(options))) {
    workers_.Reserve((stretches_.Scalars() + inverse_.WorkspaceScalars()) * sizeof(T));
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
                                             ByteRange::Of(workspace, WorkspaceBytes())))
      return status;
    if (!ends_.CanRecover(framing_.FrameCount(length), length)) return QFT_ERROR_NOT_INVERTIBLE;
    const size_t at_once =
        output.HowToAccess() == Access::kChannels ? stretches_.MostChannels() : 1;
    const auto invert_channels = [&](size_t first, size_t end, T* own) {
      for (; first < end; first += at_once) {
        Invert(input.View<const T>(in).From(first), output.View<T>(out).From(first),
               std::min(at_once, end - first), length, own);
      }
    };
    workers_.Divide<T>(channels, 1, InputSize(length), workspace, invert_channels);
    return QFT_OK;
  }

 private:
  // The pipeline that undoes the spectrum's scaling, transforms a frame and adds it to its
  // neighbours.
  Pipeline<T> Inverse(const std::vector<double>& window, Gain gain,
                      const qft_options& options) const {
    const double round_trip = static_cast<double>(n_) * gain.single * gain.twin;
    return RowPipeline<T>(QFT_C2R, n_, options, {.unpaired_gain = gain.twin},
                          {.overlap_window = SynthesisWindow(window, framing_.hop, round_trip)});
  }

  // Inverts several channels together, a stretch of each at a time.
  void Invert(const Signals<const T>& in, const Signals<T>& out, size_t channels, size_t length,
              T* workspace) const {
    const size_t frames = framing_.FrameCount(length);
    const size_t hop = framing_.hop;
    const size_t overlap = framing_.frame_length - hop;
    const auto margin = static_cast<size_t>(framing_.before);
    const auto rows = Signals<T>::Rows(workspace, stretches_.Pitch(channels));
    for (size_t frame = 0; frame < frames; frame += stretch_frames_) {
      const size_t count = std::min(stretch_frames_, frames - frame);
      // These frames complete their own hops, and the last frames also all that remains. `first`
      // and `end` are the signal's part of that, counted from the start of the first frame.
      const size_t start = frame * hop;
      const bool is_last = frame + count == frames;
      const size_t completed = count * hop + (is_last ? overlap : 0);
      const size_t first = std::max(start, margin);
      const size_t end = std::min(start + completed, margin + length);
      for (size_t channel = 0; channel < channels; ++channel) {
        T* const sums = rows.From(channel).even;
        // The stretch starts with the unfinished sums that the previous one ended with.
        if (frame == 0) {
          std::fill_n(sums, overlap, T{0});
        } else {
          std::copy_n(sums + stretch_frames_ * hop, overlap, sums);
        }
        std::fill_n(sums + overlap, count * hop, T{0});
        inverse_.Run({Signals<const T>::Rows(in.From(channel).even, 2 * bins_).From(frame),
                      Signals<T>::Rows(sums, hop), count},
                     workspace + stretches_.Scalars());
        if (first < end) ends_.Apply(frames, first, end, sums + (first - start));
      }
      if (first >= end) continue;
      const ptrdiff_t stride = out.stride / 2;
      T* const first_sample = out.even + static_cast<ptrdiff_t>(first - margin) * stride;
      restride_.from_rows(Signals<T>::Reals(first_sample, stride, out.distance),
                          rows.After(first - start), end - first, channels);
    }
  }

  Framing framing_;
  size_t n_, bins_;
  EndGains<T> ends_;
  Workers workers_;
  Pipeline<T> inverse_;
  size_t stretch_frames_, stretch_samples_;
  Stretches stretches_;
  RestrideKernels<T> restride_;
};

qft_istft* NewIstft(qft_precision precision, size_t frame_length, const qft_spectrum_options& given,
                    qft_options options) {
  // The caller passes the options that the spectrum had. These say how the spectrum was
  // computed or read its rows, which its inverse need not know.
  options.algorithm = QFT_ALGORITHM_AUTO;
  options.memory = QFT_MEMORY_FAST;
  options.typical_count = 0;
  options.input = options.output = {};
  RequireStreamArguments(precision, 1, options);
  const qft_spectrum_options spectrum_options = CheckedOptions(given, frame_length, precision);
  Require(given.detrend == QFT_DETREND_NONE, QFT_ERROR_NOT_INVERTIBLE,
          "detrending discards a part of each frame; use QFT_DETREND_NONE");
  const std::vector<double> window = WindowValues(given.window, frame_length);
  return WithReal<qft_istft*>(precision, [&]<class T>(T /*type*/) {
    return new Istft<T>(window, spectrum_options, options);
  });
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
