// Typed spectra, and calls that allocate the result.

#ifndef QFT_SPECTRUM_HPP_
#define QFT_SPECTRUM_HPP_

#include <cstdint>

#include "qft/plan.hpp"
#include "qft/spectrum.h"

namespace qft {

using SpectrumOptions = qft_spectrum_options;
using Window = qft_window;

// "hann", "kaiser:8.6" and so on.
inline Window ParseWindow(const std::string& text) {
  Window window;
  detail::CheckSetUp(qft_window_parse(text.c_str(), &window));
  return window;
}

inline std::vector<double> WindowValues(const Window& window, size_t n) {
  std::vector<double> values(n >= 1 && n <= QFT_MAX_LENGTH ? n
                                                           : 1);  // a bad length is reported below
  detail::CheckSetUp(qft_window_values(&window, n, values.data()));
  return values;
}

// Channels of equal length, one after another or interleaved.
template <Real T>
struct Signal {
  std::span<const T> samples;
  size_t channels = 1;
  bool interleaved = false;

  size_t Length() const noexcept { return channels == 0 ? 0 : samples.size() / channels; }
  bool IsWhole() const noexcept { return Length() * channels == samples.size(); }
  qft_signal ToC() const noexcept {
    return {samples.data(), Length(), channels,
            interleaved ? Layout{static_cast<ptrdiff_t>(channels), 1} : Layout{}};
  }
};

// Immutable and move-only. The output is std::complex<T> for the complex kind, and T for the
// others.
template <Real T>
class Spectrum {
 public:
  // A span of either output type.
  class Output {
   public:
    // NOLINTBEGIN(google-explicit-constructor, bugprone-forwarding-reference-overload)
    template <detail::SpanOf<T> Array>
    Output(Array&& array) noexcept
        : data_(std::data(array)), size_(std::size(array)), complex_(false) {}
    template <detail::SpanOf<std::complex<T>> Array>
    Output(Array&& array) noexcept
        : data_(std::data(array)), size_(std::size(array)), complex_(true) {}
    // NOLINTEND(google-explicit-constructor, bugprone-forwarding-reference-overload)

   private:
    friend class Spectrum;
    void* data_;
    size_t size_;
    bool complex_;
  };

  explicit Spectrum(size_t frame_length, const SpectrumOptions& spectrum_options = {},
                    const Options& options = {})
      : spectrum_(detail::Make<Handle>(qft_spectrum_create, detail::kPrecision<T>, frame_length,
                                       &spectrum_options, &detail::ForwardOnly(options))),
        complex_(spectrum_options.kind == QFT_SPECTRUM_COMPLEX) {}

  [[nodiscard]] Status Rows(std::span<const T> in, Output out, size_t count,
                            std::span<std::byte> workspace) const noexcept {
    if (count == 0) return qft_spectrum_rows(Get(), nullptr, nullptr, 0, nullptr);
    const bool fits = in.size() >= qft_spectrum_input_extent(Get(), count) &&
                      out.size_ >= qft_spectrum_output_extent(Get(), count);
    if (const Status status = Check(out, fits, workspace)) return status;
    return qft_spectrum_rows(Get(), in.data(), out.data_, count, workspace.data());
  }

  // out[channel][frame][bin]
  [[nodiscard]] Status Frames(Signal<T> signal, Output out,
                              std::span<std::byte> workspace) const noexcept {
    return FrameRange(signal, 0, FrameCount(signal.Length()), out, workspace);
  }

  [[nodiscard]] Status FrameRange(Signal<T> signal, size_t first_frame, size_t frames, Output out,
                                  std::span<std::byte> workspace) const noexcept {
    if (const Status status = Check(out, Fits(signal, frames, out), workspace)) return status;
    const qft_signal raw = signal.ToC();
    return qft_spectrum_frame_range(Get(), &raw, first_frame, frames, out.data_, workspace.data());
  }

  // out[channel][bin]
  [[nodiscard]] Status Welch(Signal<T> signal, Output out,
                             std::span<std::byte> workspace) const noexcept {
    if (const Status status = Check(out, Fits(signal, 1, out), workspace)) return status;
    const qft_signal raw = signal.ToC();
    return qft_spectrum_welch(Get(), &raw, out.data_, workspace.data());
  }

