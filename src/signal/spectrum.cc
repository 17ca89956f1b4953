#include "signal/spectrum.h"

#include <algorithm>
#include <cmath>

#include "base/failure.h"
#include "plan/request.h"
#include "signal/frame_pipeline.h"
#include "signal/spectrum_options.h"
#include "signal/window.h"
#include "transforms/named/algorithm.h"

namespace qft::internal {

namespace {

// Strided or padded samples are copied to a strip this much longer than a frame, so that
// overlapping frames share the copy.
constexpr size_t kStripExtra = 16384;

// Welch's sum is taken in blocks of about this many samples, whatever the number of threads, and
// the blocks are added in order. That keeps its bits independent of the threads.
constexpr size_t kWelchBlockSamples = 4 * kScalarsPerThread;

Element OutputElement(qft_spectrum_kind kind) {
  return kind == QFT_SPECTRUM_COMPLEX ? Element::kInterleaved : Element::kReal;
}

template <class T>
class Spectrum final : public qft_spectrum {
 public:
  Spectrum(const Recipe& recipe, const std::vector<double>& window,
           const qft_spectrum_options& spectrum_options, const qft_options& plan_options)
      : qft_spectrum(window.size(), spectrum_options, plan_options, recipe),
        workers_(plan_options),
        pipeline_(recipe, window, options),
        strip_scalars_(AlignedCount<T>(framing.frame_length + kStripExtra)),
        power_scalars_(AlignedCount<T>(pipeline_.Group() * bins)),
        thread_scalars_(
            workers_.Share<T>(strip_scalars_ + power_scalars_ + pipeline_.WorkspaceScalars())),
        sum_doubles_(AlignedCount<double>(bins)) {}

  // Each thread's scalars, then Welch's total and one partial sum per thread.
  size_t WorkspaceBytes() const override {
    return workers_.Threads() * thread_scalars_ * sizeof(T) +
           (workers_.Threads() + 1) * sum_doubles_ * sizeof(double) + kAlignmentBytes;
  }

