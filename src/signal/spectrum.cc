#include "signal/spectrum.h"

#include <algorithm>
#include <cmath>

#include "base/failure.h"
#include "plan/pipeline.h"
#include "plan/request.h"
#include "signal/spectrum_options.h"
#include "signal/window.h"
#include "transforms/named/algorithm.h"

namespace qft::internal {

namespace {

// Strided or padded samples are copied to a stretch this much longer than a frame, so that
// overlapping frames share the copy.
constexpr size_t kStretchExtra = 8192;

// Welch's sum is taken in blocks of about this many samples, whatever the number of threads, and
// the blocks are added in order. That keeps its bits independent of the threads.
constexpr size_t kWelchBlockSamples = 4 * kScalarsPerThread;

Element OutputElement(qft_spectrum_kind kind) {
  return kind == QFT_SPECTRUM_COMPLEX ? Element::kInterleaved : Element::kReal;
}

// The same frames, to the sum of their powers.
Design Summing(Design design) {
  design.job.sink = {
      .kind = QFT_SPECTRUM_POWER, .unpaired_gain = design.job.sink.unpaired_gain, .sums = true};
  return design;
}

template <class T>
class Spectrum final : public qft_spectrum {
 public:
  Spectrum(const Design& design, const qft_spectrum_options& spectrum_options,
           const qft_options& plan_options)
      : qft_spectrum(design.job.InputScalars(), spectrum_options, plan_options, design),
        workers_(plan_options),
        pipeline_(design),
        sum_pipeline_(Summing(design), pipeline_.Inner()),
        pipeline_scalars_(std::max(pipeline_.WorkspaceScalars(), sum_pipeline_.WorkspaceScalars())),
        restride_(ChooseRestride<T>(design.job.target)),
        stretches_(2 * options.fft_length, framing.frame_length + kStretchExtra,
                   AlignedCount<T>(1)),
        sum_doubles_(AlignedCount<double>(bins)) {
    workers_.Reserve((pipeline_scalars_ + stretches_.Scalars()) * sizeof(T));
  }

  // Each thread's share, then Welch's totals and the partial sums of each thread.
  size_t WorkspaceBytes() const override {
    return workers_.WorkspaceBytes() +
           (workers_.Threads() + 1) * stretches_.MostChannels() * sum_doubles_ * sizeof(double);
  }

  qft_status Rows(const void* in, void* out, size_t count,
                  void* workspace) const noexcept override {
    if (count == 0) return QFT_OK;
    if (const qft_status status = Check(row_input, in, count, row_output, out, count, workspace))
      return status;
    pipeline_.Run(workers_, {row_input.View<const T>(in), row_output.View<T>(out), count},
                  workspace);
    return QFT_OK;
  }

  qft_status Frames(const qft_signal& signal, size_t first, size_t frames, void* out,
                    void* workspace) const noexcept override {
    const size_t available = framing.FrameCount(signal.length);
    if (first > available || frames > available - first) return QFT_ERROR_INVALID_ARGUMENT;
    if (frames == 0 || signal.channels == 0) return QFT_OK;
    if (frames > SIZE_MAX / signal.channels) return QFT_ERROR_OVERFLOW;
    const size_t rows = frames * signal.channels;
    const Layout input = LayoutOf(signal);
    const Layout output({}, bins, bins, OutputElement(options.kind), sizeof(T));
    if (const qft_status status =
            Check(input, signal.data, signal.channels, output, out, rows, workspace))
      return status;
    const Signals<T> spectra = output.View<T>(out);
    const size_t width = Width(signal, input);
    const auto run = [&](size_t item, size_t end, T* own) {
      for (size_t count = 0; item < end; item += count) {
        const size_t channel = item / frames * width;
        count = std::min(end - item, frames - item % frames);
        RunFrames(pipeline_, ChannelsOf(signal, input, channel), first + item % frames, count,
                  spectra.From(channel * frames + item % frames),
                  static_cast<ptrdiff_t>(frames) * spectra.distance, own);
      }
    };
    workers_.Divide<T>(frames * DivideUp(signal.channels, width), pipeline_.Grain(),
                       width * options.fft_length, workspace, run);
    return QFT_OK;
  }