  size_t Bins() const noexcept { return qft_spectrum_bins(Get()); }
  size_t Hop() const noexcept { return qft_spectrum_hop(Get()); }
  size_t FrameCount(size_t length) const noexcept {
    return qft_spectrum_frame_count(Get(), length);
  }
  double Frequency(size_t bin) const noexcept { return qft_spectrum_frequency(Get(), bin); }
  double Time(size_t frame) const noexcept { return qft_spectrum_time(Get(), frame); }

  std::vector<double> Frequencies() const {
    std::vector<double> frequencies(Bins());
    for (size_t bin = 0; bin < frequencies.size(); ++bin) frequencies[bin] = Frequency(bin);
    return frequencies;
  }

  size_t WorkspaceBytes() const noexcept { return qft_spectrum_workspace_bytes(Get()); }
  Workspace MakeWorkspace() const { return Workspace(WorkspaceBytes()); }
  double ExpectedError() const noexcept { return qft_spectrum_expected_error(Get()); }
  std::string Describe() const { return qft_spectrum_describe(Get()); }
  const qft_spectrum* Get() const noexcept { return spectrum_.get(); }

 private:
  using Handle = detail::Handle<qft_spectrum, qft_spectrum_destroy>;

  bool Fits(Signal<T> signal, size_t frames, Output out) const noexcept {
    return signal.IsWhole() &&
           (!spectrum_ || signal.channels == 0 || out.size_ / Bins() / signal.channels >= frames);
  }

  Status Check(Output out, bool fits, std::span<std::byte> workspace) const noexcept {
    if (out.complex_ != complex_) return QFT_ERROR_WRONG_CALL;
    return fits && workspace.size() >= WorkspaceBytes() ? QFT_OK : QFT_ERROR_BUFFER_SIZE;
  }

  Handle spectrum_;
  bool complex_;
};

// The result of Spectrogram.
template <class Value>
struct Frames {
  size_t frames = 0, bins = 0;
  std::vector<Value> values;

  std::span<const Value> operator[](size_t frame) const {
    return std::span(values).subspan(frame * bins, bins);
  }
};

namespace detail {

template <class Value, class T>
Frames<Value> AllFrames(std::span<const T> samples, size_t frame_length,
                        const SpectrumOptions& options) {
  const Spectrum<T> spectrum(frame_length, options);
  Frames<Value> result{spectrum.FrameCount(samples.size()), spectrum.Bins(), {}};
  result.values.resize(result.frames * result.bins);
  Workspace workspace = spectrum.MakeWorkspace();
  CheckCall(spectrum.Frames({samples}, result.values, workspace));
  return result;
}

}  // namespace detail

// These take one channel. They plan, allocate and throw, so they are not for a real-time thread.

// Magnitude, power or dB, as result[frame][bin].
template <detail::RealArray Array>
auto Spectrogram(const Array& samples, size_t frame_length, const SpectrumOptions& options = {}) {
  using T = detail::ValueOf<Array>;
  if (options.kind == QFT_SPECTRUM_COMPLEX)
    throw Error(QFT_ERROR_WRONG_CALL, "the kind is complex; use another, or ComplexSpectrogram");
  return detail::AllFrames<T, T>(samples, frame_length, options);
}

// The same with complex values, whatever options.kind says.
template <detail::RealArray Array>
auto ComplexSpectrogram(const Array& samples, size_t frame_length, SpectrumOptions options = {}) {
  using T = detail::ValueOf<Array>;
  options.kind = QFT_SPECTRUM_COMPLEX;
  return detail::AllFrames<std::complex<T>, T>(samples, frame_length, options);
}

template <detail::RealArray Array>
auto Welch(const Array& samples, size_t frame_length, const SpectrumOptions& options = {}) {
  using T = detail::ValueOf<Array>;
  const Spectrum<T> spectrum(frame_length, options);
  if (spectrum.FrameCount(std::size(samples)) == 0) {
    throw Error(QFT_ERROR_BUFFER_SIZE, "the signal has " + std::to_string(std::size(samples)) +
                                           " samples; a frame takes " +
                                           std::to_string(frame_length));
  }
  std::vector<T> levels(spectrum.Bins());
  Workspace workspace = spectrum.MakeWorkspace();
  detail::CheckCall(spectrum.Welch({samples}, levels, workspace));
  return levels;
}

}  // namespace qft

#endif  // QFT_SPECTRUM_HPP_