  qft_status Rows(const void* in, void* out, size_t count,
                  void* workspace) const noexcept override {
    if (count == 0) return QFT_OK;
    if (const qft_status status = Check(row_input, in, count, row_output, out, count, workspace))
      return status;
    const Batch<T> batch{row_input.View<const T>(static_cast<const T*>(in), nullptr),
                         row_output.View<T>(static_cast<T*>(out), nullptr), count};
    workers_.Split(count, pipeline_.Group(), options.fft_length,
                   [&](size_t thread, size_t begin, size_t end) {
                     pipeline_.Run(batch.Slice(begin, end - begin), options.kind,
                                   MemoryOf(thread, workspace).pipeline);
                   });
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
    workers_.Split(
        rows, pipeline_.Group(), options.fft_length, [&](size_t thread, size_t row, size_t end) {
          const Memory memory = MemoryOf(thread, workspace);
          while (row < end) {
            const size_t count = std::min(end - row, frames - row % frames);
            ForEachRun(ChannelOf(signal, input, row / frames), first + row % frames, count, memory,
                       [&](Signals<const T> run, size_t length) {
                         pipeline_.Run(
                             {run, output.View<T>(static_cast<T*>(out), nullptr).From(row), length},
                             options.kind, memory.pipeline);
                         row += length;
                       });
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
        RoundUp(DivideUp(kWelchBlockSamples, options.fft_length), pipeline_.Group());
    const size_t blocks = DivideUp(frames, block);
    auto* const total = reinterpret_cast<double*>(AlignWorkspace<T>(workspace) +
                                                  workers_.Threads() * thread_scalars_);
    const auto partial = [&](size_t slot) { return total + (slot + 1) * sum_doubles_; };
    for (size_t done = 0; done < blocks * signal.channels; done += workers_.Threads()) {
      const size_t slots = std::min(workers_.Threads(), blocks * signal.channels - done);
      workers_.Split(slots, 1, std::min(block, frames) * options.fft_length,
                     [&](size_t thread, size_t slot, size_t end) {
                       for (; slot < end; ++slot) {
                         const size_t first = (done + slot) % blocks * block;
                         SumPowers(ChannelOf(signal, input, (done + slot) / blocks), first,
                                   std::min(block, frames - first), partial(slot),
                                   MemoryOf(thread, workspace));
                       }
                     });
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
  struct Memory {
    T* strip;
    T* powers;
    T* pipeline;
  };

  Memory MemoryOf(size_t thread, void* workspace) const {
    T* const base = AlignWorkspace<T>(workspace) + thread * thread_scalars_;
    return {base, base + strip_scalars_, base + strip_scalars_ + power_scalars_};
  }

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

  // Calls body(frames, count) on consecutive runs of frames whose samples are contiguous: where
  // they lie if they can be, else in the strip.
  template <class Body>
  void ForEachRun(const PaddedChannel<T>& channel, size_t frame, size_t count, const Memory& memory,
                  const Body& body) const {
    while (count > 0) {
      const ptrdiff_t start = framing.Start(frame);
      const bool direct = channel.stride == 1 && start >= 0 &&
                          start + static_cast<ptrdiff_t>(framing.frame_length) <= channel.length;
      const size_t run =
          std::min(count, framing.FramesWithin(direct ? static_cast<size_t>(channel.length - start)
                                                      : strip_scalars_));
      if (!direct)
        channel.CopyTo(start, (run - 1) * framing.hop + framing.frame_length, memory.strip);
      body(Signals<const T>::Rows(direct ? channel.data + start : memory.strip, framing.hop), run);
      frame += run;
      count -= run;
    }
  }

  void SumPowers(const PaddedChannel<T>& channel, size_t frame, size_t count, double* sums,
                 const Memory& memory) const {
    std::fill_n(sums, bins, 0.0);
    ForEachRun(channel, frame, count, memory, [&](Signals<const T> run, size_t length) {
      for (size_t first = 0; first < length; first += pipeline_.Group()) {
        const size_t rows = std::min(pipeline_.Group(), length - first);
        pipeline_.Run({run.From(first), Signals<T>::Rows(memory.powers, bins), rows},
                      QFT_SPECTRUM_POWER, memory.pipeline);
        for (size_t row = 0; row < rows; ++row)
          pipeline_.Pointwise().accumulate(memory.powers + row * bins, sums, bins);
      }
    });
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
  FramePipeline<T> pipeline_;
  size_t strip_scalars_, power_scalars_, thread_scalars_, sum_doubles_;
};

}  // namespace

}  // namespace qft::internal

namespace internal = qft::internal;

qft_spectrum::qft_spectrum(size_t frame_length, const qft_spectrum_options& spectrum_options,
                           const qft_options& plan_options, const internal::Recipe& recipe)
    : options(spectrum_options),
      framing(internal::FramingOf(frame_length, options)),
      bins(options.fft_length / 2 + 1),
      row_input(plan_options.input, frame_length, frame_length, internal::Element::kReal,
                recipe.problem.scalar_bytes),
      row_output(plan_options.output, bins, bins, internal::OutputElement(options.kind),
                 recipe.problem.scalar_bytes),
      description(Describe(recipe)),
      expected_error(ExpectedError(recipe.problem)) {
  row_input.RequireAddressable("input");
  row_output.RequireAddressable("output");
  internal::Require(row_output.Stride() == 1, QFT_ERROR_UNSUPPORTED,
                    "a spectrum's output stride is ", row_output.Stride(), "; it must be 1");
}

std::unique_ptr<qft_spectrum> qft_spectrum::Create(qft_precision precision, size_t frame_length,
                                                   qft_spectrum_options spectrum_options,
                                                   const qft_options& options) {
  const size_t scalar_bytes = internal::ScalarBytes(precision);
  internal::RequireFloating(precision, "a spectrum");
  spectrum_options = internal::CheckedOptions(spectrum_options, frame_length, precision);
  internal::Require(
      options.normalization == QFT_NORM_NONE && options.split_complex == 0 &&
          options.in_place == 0 && options.memory != QFT_MEMORY_IN_PLACE &&
          options.memory != QFT_MEMORY_IN_PLACE_SCRAMBLED,
      QFT_ERROR_UNSUPPORTED,
      "a spectrum takes no normalization (use its scaling), split_complex or in-place mode");
  internal::Require(options.input_length == 0 && options.bin_count == 0 && options.first_bin == 0 &&
                        options.bins == nullptr,
                    QFT_ERROR_UNSUPPORTED,
                    "a spectrum has every bin, and takes its zero padding from fft_length");
  const size_t n = spectrum_options.fft_length;
  internal::Recipe recipe =
      internal::DesignChecked({.kind = QFT_R2C,
                               .n = n,
                               .scalar_bytes = scalar_bytes,
                               .given_scalars = frame_length < n ? frame_length : 0},
                              options);
  // The pipeline copies each frame for its window anyway, and can add the zeros then.
  if (recipe.strategy == internal::Strategy::kCropped)
    recipe = internal::Recipe(recipe.parts.front());
  const std::vector<double> window = internal::WindowValues(spectrum_options.window, frame_length);
  if (precision == QFT_F32)
    return std::make_unique<internal::Spectrum<float>>(recipe, window, spectrum_options, options);
  return std::make_unique<internal::Spectrum<double>>(recipe, window, spectrum_options, options);
}
