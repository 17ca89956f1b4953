// `qft spectrum`: streams a recording through the spectrum API into a picture or a table. The flags
// and the recording's length are checked first, the transform is prepared next, and then the frames
// go to a writer a block at a time, so that memory does not grow with the recording.

#include <algorithm>
#include <span>
#include <stdexcept>
#include <vector>

#include "cli/commands.h"
#include "cli/framing.h"
#include "cli/output/figure.h"
#include "cli/report.h"
#include "cli/sample_queue.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// The input and the output of one block each hold about this many values: on one thread few enough
// for the second-level cache, and otherwise enough to share.
constexpr size_t kCachedScalars = size_t{1} << 16;
constexpr size_t kSharedScalars = size_t{1} << 19;

// A named algorithm whose relative error passes this gets a warning.
constexpr double kNotableError = 1e-4;

size_t FftLength(const SpectrumCommand& command) {
  return std::max(command.spectrum.fft_length, command.frame_length);
}

// Slides a stretch of samples along the recording, and writes the frames that lie in it.
//
// The library takes each stretch for a whole signal, and pads its ends. So a stretch starts on a
// hop, and begins with some frames that the last stretch has already given: those are skipped, as
// are the frames that reach past its end. Padding is then seen only at the recording's true ends.
template <class T>
void WriteFrames(const SpectrumCommand& command, const Job& job, const AudioReader<T>& reader,
                 SampleQueue<T>& queue, const qft_spectrum* spectrum, size_t frame_scalars,
                 FrameWriter<T>& writer) {
  const size_t channels = reader.Channels();
  const size_t hop = qft_spectrum_hop(spectrum);
  const size_t padding = command.spectrum.padding == QFT_PAD_NONE ? 0 : command.frame_length / 2;
  const size_t repeated_frames = padding / hop + 1;
  const size_t block_scalars = command.options.threads == 1 ? kCachedScalars : kSharedScalars;
  const size_t block_frames =
      std::max<size_t>(block_scalars / channels / std::max(frame_scalars, hop), 1);
  // A stretch has at least a frame of new samples, so that few are moved twice.
  const size_t new_samples = std::max(block_frames * hop, command.frame_length);
  const size_t stretch_length = repeated_frames * hop + new_samples + command.frame_length;
  std::vector<T> values(block_frames * channels * frame_scalars);
  Workspace workspace(qft_spectrum_workspace_bytes(spectrum));
  for (size_t first_frame = 0;; first_frame = repeated_frames) {
    const bool is_last = !queue.Fill(stretch_length);
    const size_t length = queue.Length();
    const size_t end_frame = is_last ? qft_spectrum_frame_count(spectrum, length)
                                     : (length + padding - command.frame_length) / hop + 1;
    const qft_signal stretch{
        queue.Front(length).data(), length, channels, {static_cast<ptrdiff_t>(channels), 1}};
    for (size_t frame = first_frame; frame < end_frame; frame += block_frames) {
      const size_t frames = std::min(block_frames, end_frame - frame);
      detail::CheckCall(qft_spectrum_frame_range(spectrum, &stretch, frame, frames, values.data(),
                                                 workspace.data()));
      writer.Write(values, frames);
    }
    job.progress(reader.FractionRead());
    if (is_last) return;
    queue.Drop((end_frame - repeated_frames) * hop);
  }
}

// Where the frequency axis starts if --low-hz is left out.
double UsualLowHz(const SpectrumCommand& command, double rate) {
  const double nyquist = rate / 2;
  if (command.axis == Spacing::kLog) {
    // At the first bin above 0 Hz, but so that the axis spans from one to some ten octaves.
    const double bin_hz = rate / static_cast<double>(FftLength(command));
    return std::clamp(bin_hz, nyquist / 1200, nyquist / 2);
  }
  return command.read.iq && command.axis == Spacing::kLinear ? -nyquist : 0;
}

Axis FrequencyAxis(const SpectrumCommand& command, const std::string& title, double rate) {
  const double nyquist = rate / 2;
  const double lowest_bin_hz = command.read.iq ? -nyquist : 0;
  const double high_hz = command.high_hz.value_or(nyquist);
  Axis axis{.low = command.low_hz.value_or(UsualLowHz(command, rate)),
            .high = std::min(high_hz, nyquist),
            .quantity = Quantity::kHertz,
            .spacing = command.axis};
  if (command.axis == Spacing::kLog && axis.low <= 0)
    throw std::runtime_error("a logarithmic axis needs a --low-hz above 0");
  if (axis.low < lowest_bin_hz || axis.high - axis.low < 1e-9 * nyquist) {
    throw std::runtime_error("the range from " + Digits(axis.low) + " to " + Digits(high_hz) +
                             " Hz must rise, and start between " + Digits(lowest_bin_hz) +
                             " Hz and Nyquist, " + Digits(nyquist) + " Hz");
  }
  if (high_hz > nyquist)
    Note("the picture of " + title + " ends at Nyquist, " + Digits(nyquist) + " Hz");
  return axis;
}

