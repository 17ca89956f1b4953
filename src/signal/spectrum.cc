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
constexpr size_t kStretchExtra = 16384;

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
        stretch_scalars_(AlignedCount<T>(framing.frame_length + kStretchExtra)),
        sum_doubles_(AlignedCount<double>(bins)) {
    workers_.Reserve((pipeline_scalars_ + stretch_scalars_) * sizeof(T));
  }

  // Each thread's share, then Welch's total and one partial sum per thread.
  size_t WorkspaceBytes() const override {
    return workers_.WorkspaceBytes() + (workers_.Threads() + 1) * sum_doubles_ * sizeof(double);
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
    workers_.Divide<T>(rows, pipeline_.Grain(), options.fft_length, workspace,
                       [&](size_t row, size_t end, T* own) {
                         for (size_t count = 0; row < end; row += count) {
                           count = std::min(end - row, frames - row % frames);
                           RunFrames(pipeline_, ChannelOf(signal, input, row / frames),
                                     first + row % frames, count, spectra.From(row), own);
                         }
                       });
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
    auto* const total = workers_.Share<double>(workspace, workers_.Threads());
    const auto partial = [&](size_t slot) { return total + (slot + 1) * sum_doubles_; };
    for (size_t done = 0; done < blocks * signal.channels; done += workers_.Threads()) {
      const size_t slots = std::min(workers_.Threads(), blocks * signal.channels - done);
      const auto sum_blocks = [&](size_t slot, size_t end, T* own) {
        for (; slot < end; ++slot) {
          const size_t first = (done + slot) % blocks * block;
          std::fill_n(partial(slot), bins, 0.0);
          RunFrames(sum_pipeline_, ChannelOf(signal, input, (done + slot) / blocks), first,
                    std::min(block, frames - first),
                    Signals<T>::Rows(reinterpret_cast<T*>(partial(slot)), 0), own);
        }
      };
      workers_.Divide<T>(slots, 1, std::min(block, frames) * options.fft_length, workspace,
                         sum_blocks);
      for (size_t slot = 0; slot < slots; ++slot) {
        const size_t index = (done + slot) % blocks;
        for (size_t k = 0; k < bins; ++k) total[k] = (index == 0 ? 0 : total[k]) + partial(slot)[k];
        if (index + 1 == blocks)
          WriteMean(total, frames, static_cast<T*>(out) + (done + slot) / blocks * bins);
      }
    }
    return QFT_OK;
  }

 private:
  static Layout LayoutOf(const qft_signal& signal) {
    return {signal.layout, signal.length, signal.length, Element::kReal, sizeof(T)};
  }

  PaddedChannel<T> ChannelOf(const qft_signal& signal, const Layout& layout, size_t channel) const {
    return {
        static_cast<const T*>(signal.data) + static_cast<ptrdiff_t>(channel) * layout.Distance(),
        layout.Stride(), static_cast<ptrdiff_t>(signal.length),
        static_cast<ptrdiff_t>(framing.Margin()), framing.padding};
  }

  qft_status Check(const Layout& input, const void* in, size_t signals, const Layout& output,
                   void* out, size_t rows, void* workspace) const {
    return CheckApart(input, in, signals, output, out, rows,
                      ByteRange::Of(workspace, WorkspaceBytes()), sizeof(T));
  }

  // Frames whose samples are contiguous are read where they lie, and the others from the stretch.
  void RunFrames(const Pipeline<T>& pipeline, const PaddedChannel<T>& channel, size_t frame,
                 size_t count, Signals<T> out, T* workspace) const {
    T* const stretch = workspace + pipeline_scalars_;
    while (count > 0) {
      const ptrdiff_t start = framing.Start(frame);
      const bool direct = channel.stride == 1 && start >= 0 &&
                          start + static_cast<ptrdiff_t>(framing.frame_length) <= channel.length;
      const size_t run =
          std::min(count, framing.FramesWithin(direct ? static_cast<size_t>(channel.length - start)
                                                      : stretch_scalars_));
      if (!direct) channel.CopyTo(start, (run - 1) * framing.hop + framing.frame_length, stretch);
      pipeline.Run(
          {Signals<const T>::Rows(direct ? channel.data + start : stretch, framing.hop), out, run},
          workspace);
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
  size_t pipeline_scalars_, stretch_scalars_, sum_doubles_;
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
