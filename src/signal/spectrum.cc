#include "signal/spectrum.h"

#include <algorithm>

#include "base/failure.h"
#include "plan/request.h"
#include "signal/spectrum_options.h"
#include "signal/window.h"
#include "transforms/named/algorithm.h"

namespace qft::internal {

namespace {

Element OutputElement(qft_spectrum_kind kind) {
  return kind == QFT_SPECTRUM_COMPLEX ? Element::kInterleaved : Element::kReal;
}

// The same frames, to the sum of their powers.
Design Summing(Design design) {
  design.job.sink = {
      .kind = QFT_SPECTRUM_POWER, .unpaired_gain = design.job.sink.unpaired_gain, .sums = true};
  return design;
}

}  // namespace

template <class T>
Spectrum<T>::Spectrum(const Design& design, size_t frame_length,
                      const qft_spectrum_options& spectrum_options, const qft_options& plan_options)
    : qft_spectrum(frame_length, spectrum_options, plan_options, design),
      workers_(plan_options),
      framer_(framing, {}, design.job),
      pipeline_(design),
      sum_pipeline_(Summing(design), pipeline_.Inner()),
      sum_doubles_(AlignedCount<double>(bins)) {
  const size_t scalars = std::max(pipeline_.WorkspaceScalars(), sum_pipeline_.WorkspaceScalars());
  workers_.Reserve((framer_.Scalars() + scalars) * sizeof(T));
}

// Each thread's share, then Welch's totals and the partial sums of each thread.
template <class T>
size_t Spectrum<T>::WorkspaceBytes() const {
  return workers_.WorkspaceBytes() +
         (workers_.Threads() + 1) * framer_.MostChannels() * sum_doubles_ * sizeof(double);
}

template <class T>
qft_status Spectrum<T>::Rows(const void* in, void* out, size_t count,
                             void* workspace) const noexcept {
  if (count == 0) return QFT_OK;
  if (const qft_status status = CheckApart(row_input, in, count, row_output, out, count,
                                           ByteRange::Of(workspace, WorkspaceBytes())))
    return status;
  pipeline_.Run(workers_, {row_input.View<const T>(in), row_output.View<T>(out), count}, workspace);
  return QFT_OK;
}

template <class T>
qft_status Spectrum<T>::Frames(const qft_signal& signal, size_t first, size_t frames, void* out,
                               void* workspace) const noexcept {
  const size_t available = framing.FrameCount(signal.length);
  if (first > available || frames > available - first) return QFT_ERROR_INVALID_ARGUMENT;
  if (frames == 0 || signal.channels == 0) return QFT_OK;
  if (frames > SIZE_MAX / signal.channels) return QFT_ERROR_OVERFLOW;
  const Element element = OutputElement(options.kind);
  if (const qft_status status = Check(signal, element, out, frames * signal.channels,
                                      ByteRange::Of(workspace, WorkspaceBytes())))
    return status;
  const Layout input = framer_.LayoutOf(signal);
  const Signals<T> spectra = Layout({}, bins, bins, element, sizeof(T)).View<T>(out);
  const size_t width = framer_.Width(signal, input);
  const auto run = [&](size_t item, size_t end, T* own) {
    for (size_t count = 0; item < end; item += count) {
      const size_t channel = item / frames * width;
      count = std::min(end - item, frames - item % frames);
      framer_.Run(pipeline_, framer_.ChannelsOf(signal, input, channel),
                  framing.Start(first + item % frames), count,
                  spectra.From(channel * frames + item % frames),
                  static_cast<ptrdiff_t>(frames) * spectra.distance, own);
    }
  };
  workers_.Divide<T>(frames * DivideUp(signal.channels, width), pipeline_.Grain(),
                     width * options.fft_length, workspace, run);
  return QFT_OK;
}

}  // namespace qft::internal

using namespace qft::internal;

qft_spectrum::qft_spectrum(size_t frame_length, const qft_spectrum_options& spectrum_options,
                           const qft_options& plan_options, const Design& design)
    : options(spectrum_options),
      framing(FramingOf(frame_length, options)),
      bins(options.fft_length / 2 + 1),
      row_input(plan_options.input, frame_length, frame_length, Element::kReal,
                design.job.scalar_bytes),
      row_output(plan_options.output, bins, bins, OutputElement(options.kind),
                 design.job.scalar_bytes),
      description(Describe(design) + DescribeError(design.job)),
      expected_error(ExpectedError(design.job)) {
  row_input.RequireAddressable("input");
  row_output.RequireAddressable("output");
  Require(row_output.Stride() == 1, QFT_ERROR_UNSUPPORTED, "a spectrum's output stride is ",
          row_output.Stride(), "; it must be 1");
}

std::unique_ptr<qft_spectrum> qft_spectrum::Create(qft_precision precision, size_t frame_length,
                                                   qft_spectrum_options spectrum_options,
                                                   const qft_options& options) {
  const size_t scalar_bytes = ScalarBytes(precision);
  RequireFloating(precision, "a spectrum");
  spectrum_options = CheckedOptions(spectrum_options, frame_length, precision);
  Require(options.normalization == QFT_NORM_NONE && options.split_complex == 0 &&
              options.in_place == 0 && options.memory != QFT_MEMORY_IN_PLACE &&
              options.memory != QFT_MEMORY_IN_PLACE_SCRAMBLED,
          QFT_ERROR_UNSUPPORTED,
          "a spectrum takes no normalization (use its scaling), split_complex or in-place mode");
  Require(options.input_length == 0 && options.bin_count == 0 && options.first_bin == 0 &&
              options.bins == nullptr,
          QFT_ERROR_UNSUPPORTED,
          "a spectrum has every bin, and takes its zero padding from fft_length");
  const size_t n = spectrum_options.fft_length;
  std::vector<double> window = WindowValues(spectrum_options.window, frame_length);
  const Gain gain = GainOf(window, spectrum_options);
  // The window gives every bin the gain of one with a twin; the sink takes it back from two.
  for (double& value : window) value = value * gain.single * gain.twin;
  const Layout rows(options.input, frame_length, frame_length, Element::kReal, scalar_bytes);
  const Design design = DesignChecked({.kind = QFT_R2C,
                                       .n = n,
                                       .scalar_bytes = scalar_bytes,
                                       .source = {.access = rows.HowToAccess(),
                                                  .detrend = spectrum_options.detrend,
                                                  .window = window,
                                                  .scalars = frame_length < n ? frame_length : 0},
                                       .sink = {.kind = spectrum_options.kind,
                                                .unpaired_gain = 1 / gain.twin,
                                                .floor_db = spectrum_options.floor_db}},
                                      options);
  if (precision == QFT_F32)
    return std::make_unique<Spectrum<float>>(design, frame_length, spectrum_options, options);
  return std::make_unique<Spectrum<double>>(design, frame_length, spectrum_options, options);
}