  qft_status Welch(const qft_signal& signal, void* out, void* workspace) const noexcept override {
    if (options.kind == QFT_SPECTRUM_COMPLEX) return QFT_ERROR_WRONG_CALL;
    if (signal.channels == 0) return QFT_OK;
    const size_t frames = framing.FrameCount(signal.length);
    if (frames == 0) return QFT_ERROR_BUFFER_SIZE;
    const Layout input = LayoutOf(signal);
    const Layout output({}, bins, bins, Element::kReal, sizeof(T));
    if (const qft_status status =
            Check(input, signal.data, signal.channels, output, out, signal.channels, workspace))
      return status;
    const size_t block =
        RoundUp(DivideUp(kWelchBlockSamples, options.fft_length), pipeline_.Grain());
    const size_t blocks = DivideUp(frames, block);
    const size_t width = Width(signal, input);
    const size_t items = blocks * DivideUp(signal.channels, width);
    const size_t doubles = width * sum_doubles_;
    auto* const total = workers_.Share<double>(workspace, workers_.Threads());
    const auto partial = [&](size_t slot) { return total + (slot + 1) * doubles; };
    for (size_t done = 0; done < items; done += workers_.Threads()) {
      const size_t slots = std::min(workers_.Threads(), items - done);
      const auto sum_blocks = [&](size_t slot, size_t end, T* own) {
        for (; slot < end; ++slot) {
          const size_t first = (done + slot) % blocks * block;
          std::fill_n(partial(slot), doubles, 0.0);
          RunFrames(sum_pipeline_, ChannelsOf(signal, input, (done + slot) / blocks * width), first,
                    std::min(block, frames - first),
                    Signals<T>::Rows(reinterpret_cast<T*>(partial(slot)), 0),
                    static_cast<ptrdiff_t>(sum_doubles_ * sizeof(double) / sizeof(T)), own);
        }
      };
      workers_.Divide<T>(slots, 1, std::min(block, frames) * width * options.fft_length, workspace,
                         sum_blocks);
      for (size_t slot = 0; slot < slots; ++slot) {
        const size_t index = (done + slot) % blocks;
        const size_t first = (done + slot) / blocks * width;
        for (size_t k = 0; k < doubles; ++k)
          total[k] = (index == 0 ? 0 : total[k]) + partial(slot)[k];
        for (size_t i = 0; index + 1 == blocks && i < std::min(width, signal.channels - first); ++i)
          WriteMean(total + i * sum_doubles_, frames, static_cast<T*>(out) + (first + i) * bins);
      }
    }
    return QFT_OK;
  }

 private:
  static Layout LayoutOf(const qft_signal& signal) {
    return {signal.layout, signal.length, signal.length, Element::kReal, sizeof(T)};
  }

  // The channels that are taken at once.
  size_t Width(const qft_signal& signal, const Layout& layout) const {
    return layout.HowToAccess() == Access::kChannels
               ? std::min(signal.channels, stretches_.MostChannels())
               : 1;
  }

  PaddedChannels<T> ChannelsOf(const qft_signal& signal, const Layout& layout, size_t first) const {
    return {layout.View<const T>(signal.data).From(first).even,
            layout.Stride(),
            layout.Distance(),
            std::min(Width(signal, layout), signal.channels - first),
            static_cast<ptrdiff_t>(signal.length),
            static_cast<ptrdiff_t>(framing.Margin()),
            framing.padding};
  }

  qft_status Check(const Layout& input, const void* in, size_t signals, const Layout& output,
                   void* out, size_t rows, void* workspace) const {
    return CheckApart(input, in, signals, output, out, rows,
                      ByteRange::Of(workspace, WorkspaceBytes()), sizeof(T));
  }

  // Frames whose samples are contiguous are read where they lie, and the others from stretches. The
  // channels' results lie `channel_distance` apart.
  void RunFrames(const Pipeline<T>& pipeline, const PaddedChannels<T>& channels, size_t frame,
                 size_t count, Signals<T> out, ptrdiff_t channel_distance, T* workspace) const {
    const size_t pitch = stretches_.Pitch(channels.count);
    const auto stretches = Signals<T>::Rows(workspace + pipeline_scalars_, pitch);
    while (count > 0) {
      const ptrdiff_t start = framing.Start(frame);
      const bool direct = channels.stride == 1 && start >= 0 &&
                          start + static_cast<ptrdiff_t>(framing.frame_length) <= channels.length;
      size_t run = std::min(
          count,
          framing.FramesWithin(direct ? static_cast<size_t>(channels.length - start) : pitch));
      if (channels.stride == 1 && start < 0)
        run = std::min(
            run, RoundUp(DivideUp(static_cast<size_t>(-start), framing.hop), pipeline.Grain()));
      if (run < count && run > pipeline.Grain()) run -= run % pipeline.Grain();
      if (!direct)
        channels.CopyTo(restride_, start, (run - 1) * framing.hop + framing.frame_length,
                        stretches);
      for (size_t i = 0; i < channels.count; ++i) {
        T* const results = out.even + static_cast<ptrdiff_t>(i) * channel_distance;
        pipeline.Run({Signals<const T>::Rows(
                          direct ? channels.data + start : stretches.From(i).even, framing.hop),
                      {results, results + 1, 2, out.distance},
                      run},
                     workspace);
      }
      out = out.From(run);
      frame += run;
      count -= run;
    }
  }

  void WriteMean(const double* total, size_t frames, T* out) const {
    const double floor = std::pow(10.0, options.floor_db / 10);
    for (size_t k = 0; k < bins; ++k) {
      double level = total[k] / static_cast<double>(frames);
      if (options.kind == QFT_SPECTRUM_MAGNITUDE) level = std::sqrt(level);
      if (options.kind == QFT_SPECTRUM_DB)
        level = level <= floor ? options.floor_db : 10 * std::log10(level);
      out[k] = static_cast<T>(level);
    }
  }

  Workers workers_;
  Pipeline<T> pipeline_, sum_pipeline_;
  size_t pipeline_scalars_;
  RestrideKernels<T> restride_;
  Stretches stretches_;
  size_t sum_doubles_;
};

}  // namespace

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
    return std::make_unique<Spectrum<float>>(design, spectrum_options, options);
  return std::make_unique<Spectrum<double>>(design, spectrum_options, options);
}
