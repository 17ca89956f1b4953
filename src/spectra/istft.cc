// The functions of qft/istft.h. They check a call, and divide its channels among the threads. The
// work is in inverse_stft.h.

#include "qft/istft.h"

#include <limits>

#include "base/failure.h"
#include "frames/window.h"
#include "spectra/inverse_stft.h"

struct qft_istft : qft::internal::Pinned {
  virtual size_t WorkspaceBytes() const = 0;
  virtual size_t Bins() const = 0;
  virtual size_t FrameCount(size_t length) const = 0;
  virtual size_t InputSize(size_t length) const = 0;
  virtual qft_status Execute(const void* in, size_t frames, void* out, size_t length,
                             size_t channels, qft_layout layout,
                             void* workspace) const noexcept = 0;
};

namespace qft::internal {

namespace {

// The caller passes the options that the spectrum had. Some say how the spectrum was computed or
// read its rows, which its inverse need not know.
qft_options RunOptionsOf(qft_precision precision, const qft_options* given) {
  qft_options options = ReadOptions(given, "QFT_OPTIONS_INIT");
  options.algorithm = QFT_ALGORITHM_AUTO;
  options.memory = QFT_MEMORY_FAST;
  options.typical_count = 0;
  options.input = options.output = {};
  RequireStreamArguments(precision, 1, options);
  return options;
}

// The hardware keeps up with spectra that lie in the caches, where prefetching costs a twentieth of
// the time. On larger ones, asking for each stretch's during the one before saves up to half, if a
// stretch's fit the second-level cache with room to spare.
constexpr size_t kPrefetchSpectraFromBytes = 4 << 20;
constexpr size_t kMostPrefetchedBytes = 128 << 10;

// Asks for as many scalars as a run has, from its end on.
template <class T>
void PrefetchAfter(const T* run, size_t scalars) {
  const auto end = reinterpret_cast<uintptr_t>(run + scalars);
  for (size_t at = 0; at < scalars * sizeof(T); at += kAlignmentBytes) PrefetchLine(end + at);
}

template <class T>
class Istft final : public qft_istft {
 public:
  Istft(const InverseRequest& request, bool is_lenient)
      : inverse_(request), workers_(request.options), is_lenient_(is_lenient) {
    workers_.Reserve(inverse_.WorkspaceScalars() * sizeof(T));
  }

  size_t WorkspaceBytes() const override { return workers_.WorkspaceBytes(); }
  size_t Bins() const override { return inverse_.bins; }
  size_t FrameCount(size_t length) const override { return inverse_.framing.FrameCount(length); }
  size_t InputSize(size_t length) const override { return inverse_.InputSize(length); }

  qft_status Execute(const void* in, size_t frames, void* out, size_t length, size_t channels,
                     qft_layout layout, void* workspace) const noexcept override {
    if (length == 0 || channels == 0) return QFT_OK;
    if (frames == 0) return QFT_ERROR_NOT_INVERTIBLE;
    if (frames > PTRDIFF_MAX / inverse_.bins) return QFT_ERROR_OVERFLOW;
    const size_t values = frames * inverse_.bins;
    const Layout input({}, values, values, Element::kInterleaved, sizeof(T));
    const Layout output(layout, length, length, Element::kReal, sizeof(T));
    if (const qft_status status = CheckApart(input, in, channels, output, out, channels,
                                             ByteRange::Of(workspace, WorkspaceBytes())))
      return status;
    if (!is_lenient_ && !inverse_.ends.CanRecover(frames, length)) return QFT_ERROR_NOT_INVERTIBLE;
    const size_t at_once = output.HowToAccess() == Access::kChannels ? inverse_.MostChannels() : 1;
    const size_t frame_bytes = 2 * inverse_.bins * sizeof(T);
    const bool prefetches = channels * frames * frame_bytes > kPrefetchSpectraFromBytes &&
                            inverse_.StretchFrames() * frame_bytes <= kMostPrefetchedBytes;
    const auto invert_channels = [&](size_t first, size_t end, T* own) {
      const auto spectra_of = [&](size_t channel, Range some) {
        const T* const spectra =
            input.View<const T>(in).From(first + channel).even + 2 * inverse_.bins * some.first;
        if (prefetches) PrefetchAfter(spectra, 2 * inverse_.bins * some.count);
        return spectra;
      };
      for (; first < end; first += at_once)
        inverse_.Run(spectra_of, frames, output.View<T>(out).From(first),
                     std::min(at_once, end - first), length, own);
    };
    workers_.Divide<T>(channels, 1, values, workspace, invert_channels);
    return QFT_OK;
  }

