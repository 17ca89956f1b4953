// The fast Griffin-Lim algorithm, with the functions of qft/griffin_lim.h. Each iteration takes the
// STFT of the signal so far, gives its bins the wanted magnitudes, and inverts them. With a
// momentum m, the phases come from STFT(x) - m / (1 + m) STFT(the x before).
//
// The STFT is linear, so that difference is taken between the two signals, and no spectrogram need
// be kept. A stretch of frames goes from the signal to its bins and back while it is in the cache.

#include "qft/griffin_lim.h"

#include <cmath>
#include <random>

#include "base/failure.h"
#include "frames/framer.h"
#include "kernels/signal/phases.h"
#include "spectra/inverse_stft.h"

struct qft_griffin_lim : qft::internal::Pinned {
  virtual size_t WorkspaceBytes(size_t length) const = 0;
  virtual size_t InputSize(size_t length) const = 0;
  virtual qft_status Execute(const void* magnitudes, const void* guess, void* out, size_t length,
                             size_t channels, void* workspace) const noexcept = 0;
};

namespace qft::internal {

namespace {

// Writes complex values whose phases are spread evenly: points of a grid in a disc, none of them 0.
template <class T>
void DrawPhases(std::minstd_rand& random, T* bins, size_t count) {
  const auto draw = [&] {
    return static_cast<T>(static_cast<int>(random() >> 15) - 0x8000) + T{0.5};
  };
  for (T* bin = bins; bin != bins + 2 * count;) {
    bin[0] = draw();
    bin[1] = draw();
    if (bin[0] * bin[0] + bin[1] * bin[1] < T{0x1p30}) bin += 2;
  }
}

template <class T>
class GriffinLim final : public qft_griffin_lim {
 public:
  QFT_COLD GriffinLim(const InverseRequest& request, const qft_griffin_lim_options& options)
      : inverse_(request),
        framer_(request.framing, {}, WidestTarget<T>(request.options)),
        forward_(Forward(request)),
        keep_phases_(ChoosePhases<T>(WidestTarget<T>(request.options))),
        iterations_(options.iterations),
        pull_(static_cast<T>(options.momentum / (1 + options.momentum))),
        workers_(request.options),
        forward_offset_(AlignedCount<T>(inverse_.WorkspaceScalars())),
        bins_offset_(forward_offset_ + AlignedCount<T>(forward_.WorkspaceScalars())),
        stretch_offset_(bins_offset_ +
                        AlignedCount<T>(2 * inverse_.bins * inverse_.StretchFrames())),
        signals_offset_(stretch_offset_ + AlignedCount<T>(framer_.Span(inverse_.StretchFrames()))) {
  }

  size_t WorkspaceBytes(size_t length) const override {
    const size_t most_scalars = PTRDIFF_MAX / 8 / sizeof(T) / workers_.Threads();
    return std::max(length, signals_offset_) > most_scalars ? SIZE_MAX
                                                            : WorkersFor(length).WorkspaceBytes();
  }

  size_t InputSize(size_t length) const override { return inverse_.InputSize(length); }

  qft_status Execute(const void* magnitudes, const void* guess, void* out, size_t length,
                     size_t channels, void* workspace) const noexcept override {
    if (length == 0 || channels == 0) return QFT_OK;
    const size_t values = InputSize(length);
    if (values == 0) return QFT_ERROR_NOT_INVERTIBLE;
    if (values == SIZE_MAX || WorkspaceBytes(length) == SIZE_MAX) return QFT_ERROR_OVERFLOW;
    const auto check = [&](const void* in, Element element) {
      return CheckApart(Layout({}, values, values, element, sizeof(T)), in, channels,
                        Layout({}, length, length, Element::kReal, sizeof(T)), out, channels,
                        ByteRange::Of(workspace, WorkspaceBytes(length)));
    };
    if (const qft_status status = check(magnitudes, Element::kReal)) return status;
    if (const qft_status status = guess != nullptr ? check(guess, Element::kInterleaved) : QFT_OK)
      return status;
    const auto recover_channels = [&](size_t first, size_t end, T* own) {
      for (size_t channel = first; channel < end; ++channel) {
        Recover({.magnitudes = static_cast<const T*>(magnitudes) + channel * values,
                 .guess = guess != nullptr ? static_cast<const T*>(guess) + 2 * channel * values
                                           : nullptr,
                 .samples = static_cast<T*>(out) + channel * length,
                 .length = length},
                own);
      }
    };
    WorkersFor(length).template Divide<T>(channels, 1, values, workspace, recover_channels);
    return QFT_OK;
  }

 private:
  struct Channel {
    const T *magnitudes, *guess;
    T* samples;
    size_t length;
  };

  // The spectrum's own transform, with its scaling in the window.
  static Pipeline<T> Forward(const InverseRequest& request) {
    const size_t n = request.spectrum_options.fft_length;
    std::vector<double> window = request.window;
    for (double& value : window) value *= request.gain.single * request.gain.twin;
    return RowPipeline<T>(QFT_R2C, n, request.options,
                          {.window = window, .scalars = window.size() < n ? window.size() : 0},
                          {.unpaired_gain = 1 / request.gain.twin});
  }

