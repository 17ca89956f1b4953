// `qft spectrum`: streams a recording through the spectrum API into a file.

#include <algorithm>

#include "cli/commands.h"
#include "cli/output/figure.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// The input and the output of one step each hold about this many values: on one thread few enough
// for the second-level cache, and otherwise enough to share.
constexpr size_t kCachedScalars = size_t{1} << 16;
constexpr size_t kSharedScalars = size_t{1} << 19;

// In one frame of all the channels.
constexpr size_t kMostFrameSamples = size_t{1} << 28;

// Slides a buffer along the recording. It always starts on a hop and keeps enough of the past that
// the frames taken from it see padding only at the recording's true ends. Returns the frame count.
template <class T>
size_t Stream(const SpectrumCommand& command, const Job& job, AudioReader<T>& reader,
              const qft_spectrum* spectrum, size_t frame_scalars, FrameWriter<T>& writer) {
  const size_t channels = reader.Channels();
  const size_t width = channels * reader.Parts();
  const size_t hop = qft_spectrum_hop(spectrum);
  const size_t margin = command.spectrum.padding == QFT_PAD_NONE ? 0 : command.frame_length / 2;
  const size_t past_frames = margin / hop + 1;
  const size_t block_scalars = command.options.threads == 1 ? kCachedScalars : kSharedScalars;
  const size_t block_frames =
      std::max<size_t>(block_scalars / channels / std::max(frame_scalars, hop), 1);
  // It takes in at least a frame of new samples, so that few are moved twice.
  const size_t capacity =
      past_frames * hop + std::max(block_frames * hop, command.frame_length) + command.frame_length;
  // Left untouched, the room for a hop longer than the recording costs no memory.
  const auto samples = std::make_unique_for_overwrite<T[]>(capacity * width);
  std::vector<T> values(block_frames * channels * frame_scalars);
  Workspace workspace(qft_spectrum_workspace_bytes(spectrum));
  size_t length = 0;
  size_t next = 0;
  for (size_t total = 0;;) {
    length += reader.Read(&samples[length * width], capacity - length);
    const bool at_end = length < capacity;
    const size_t end = at_end ? qft_spectrum_frame_count(spectrum, length)
                              : (length + margin - command.frame_length) / hop + 1;
    const qft_signal signal{samples.get(), length, channels, {static_cast<ptrdiff_t>(channels), 1}};
    while (next < end) {
      const size_t frames = std::min(block_frames, end - next);
      detail::CheckCall(qft_spectrum_frame_range(spectrum, &signal, next, frames, values.data(),
                                                 workspace.data()));
      writer.Write(values, frames);
      next += frames;
      total += frames;
    }
    job.progress(reader.FractionRead());
    if (at_end) return total;
    const size_t dropped = (end - past_frames) * hop;
    std::copy(samples.get() + dropped * width, samples.get() + length * width, samples.get());
    length -= dropped;
    next = past_frames;
  }
}

// A logarithmic axis starts at the first bin above 0 Hz, and spans up to some ten octaves.
Axis FrequencyAxis(const SpectrumCommand& command, const FrameShape& shape, double rate) {
  const double nyquist = rate / 2;
  const double lowest = command.read.iq ? -nyquist : 0;
  const bool logarithmic = command.axis == Spacing::kLog;
  const double bin_hz =
      rate / static_cast<double>(std::max(command.spectrum.fft_length, command.frame_length));
  Axis axis{command.low_hz.value_or(logarithmic ? std::clamp(bin_hz, nyquist / 1200, nyquist / 2)
                                    : command.axis == Spacing::kMel ? 0
                                                                    : lowest),
            std::min(command.high_hz.value_or(nyquist), nyquist),
            Quantity::kHertz,
            {},
            command.axis};
  if (logarithmic && axis.low <= 0)
    throw std::runtime_error("a logarithmic axis needs a --low-hz above 0");
  if (axis.low < lowest || axis.high - axis.low < 1e-9 * nyquist) {
    throw std::runtime_error("the range from " + Digits(axis.low) + " to " +
                             Digits(command.high_hz.value_or(nyquist)) +
                             " Hz must rise, and start between " + Digits(lowest) +
                             " Hz and Nyquist, " + Digits(nyquist) + " Hz");
  }
  if (command.high_hz > nyquist)
    Note("the picture of " + shape.title + " ends at Nyquist, " + Digits(nyquist) + " Hz");
  return axis;
}