const char* DecibelUnit(qft_scaling scaling) {
  if (scaling == QFT_SCALING_AMPLITUDE) return "dBFS";
  if (scaling == QFT_SCALING_DENSITY) return "dB/Hz";
  return "dB";
}

void RequireFlagsSuitOutput(const SpectrumCommand& command, bool is_picture) {
  if ((is_picture || command.welch) && command.spectrum.kind == QFT_SPECTRUM_COMPLEX) {
    throw std::runtime_error(
        "a picture shows dB, and an average has no phase; write the frames of --kind complex to "
        ".npy or .csv");
  }
  if (!is_picture && (command.axis != Spacing::kLinear || command.low_hz || command.high_hz)) {
    throw std::runtime_error(
        "--axis, --low-hz and --high-hz are for pictures; a table has every bin");
  }
}

// With padding, one sample is enough for a frame.
template <class T>
void RequireOneFrame(const SpectrumCommand& command, const AudioReader<T>& reader,
                     SampleQueue<T>& queue) {
  if (queue.Fill(command.spectrum.padding == QFT_PAD_NONE ? command.frame_length : 1)) return;
  throw std::runtime_error(reader.Name() + " has " + std::to_string(reader.FramesRead()) +
                           " samples, fewer than one frame of " +
                           std::to_string(command.frame_length) + "; lower -n, or add --pad zeros");
}

// A named algorithm has only some lengths. A spectrum would tell only after it has computed its
// window, whereas a plan tells at once.
void RequireAlgorithmHasLength(const SpectrumCommand& command) {
  if (command.options.algorithm == QFT_ALGORITHM_AUTO) return;
  const qft_kind kind = command.read.iq ? QFT_C2C_FORWARD : QFT_R2C;
  MakePlan(kind, command.precision, FftLength(command), command.options);
}

template <class T>
WriterPtr<T> SpectrumWriter(const SpectrumCommand& command, OutputFile& output,
                            const FrameShape& shape, const Legend& legend) {
  if (command.welch)
    return WelchWriter<T>(output, shape, legend, command.picture, command.spectrum.kind);
  if (IsPicture(output.Format())) return PictureWriter<T>(output, shape, legend, command.picture);
  return TableWriter<T>(output, shape);
}

// `options` are the command's, with the window parsed.
template <class T>
void WriteSpectrum(const SpectrumCommand& command, SpectrumOptions options, const Job& job) {
  OutputFile output(job.output);
  const bool is_picture = IsPicture(output.Format());
  RequireFlagsSuitOutput(command, is_picture);
  AudioReader<T> reader(job.input, output.Directory(), command.read);
  RequireFrameFits(FftLength(command), reader.Channels(), "lower -n, or choose --channels");
  const std::string title = TitleOf(job, command.read, reader);
  const Legend legend{.axis = FrequencyAxis(command, title, reader.SampleRate()),
                      .unit = DecibelUnit(options.scaling),
                      .floor_db = options.floor_db};
  if (is_picture) RequirePictureFits(reader.Channels(), command.picture);
  SampleQueue<T> queue(reader);
  RequireOneFrame(command, reader, queue);
  RequireAlgorithmHasLength(command);

  options.sample_rate = reader.SampleRate();
  if (is_picture || command.welch) options.kind = QFT_SPECTRUM_POWER;  // their writers take powers
  const auto write = [&](const auto& spectrum) {
    if (spectrum.ExpectedError() > kNotableError) {
      Warn(std::string("at this length, ") + qft_algorithm_name(command.options.algorithm) +
           " has a relative error of about " +
           Digits(static_cast<float>(spectrum.ExpectedError())));
    }
    const FrameShape shape{.title = title,
                           .channels = reader.ChannelNumbers(),
                           .width = spectrum.Bins(),
                           .complex = options.kind == QFT_SPECTRUM_COMPLEX,
                           .first_seconds = command.read.start + spectrum.Time(0),
                           .hop_seconds = static_cast<double>(spectrum.Hop()) / reader.SampleRate(),
                           .place = [&](size_t bin) { return spectrum.Frequency(bin); },
                           .heading = [&](size_t bin) { return Digits(spectrum.Frequency(bin)); }};
    const WriterPtr<T> writer = SpectrumWriter<T>(command, output, shape, legend);
    WriteFrames(command, job, reader, queue, spectrum.Get(), shape.FrameScalars(), *writer);
    writer->Finish();
  };
  if (command.read.iq) {
    write(IqSpectrum<T>(command.frame_length, BinOrder::kCentred, options, command.options));
  } else {
    write(Spectrum<T>(command.frame_length, options, command.options));
  }
  output.Commit();
}

}  // namespace

void SpectrumCommand::Run() const {
  SpectrumOptions with_window = spectrum;
  with_window.window = ParseWindow(LowerCase(window));
  RequireIsa(options);
  const JobList list = PlanJobs(files, IsRaw(read));
  CreateOutputFolders(files, list);
  RunJobs(list, files.jobs, [&](const Job& job) {
    if (precision == QFT_F32) {
      WriteSpectrum<float>(*this, with_window, job);
    } else {
      WriteSpectrum<double>(*this, with_window, job);
    }
  });
}

}  // namespace qft::cli