  // The length must leave the workspace's size in range.
  Workers WorkersFor(size_t length) const {
    Workers workers = workers_;
    workers.Reserve((signals_offset_ + 2 * AlignedCount<T>(length)) * sizeof(T));
    return workers;
  }

  void Recover(const Channel& channel, T* workspace) const {
    const size_t length = channel.length;
    const size_t bins = inverse_.bins;
    T* const spectra = workspace + bins_offset_;
    T* const earlier = workspace + signals_offset_;       // the signal of the iteration before
    T* const target = earlier + AlignedCount<T>(length);  // the signal whose phases are taken
    bool is_first = true;
    std::minstd_rand
        random;  // NOLINT(bugprone-random-generator-seed): each call has the same phases

    const auto spectra_of = [&](size_t /*channel*/, Range frames) -> const T* {
      const T* phases = spectra;
      if (!is_first) {
        Analyse({.data = target, .length = static_cast<ptrdiff_t>(length)}, frames, workspace);
      } else if (channel.guess != nullptr) {
        phases = channel.guess + 2 * frames.first * bins;
      } else {
        DrawPhases(random, spectra, frames.count * bins);
      }
      keep_phases_(phases, channel.magnitudes + frames.first * bins, spectra, frames.count * bins);
      return spectra;
    };
    std::fill_n(earlier, length, T{0});
    for (size_t done = 0;; ++done) {
      inverse_.Run(spectra_of, inverse_.framing.FrameCount(length),
                   Signals<T>::Rows(channel.samples, length), 1, length, workspace);
      if (done == iterations_) return;
      is_first = false;
      for (size_t i = 0; i < length; ++i) {
        target[i] = channel.samples[i] - pull_ * earlier[i];
        earlier[i] = channel.samples[i];
      }
    }
  }

  // Writes the bins of some of a signal's frames to their place in the workspace.
  void Analyse(const Channels& signal, Range frames, T* workspace) const {
    const Cut cut{
        .channels = signal, .start = framer_.framing.Start(frames.first), .frames = frames.count};
    const T* const samples =
        framer_.RowsOf(cut, Signals<T>::Rows(workspace + stretch_offset_, 0)).even;
    forward_.Run({Signals<const T>::Rows(samples, framer_.framing.hop),
                  Signals<T>::Rows(workspace + bins_offset_, 2 * inverse_.bins), frames.count},
                 workspace + forward_offset_);
  }

  InverseStft<T> inverse_;
  Framer<T> framer_;
  Pipeline<T> forward_;
  PhasesKernel<T> keep_phases_;
  size_t iterations_;
  T pull_;  // the share of the earlier signal that is subtracted
  Workers workers_;
  // A thread's workspace holds the inverse's, the transform's, a stretch's bins, a copy of its
  // samples if they reach past an end, and two signals.
  size_t forward_offset_, bins_offset_, stretch_offset_, signals_offset_;
};

}  // namespace

}  // namespace qft::internal

qft_status qft_griffin_lim_create(qft_griffin_lim** griffin_lim, qft_precision precision,
                                  size_t frame_length, const qft_spectrum_options* spectrum_options,
                                  const qft_griffin_lim_options* griffin_lim_options,
                                  const qft_options* options) {
  using namespace qft::internal;
  return Create(griffin_lim, [&] {
    const qft_griffin_lim_options given =
        ReadOptions(griffin_lim_options, "QFT_GRIFFIN_LIM_OPTIONS_INIT");
    Require(given.momentum >= 0 && std::isfinite(given.momentum), QFT_ERROR_INVALID_ARGUMENT,
            "momentum is ", given.momentum, "; it must be finite, and 0 or more");
    const InverseRequest request(precision, frame_length, spectrum_options, options,
                                 /*is_lenient=*/true);
    return WithReal<qft_griffin_lim*>(
        precision, [&]<class T>(T /*type*/) { return new GriffinLim<T>(request, given); });
  });
}

void qft_griffin_lim_destroy(qft_griffin_lim* griffin_lim) { delete griffin_lim; }

size_t qft_griffin_lim_workspace_bytes(const qft_griffin_lim* griffin_lim, size_t length) {
  return griffin_lim != nullptr ? griffin_lim->WorkspaceBytes(length) : 0;
}

size_t qft_griffin_lim_input_size(const qft_griffin_lim* griffin_lim, size_t length) {
  return griffin_lim != nullptr ? griffin_lim->InputSize(length) : 0;
}

qft_status qft_griffin_lim_execute(const qft_griffin_lim* griffin_lim, const void* magnitudes,
                                   const void* guess, void* out, size_t length, size_t channels,
                                   void* workspace) {
  if (griffin_lim == nullptr) return QFT_ERROR_NULL_POINTER;
  return griffin_lim->Execute(magnitudes, guess, out, length, channels, workspace);
}