 private:
  InverseStft<T> inverse_;
  Workers workers_;
  bool is_lenient_;
};

qft_status CreateIstft(qft_istft** istft, qft_precision precision, size_t frame_length,
                       const qft_spectrum_options* spectrum_options, const qft_options* options,
                       bool is_lenient) {
  return Create(istft, [&] {
    const InverseRequest request(precision, frame_length, spectrum_options, options, is_lenient);
    return WithReal<qft_istft*>(
        precision, [&]<class T>(T /*type*/) { return new Istft<T>(request, is_lenient); });
  });
}

}  // namespace

QFT_COLD InverseRequest::InverseRequest(qft_precision precision, size_t frame_length,
                                        const qft_spectrum_options* given_spectrum_options,
                                        const qft_options* given_options, bool is_lenient)
    : options(RunOptionsOf(precision, given_options)),
      spectrum_options(
          CheckedOptions(ReadOptions(given_spectrum_options, "QFT_SPECTRUM_OPTIONS_INIT"),
                         frame_length, precision)),
      window(WindowValues(spectrum_options.window, frame_length)),
      framing(FramingOf(frame_length, spectrum_options)),
      gain(GainOf(window, spectrum_options)) {
  Require(spectrum_options.detrend == QFT_DETREND_NONE, QFT_ERROR_NOT_INVERTIBLE,
          "detrending discards a part of each frame; use QFT_DETREND_NONE");
  if (!is_lenient) RequireInvertible(window, framing.hop);
  const double most_weight = std::ranges::max(OverlapWeights(window, framing.hop));
  // A lenient inverse divides by any weight that leaves the quotient of two weights finite.
  const double least_normal =
      precision == QFT_F32 ? std::numeric_limits<float>::min() : std::numeric_limits<double>::min();
  least_weight =
      is_lenient ? least_normal * std::max(most_weight, 1.0) : kLeastWeight * most_weight;
}

}  // namespace qft::internal

qft_status qft_istft_create(qft_istft** istft, qft_precision precision, size_t frame_length,
                            const qft_spectrum_options* spectrum_options,
                            const qft_options* options) {
  return qft::internal::CreateIstft(istft, precision, frame_length, spectrum_options, options,
                                    /*is_lenient=*/false);
}

qft_status qft_istft_create_lenient(qft_istft** istft, qft_precision precision, size_t frame_length,
                                    const qft_spectrum_options* spectrum_options,
                                    const qft_options* options) {
  return qft::internal::CreateIstft(istft, precision, frame_length, spectrum_options, options,
                                    /*is_lenient=*/true);
}

void qft_istft_destroy(qft_istft* istft) { delete istft; }

size_t qft_istft_workspace_bytes(const qft_istft* istft) {
  return istft != nullptr ? istft->WorkspaceBytes() : 0;
}

size_t qft_istft_bins(const qft_istft* istft) { return istft != nullptr ? istft->Bins() : 0; }

size_t qft_istft_input_size(const qft_istft* istft, size_t length) {
  return istft != nullptr ? istft->InputSize(length) : 0;
}

qft_status qft_istft_execute(const qft_istft* istft, const void* in, void* out, size_t length,
                             size_t channels, qft_layout layout, void* workspace) {
  if (istft == nullptr) return QFT_ERROR_NULL_POINTER;
  return istft->Execute(in, istft->FrameCount(length), out, length, channels, layout, workspace);
}

qft_status qft_istft_execute_frames(const qft_istft* istft, const void* in, size_t frames,
                                    void* out, size_t length, size_t channels, qft_layout layout,
                                    void* workspace) {
  if (istft == nullptr) return QFT_ERROR_NULL_POINTER;
  return istft->Execute(in, frames, out, length, channels, layout, workspace);
}