template <class T>
WriterPtr<T> WriterFor(const SpectrumCommand& command, OutputFile& output,
                       const FrameShape& shape, double rate) {
  const qft_scaling scaling = command.spectrum.scaling;
  const Legend legend{FrequencyAxis(command, shape, rate),
                      scaling == QFT_SCALING_AMPLITUDE ? "dBFS"
                      : scaling == QFT_SCALING_DENSITY ? "dB/Hz"
                                                       : "dB",
                      command.spectrum.floor_db};
  if (command.welch)
    return WelchWriter<T>(output, shape, legend, command.picture, command.spectrum.kind);
  return IsPicture(output.Format()) ? PictureWriter<T>(output, shape, legend, command.picture)
                                    : TableWriter<T>(output, shape);
}

template <class T>
void Analyse(const SpectrumCommand& command, SpectrumOptions options, const Job& job) {
  const bool picture = IsPicture(ExtensionOf(job.output.path));
  if ((picture || command.welch) && options.kind == QFT_SPECTRUM_COMPLEX)
    throw std::runtime_error(
        "a picture shows dB, and an average has no phase; write the frames of --kind complex to "
        ".npy or .csv");
  if (!picture && (command.axis != Spacing::kLinear || command.low_hz || command.high_hz))
    throw std::runtime_error(
        "--axis, --low-hz and --high-hz are for pictures; a table has every bin");
  if (picture || command.welch) options.kind = QFT_SPECTRUM_POWER;
  OutputFile output(job.output);
  AudioReader<T> reader(job.input, output.Directory(), command.read);
  if (std::max(options.fft_length, command.frame_length) > kMostFrameSamples / reader.Channels())
    throw std::runtime_error("a frame of all the channels may have " +
                             std::to_string(kMostFrameSamples) +
                             " samples; lower -n, or choose --channels");
  options.sample_rate = reader.SampleRate();
  if (picture) RequirePictureFits(reader.Channels(), command.picture);
  const auto write = [&](const auto& spectrum) {
    if (spectrum.ExpectedError() > 1e-4) {
      Warn(std::string("at this length, ") + qft_algorithm_name(command.options.algorithm) +
           " has a relative error of about " +
           Digits(static_cast<float>(spectrum.ExpectedError())));
    }
    FrameShape shape =
        ShapeOf(job, command.read, reader, spectrum.Bins(), spectrum.Time(0), spectrum.Hop());
    shape.complex = options.kind == QFT_SPECTRUM_COMPLEX;
    shape.place = [&](size_t bin) { return spectrum.Frequency(bin); };
    shape.heading = [&](size_t bin) { return Digits(spectrum.Frequency(bin)); };
    const WriterPtr<T> writer = WriterFor<T>(command, output, shape, options.sample_rate);
    if (Stream(command, job, reader, spectrum.Get(), shape.FrameScalars(), *writer) == 0) {
      throw std::runtime_error(reader.Name() + " has " + std::to_string(reader.FramesRead()) +
                               " samples, fewer than one frame of " +
                               std::to_string(command.frame_length) +
                               "; lower -n, or add --pad zeros");
    }
    writer->Finish();
  };
  command.read.iq
      ? write(IqSpectrum<T>(command.frame_length, BinOrder::kCentred, options, command.options))
      : write(Spectrum<T>(command.frame_length, options, command.options));
  output.Commit();
}

}  // namespace

void SpectrumCommand::Run() const {
  SpectrumOptions parsed = spectrum;
  parsed.window = ParseWindow(LowerCase(window));
  const JobList list = PlanJobs(files, read.raw.encoding != 0);
  CreateOutputFolders(files, list);
  RunJobs(list, files.jobs, [&](const Job& job) {
    precision == QFT_F32 ? Analyse<float>(*this, parsed, job) : Analyse<double>(*this, parsed, job);
  });
}

}  // namespace qft::cli
