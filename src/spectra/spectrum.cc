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

Design ToPowers(Design design) {
  design.job.sink.kind = QFT_SPECTRUM_POWER;
  return design;
}

// See qft_spectrum::first_negative.
size_t FirstNegativeBin(const SpectrumRequest& request, size_t bins) {
  if (request.centred) return 0;
  return request.samples.parts == 1 ? bins : DivideUp(bins, 2);
}

}  // namespace

template <class T>
QFT_COLD Spectrum<T>::Spectrum(const SpectrumRequest& request, const Design& design)
    : qft_spectrum(request, design),
      workers(request.plan_options),
      job(Framer<T>(framing, samples, design.job.target), FramePipeline<T>(design, framing.hop),
          design.job.target, /*by_value=*/false),
      welch(design, options, job),
      median_workers_(workers),
      median_job_(job.framer,
                  FramePipeline<T>(ToPowers(design), framing.hop, nullptr, &job.pipeline),
                  design.job.target, /*by_value=*/true),
      cross_(design, job, welch.Batches()) {
  const size_t scalars =
      std::max(job.WorkspaceScalars(kChannelsAtOnce), welch.WorkspaceScalars(kChannelsAtOnce));
  workers.Reserve(scalars * sizeof(T));
  median_workers_.Reserve(median_job_.WorkspaceScalars(1) * sizeof(T));
}

// The workspace holds each thread's share, then Welch's totals and the partial sums of each thread.
template <class T>
size_t Spectrum<T>::WorkspaceBytes() const {
  return workers.WorkspaceBytes() +
         (workers.Threads() + 1) * welch.GroupDoubles(kChannelsAtOnce) * sizeof(double);
}

template <class T>
qft_status Spectrum<T>::Rows(const void* in, void* out, size_t count,
                             void* workspace) const noexcept {
  if (samples.format != QFT_SAMPLE_FLOAT) return QFT_ERROR_WRONG_CALL;
  if (count == 0) return QFT_OK;
  if (const qft_status status = CheckApart(row_input, in, count, row_output, out, count,
                                           ByteRange::Of(workspace, WorkspaceBytes())))
    return status;
  const Batch<T> rows{row_input.View<const T>(in), row_output.View<T>(out), count};
  if (!rows.in.IsRows()) {
    job.pipeline.AsRows().Run(workers, rows, workspace);
    return QFT_OK;
  }
  const auto run_rows = [&](size_t begin, size_t end, T* own) {
    const FrameRun<T> run{.samples = rows.in.From(begin).even,
                          .out = rows.out.From(begin).even,
                          .count = end - begin,
                          .range = nullptr};
    job.pipeline.Run({.runs = {&run, 1},
                      .frames = run.count,
                      .in_distance = rows.in.distance,
                      .out_distance = rows.out.distance},
                     own);
  };
  workers.Divide<T>(count, job.pipeline.Grain(), options.fft_length, workspace, run_rows);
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
  const auto channel_distance = static_cast<ptrdiff_t>(frames * job.pipeline.OutputScalars());
  Compute(job.framer.Part(WholeOf(signal), first, frames),
          {.data = static_cast<T*>(out), .channel_distance = channel_distance}, workers, workspace);
  return QFT_OK;
}

// An item is one frame of a group of channels that are taken at once. A thread's items may span
// several groups.
template <class T>
void Spectrum<T>::Compute(const Cut& cut, const FrameOutput<T>& out, const Workers& on,
                          void* workspace) const {
  const Framer<T>& framer = job.framer;
  const size_t at_once = framer.AtOnce(cut.channels, job.stretches.MostChannels());
  const auto run = [&](size_t item, size_t end, T* own) {
    FrameQueue<T> queue(job, at_once, own);
    while (item < end) {
      const size_t channel = item / cut.frames * at_once;
      const size_t frame = item % cut.frames;
      Cut part = framer.Part(cut, frame, end - item);
      part.channels = framer.Some(cut.channels, channel, at_once);
      FrameOutput<T> to = job.After(out, frame);
      to.data += static_cast<ptrdiff_t>(channel) * out.channel_distance;
      queue.Add(part, to);
      item += part.frames;
    }
    queue.Flush();
  };
  on.Divide<T>(cut.frames * DivideUp(cut.channels.count, at_once), job.pipeline.Grain(),
               at_once * options.fft_length, workspace, run);
}

template void Spectrum<float>::Compute(const Cut&, const FrameOutput<float>&, const Workers&,
                                       void*) const;
#if QFT_DOUBLE
template void Spectrum<double>::Compute(const Cut&, const FrameOutput<double>&, const Workers&,
                                        void*) const;
#endif

}  // namespace qft::internal

using namespace qft::internal;

QFT_COLD qft_spectrum::qft_spectrum(const SpectrumRequest& request, const Design& design)
    : precision(request.precision),
      options(request.options),
      framing(FramingOf(request.frame_length, options)),
      samples(request.samples),
      bins(design.job.WholeOutputScalars() / 2),
      first_negative(FirstNegativeBin(request, bins)),
      row_input(RowLayout(request)),
      row_output(request.plan_options.output, bins, bins, OutputElement(options.kind),
                 design.job.scalar_bytes),
      description(DescribeFrames(design, framing.hop,
                                 {BinUse::kRows,
                                  design.job.GivesPowers() ? BinUse::kSums : BinUse::kCrossSums}) +
                  DescribeError(design.job)),
      expected_error(ExpectedError(design.job)) {
  row_input.RequireAddressable("input");
  row_output.RequireAddressable("output");
  Require(row_output.Stride() == 1, QFT_ERROR_UNSUPPORTED, "a spectrum's output stride is ",
          row_output.Stride(), "; it must be 1");
}

QFT_COLD std::unique_ptr<qft_spectrum> qft_spectrum::Create(SpectrumRequest request) {
  RequireFloating(request.precision, "a spectrum");
  if (request.samples.parts == 1) {
    RequireKnown(request.samples.format, QFT_SAMPLE_INT32, "for real samples, format",
                 "QFT_SAMPLE_FLOAT, _INT16 or _INT32");
  } else {
    RequireKnown(request.samples.format, QFT_SAMPLE_UINT8, "sample format",
                 "QFT_SAMPLE_FLOAT, _INT16, _INT32, _INT8 or _UINT8");
  }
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
  const Design design = parts == 1 ? DesignFrames(job, BinUse::kRows, request.plan_options)
                                   : DesignIqFrames(job, request.plan_options);
  return WithReal<std::unique_ptr<qft_spectrum>>(request.precision, [&]<class T>(T /*type*/) {
    return std::make_unique<Spectrum<T>>(request, design);
  });
}
