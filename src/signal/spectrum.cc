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

Layout RowLayout(const SpectrumRequest& request) {
  return {request.plan_options.input, request.frame_length, request.frame_length,
          request.samples.AsElement(), ScalarBytes(request.precision)};
}

void RequirePlainTransform(const qft_options& options) {
  Require(options.normalization == QFT_NORM_NONE && options.split_complex == 0 &&
              options.in_place == 0 && options.memory != QFT_MEMORY_IN_PLACE &&
              options.memory != QFT_MEMORY_IN_PLACE_SCRAMBLED,
          QFT_ERROR_UNSUPPORTED,
          "a spectrum takes no normalization (use its scaling), split_complex or in-place mode");
  Require(options.input_length == 0 && options.bin_count == 0 && options.first_bin == 0 &&
              options.bins == nullptr,
          QFT_ERROR_UNSUPPORTED,
          "a spectrum has every bin, and takes its zero padding from fft_length");
}

// The same frames to their powers, summed or else scattered.
Design ToPowers(Design design, bool sums) {
  design.job.sink.kind = QFT_SPECTRUM_POWER;
  design.job.sink.sums = sums;
  design.job.sink.access = sums ? Access::kRows : Access::kChannels;
  return design;
}

}  // namespace

template <class T>
Spectrum<T>::Spectrum(const SpectrumRequest& request, const Design& design)
    : qft_spectrum(request, design),
      workers_(request.plan_options),
      median_workers_(workers_),
      framer_(framing, samples, design.job, samples.parts == 1),
      pipeline_(design),
      sum_pipeline_(ToPowers(design, true), pipeline_.Inner()),
      median_pipeline_(ToPowers(design, false), pipeline_.Inner()),
      pointwise_(ChoosePointwise<T>(design.job.target)),
      sum_doubles_(AlignedCount<double>(bins)) {
  const size_t scalars = std::max(pipeline_.WorkspaceScalars(), sum_pipeline_.WorkspaceScalars());
  workers_.Reserve((framer_.Scalars() + scalars) * sizeof(T));
  median_workers_.Reserve((framer_.Scalars() + median_pipeline_.WorkspaceScalars()) * sizeof(T));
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
  if (samples.format != QFT_SAMPLE_FLOAT) return QFT_ERROR_WRONG_CALL;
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

qft_spectrum::qft_spectrum(const SpectrumRequest& request, const Design& design)
    : options(request.options),
      framing(FramingOf(request.frame_length, options)),
      samples(request.samples),
      bins(design.job.WholeOutputScalars() / 2),
      first_negative(request.centred      ? 0
                     : samples.parts == 1 ? bins
                                          : DivideUp(bins, 2)),
      row_input(RowLayout(request)),
      row_output(request.plan_options.output, bins, bins, OutputElement(options.kind),
                 design.job.scalar_bytes),
      description(Describe(design) + DescribeError(design.job)),
      expected_error(ExpectedError(design.job)) {
  row_input.RequireAddressable("input");
  row_output.RequireAddressable("output");
  Require(row_output.Stride() == 1, QFT_ERROR_UNSUPPORTED, "a spectrum's output stride is ",
          row_output.Stride(), "; it must be 1");
}

std::unique_ptr<qft_spectrum> qft_spectrum::Create(SpectrumRequest request) {
  RequireFloating(request.precision, "a spectrum");
  RequireKnown(request.samples.format, QFT_SAMPLE_UINT8, "sample format",
               "QFT_SAMPLE_FLOAT, _INT16, _INT32, _INT8 or _UINT8");
  request.options = CheckedOptions(request.options, request.frame_length, request.precision);
  RequirePlainTransform(request.plan_options);
  const qft_spectrum_options& options = request.options;
  const size_t parts = request.samples.parts;
  const std::vector<double> values = WindowValues(options.window, request.frame_length);
  Gain gain = GainOf(values, options);
  if (parts == 2) gain.twin = 1;
  // The window gives every bin the gain of one with a twin; the sink takes it back from two.
  std::vector<double> window(values.size() * parts);
  for (size_t i = 0; i < window.size(); ++i)
    window[i] = values[i / parts] * gain.single * gain.twin;
  const Design design =
      DesignChecked({.kind = parts == 1 ? QFT_R2C : QFT_C2C_FORWARD,
                     .n = options.fft_length,
                     .scalar_bytes = ScalarBytes(request.precision),
                     .source = {.access = RowLayout(request).HowToAccess(),
                                .detrend = options.detrend,
                                .window = window,
                                .scalars = values.size() < options.fft_length ? window.size() : 0},
                     .sink = {.kind = options.kind,
                              .centred = request.centred,
                              .unpaired_gain = 1 / gain.twin,
                              .floor_db = options.floor_db}},
                    request.plan_options);
  return WithReal<std::unique_ptr<qft_spectrum>>(request.precision, [&]<class T>(T /*type*/) {
    return std::make_unique<Spectrum<T>>(request, design);
  });
}
