// `qft spectrum`: streams a recording through the library's streams into a picture or a table. The
// flags and the recording's length are checked first, the transform is prepared next, and then the
// frames go to a writer a block at a time, so that memory does not grow with the recording.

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

// The values of each channel that a block's input, or its output, may have.
size_t BlockScalars(const SpectrumCommand& command, size_t channels) {
  const size_t scalars = command.options.threads == 1 ? kCachedScalars : kSharedScalars;
  return std::max<size_t>(scalars / channels, 1);
}

// Calls take(block) on the whole recording, whose channels are interleaved.
template <class T, class Take>
void ForEachBlock(const Job& job, const AudioReader<T>& reader, SampleQueue<T>& queue,
                  size_t block_samples, const Take& take) {
  const size_t channels = reader.Channels();
  while (queue.Fill(block_samples) || queue.Length() > 0) {
    const size_t length = std::min(queue.Length(), block_samples);
    take(qft_signal{
        .data = queue.Front(length).data(),
        .length = length,
        .channels = channels,
        .layout = {.sample_stride = static_cast<ptrdiff_t>(channels), .signal_distance = 1}});
    queue.Drop(length);
    job.progress(reader.FractionRead());
  }
}

template <class T>
void WriteFrames(const SpectrumCommand& command, const Job& job, const AudioReader<T>& reader,
                 SampleQueue<T>& queue, const qft_spectrum* spectrum, const FrameShape& shape,
                 FrameWriter<T>& writer) {
  const auto stream =
      detail::Make<detail::Handle<qft_spectrum_stream, qft_spectrum_stream_destroy>>(
          qft_spectrum_stream_create, spectrum, reader.Channels());
  const size_t hop = qft_spectrum_hop(spectrum);
  const size_t scalars = BlockScalars(command, reader.Channels());
  const size_t block_frames = std::max<size_t>(scalars / std::max(shape.FrameScalars(), hop), 1);
  const size_t block_samples = std::min(block_frames * hop, scalars);
  const size_t capacity = block_frames + 1;  // with one that has waited for its reflection
  std::vector<T> values(capacity * reader.Channels() * shape.FrameScalars());
  size_t frames = 0;
  ForEachBlock(job, reader, queue, block_samples, [&](const qft_signal& samples) {
    detail::CheckCall(
        qft_spectrum_stream_push(stream.get(), &samples, values.data(), capacity, &frames));
    if (frames > 0) writer.Write(values, frames);
  });
  for (;;) {
    detail::CheckCall(qft_spectrum_stream_drain(stream.get(), values.data(), capacity, &frames));
    if (frames == 0) break;
    writer.Write(values, frames);
  }
  writer.Finish();
}

// Returns Welch's average, as [channel][bin].
template <class T>
std::vector<T> AverageOf(const SpectrumCommand& command, const Job& job,
                         const AudioReader<T>& reader, SampleQueue<T>& queue,
                         const qft_spectrum* spectrum) {
  const auto stream = detail::Make<detail::Handle<qft_welch_stream, qft_welch_stream_destroy>>(
      qft_welch_stream_create, spectrum, reader.Channels());
  const size_t samples = BlockScalars(command, reader.Channels());
  ForEachBlock(job, reader, queue, samples, [&](const qft_signal& block) {
    detail::CheckCall(qft_welch_stream_push(stream.get(), &block));
  });
  std::vector<T> levels(reader.Channels() * qft_spectrum_bins(spectrum));
  detail::CheckCall(qft_welch_stream_average(stream.get(), levels.data()));
  return levels;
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
  // A plot shows levels, and a picture of frames averages powers before it takes theirs.
  if (is_picture) options.kind = command.welch ? QFT_SPECTRUM_DB : QFT_SPECTRUM_POWER;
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
    if (command.welch) {
      const std::vector<T> levels = AverageOf(command, job, reader, queue, spectrum.Get());
      WriteAverage<T>(output, shape, legend, command.picture, levels);
      return;
    }
    const WriterPtr<T> writer = is_picture
                                    ? PictureWriter<T>(output, shape, legend, command.picture)
                                    : TableWriter<T>(output, shape);
    WriteFrames(command, job, reader, queue, spectrum.Get(), shape, *writer);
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
