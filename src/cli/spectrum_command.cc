// `qft spectrum`: streams a recording through the spectrum API into a file.

#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "cli/commands.h"
#include "cli/input/audio_reader.h"
#include "cli/progress.h"

namespace qft::cli {

namespace {

// The input and the output of one step each hold about this many values.
constexpr size_t kBlockScalars = size_t{1} << 19;

// Slides a buffer along the recording. It always starts on a hop and keeps enough of the past that
// the frames taken from it see padding only at the recording's true ends. Returns the frame count.
template <class T>
size_t Stream(AudioReader& reader, const Spectrum<T>& spectrum, size_t frame_length, size_t margin,
              const FrameShape& shape, FrameWriter<T>& writer) {
  const size_t channels = reader.Channels();
  const size_t hop = spectrum.Hop();
  const size_t past_frames = margin / hop + 1;
  const size_t block_frames =
      std::max<size_t>(kBlockScalars / channels / std::max(shape.FrameScalars(), hop), 1);
  const size_t capacity = (past_frames + block_frames) * hop + frame_length;
  // Left untouched, the room for a hop longer than the recording costs no memory.
  const auto memory = std::make_unique_for_overwrite<T[]>(capacity * channels);
  const std::span<T> samples(memory.get(), capacity * channels);
  std::vector<T> values(block_frames * channels * shape.FrameScalars());
  Workspace workspace = spectrum.MakeWorkspace();
  Progress progress;
  size_t length = 0;
  size_t next = 0;
  for (size_t total = 0;;) {
    length += reader.Read(samples.data() + length * channels, capacity - length);
    const bool at_end = length < capacity;
    const size_t end =
        at_end ? spectrum.FrameCount(length) : (length + margin - frame_length) / hop + 1;
    const qft_signal signal = Signal<T>{samples.first(length * channels), channels, true}.ToC();
    while (next < end) {
      const size_t frames = std::min(block_frames, end - next);
      const Status status = qft_spectrum_frame_range(spectrum.Get(), &signal, next, frames,
                                                     values.data(), workspace.data());
      if (status != QFT_OK) throw std::runtime_error(qft_status_message(status));
      writer.Write(values, frames);
      next += frames;
      total += frames;
    }
    progress.Show(reader.FractionRead());
    if (at_end) return total;
    const size_t dropped = (end - past_frames) * hop;
    std::copy(samples.data() + dropped * channels, samples.data() + length * channels,
              samples.data());
    length -= dropped;
    next = past_frames;
  }
}

Legend LegendOf(const SpectrumOptions& options) {
  const double nyquist = options.sample_rate / 2;
  const bool kilo = nyquist >= 2000;
  const char* const decibels = options.scaling == QFT_SCALING_DENSITY ? "dB/Hz" : "dB";
  return {kilo ? "Frequency (kHz)" : "Frequency (Hz)", kilo ? nyquist / 1000 : nyquist,
          options.scaling == QFT_SCALING_AMPLITUDE ? "dBFS" : decibels, options.floor_db};
}

template <class T>
void Analyse(const SpectrumCommand& command) {
  const std::string format = FrameFormatOf(command.output);
  if (format == ".png" && command.spectrum.kind == QFT_SPECTRUM_COMPLEX) {
    throw std::runtime_error("a picture shows dB; write --kind complex to .npy or .csv");
  }
  SpectrumOptions options = command.spectrum;
  options.window = ParseWindow(command.window);
  if (format == ".png") options.kind = QFT_SPECTRUM_POWER;

  OutputFile output(command.output);
  AudioReader reader(command.input, output.Directory());
  output.RequireDistinctFrom(command.input);
  options.sample_rate = reader.SampleRate();
  const Spectrum<T> spectrum(command.frame_length, options, command.options);
  if (spectrum.ExpectedError() > 1e-4) {
    std::fprintf(stderr, "qft: warning: at this length, %s has a relative error of about %.1g\n",
                 qft_algorithm_name(command.options.algorithm), spectrum.ExpectedError());
  }
  const FrameShape shape{reader.Channels(),
                         spectrum.Bins(),
                         options.kind == QFT_SPECTRUM_COMPLEX,
                         spectrum.Time(0),
                         static_cast<double>(spectrum.Hop()) / options.sample_rate,
                         [&](size_t bin) { return Digits(spectrum.Frequency(bin)); }};
  const auto writer = format == ".png"
                          ? PngWriter<T>(output, shape, LegendOf(options), command.picture)
                          : TableWriter<T>(output, shape, format == ".csv");
  const size_t margin = options.padding == QFT_PAD_NONE ? 0 : command.frame_length / 2;
  if (Stream(reader, spectrum, command.frame_length, margin, shape, *writer) == 0) {
    throw std::runtime_error(reader.Name() + " has " + std::to_string(reader.FramesRead()) +
                             " samples, fewer than one frame of " +
                             std::to_string(command.frame_length) +
                             "; lower -n, or add --pad zeros");
  }
  writer->Finish();
  output.Commit();
}

}  // namespace

void SpectrumCommand::Run() const {
  precision == QFT_F32 ? Analyse<float>(*this) : Analyse<double>(*this);
}

}  // namespace qft::cli
