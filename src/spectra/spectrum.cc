// Creates a spectrum, and computes the spectra of rows and of a long signal's frames. Creation
// turns the options into one job for the planner: a transform with the window in its source, and
// the spectrum's kind in its sink. The averages are in welch.cc and cross.cc.

#include "spectra/spectrum.h"

#include <algorithm>

#include "base/failure.h"
#include "frames/window.h"
#include "plan/request.h"
#include "spectra/spectrum_options.h"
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

// The design with a sink that adds the frames' powers up, for Welch's mean.
Design ToSumOfPowers(Design design) {
  design.job.sink.kind = QFT_SPECTRUM_POWER;
  design.job.sink.sums = true;
  design.job.sink.access = Access::kRows;
  return design;
}

// The design with a sink that writes the powers as [bin][frame], for the median.
Design ToPowersByBin(Design design) {
  design.job.sink.kind = QFT_SPECTRUM_POWER;
  design.job.sink.access = Access::kChannels;
  return design;
}

// See qft_spectrum::first_negative.
size_t FirstNegativeBin(const SpectrumRequest& request, size_t bins) {
  if (request.centred) return 0;
  return request.samples.parts == 1 ? bins : DivideUp(bins, 2);
}

}  // namespace

template <class T>
Spectrum<T>::Spectrum(const SpectrumRequest& request, const Design& design)
    : qft_spectrum(request, design),
      workers_(request.plan_options),
      median_workers_(workers_),
      framer_(framing, samples, design.job, /*several_channels=*/samples.parts == 1),
      pipeline_(design),
      sum_pipeline_(ToSumOfPowers(design), pipeline_.Inner()),
      median_pipeline_(ToPowersByBin(design), pipeline_.Inner()),
      pointwise_(ChoosePointwise<T>(design.job.target)),
      sum_doubles_(AlignedCount<double>(bins)) {
  const size_t scalars = std::max(pipeline_.WorkspaceScalars(), sum_pipeline_.WorkspaceScalars());
  workers_.Reserve((framer_.Scalars() + scalars) * sizeof(T));
  median_workers_.Reserve((framer_.Scalars() + median_pipeline_.WorkspaceScalars()) * sizeof(T));
}

// The workspace holds each thread's share, then Welch's totals and the partial sums of each thread.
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
  const size_t at_once = framer_.ChannelsAtOnce(signal, input);
  // An item is one frame of a group of channels that are taken at once. A thread's items may span
  // several groups.
  const auto run = [&](size_t item, size_t end, T* own) {
    while (item < end) {
      const size_t channel = item / frames * at_once;
      const size_t frame = item % frames;
      const size_t count = std::min(end - item, frames - frame);
      framer_.Run(pipeline_, framer_.ChannelsOf(signal, input, channel),
                  framing.Start(first + frame), count, spectra.From(channel * frames + frame),
                  static_cast<ptrdiff_t>(frames) * spectra.distance, own);
      item += count;
    }
  };
  workers_.Divide<T>(frames * DivideUp(signal.channels, at_once), pipeline_.Grain(),
                     at_once * options.fft_length, workspace, run);
  return QFT_OK;
}

}  // namespace qft::internal

using namespace qft::internal;

qft_spectrum::qft_spectrum(const SpectrumRequest& request, const Design& design)
    : options(request.options),
      framing(FramingOf(request.frame_length, options)),
      samples(request.samples),
      bins(design.job.WholeOutputScalars() / 2),
      first_negative(FirstNegativeBin(request, bins)),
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
  if (parts == 2) gain.twin = 1;  // I/Q spectra are two-sided.
  // The scaling costs nothing, because it is part of the window. That gives every bin the gain of
  // one with a twin, so the sink takes the twin's share back from DC and Nyquist.
  std::vector<double> window(values.size() * parts);
  for (size_t i = 0; i < window.size(); ++i)
    window[i] = values[i / parts] * gain.single * gain.twin;
  const Problem job{.kind = parts == 1 ? QFT_R2C : QFT_C2C_FORWARD,
                    .n = options.fft_length,
                    .scalar_bytes = ScalarBytes(request.precision),
                    .source = {.access = RowLayout(request).HowToAccess(),
                               .detrend = options.detrend,
                               .window = window,
                               .scalars = values.size() < options.fft_length ? window.size() : 0},
                    .sink = {.kind = options.kind,
                             .centred = request.centred,
                             .unpaired_gain = 1 / gain.twin,
                             .floor_db = options.floor_db}};
  const Design design = DesignChecked(job, request.plan_options);
  return WithReal<std::unique_ptr<qft_spectrum>>(request.precision, [&]<class T>(T /*type*/) {
    return std::make_unique<Spectrum<T>>(request, design);
  });
}
