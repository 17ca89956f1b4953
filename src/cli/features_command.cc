// `qft features`: streams a recording through one of the library's presets into a table or a
// picture. Each channel has a feature stream of its own. A preset whose range counts down from the
// clip's peak takes two passes, and the samples wait in a scratch file in between.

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

// The samples that the streams take at once, of all the channels together.
constexpr size_t kBlockSamples = size_t{1} << 18;

size_t BlockLength(size_t channels) { return std::max<size_t>(kBlockSamples / channels, 1); }

// The preset, with the changes that the flags ask for.
FeatureOptions OptionsOf(const FeaturesCommand& command, int sample_rate) {
  FeatureOptions options = Preset(command.preset, sample_rate);
  if (command.bands != 0) options.bands = command.bands;
  if (command.coefficients != 0) options.coefficients = command.coefficients;
  options.low_hz = command.low_hz.value_or(options.low_hz);
  options.high_hz = command.high_hz.value_or(options.high_hz);
  options.framing = command.framing.value_or(options.framing);
  options.energy = command.energy ? 1 : 0;
  if (command.allow_empty_bands) options.allow_empty_bands = 1;
  return options;
}

// Bands that hold no bin are worth a word even where they are allowed. The library describes them
// when it refuses them, so it is asked for the same features without that allowance.
void WarnOfEmptyBands(FeatureOptions options) {
  if (options.allow_empty_bands == 0) return;
  options.allow_empty_bands = 0;
  try {
    const Features<float> strict(options);
  } catch (const Error& error) {
    const std::string message = error.what();
    const std::string without_advice = message.substr(0, message.find(';'));
    Warn(without_advice + "; such bands stay empty");
  }
}

// Each of these two says in `shape` where a frame's values lie and what they are called, and
// returns the legend of their picture. The energy, if there is one, is a frame's first value.

// The energy takes the place of the first coefficient.
Legend LabelCoefficients(const FeatureOptions& options, FrameShape& shape) {
  const bool has_energy = options.energy != 0;
  shape.place = [](size_t i) { return static_cast<double>(i); };
  shape.heading = [=](size_t i) {
    return has_energy && i == 0 ? "energy" : "c" + std::to_string(i);
  };
  return {.axis = {.low = -0.5,
                   .high = static_cast<double>(shape.width) - 0.5,
                   .quantity = Quantity::kIndex,
                   .name = "Coefficient"},
          .unit = "Value"};
}

// Bands lie at their frequencies. The energy lies far below them, and so outside the picture.
template <class T>
Legend LabelBands(const Features<T>& features, const FeatureOptions& options, FrameShape& shape) {
  constexpr double kOutOfSightHz = -1e9;
  constexpr double kSilenceDb = -200;
  const size_t first_band = options.energy != 0 ? 1 : 0;
  shape.place = [=, &features](size_t i) {
    return i < first_band ? kOutOfSightHz : features.Frequency(i - first_band);
  };
  shape.heading = [=, &features](size_t i) {
    return i < first_band ? "energy"
                          : Digits(static_cast<float>(features.Frequency(i - first_band)));
  };
  const double nyquist = options.sample_rate / 2;
  const Axis axis{.low = options.low_hz,
                  .high = options.high_hz > 0 ? options.high_hz : nyquist + options.high_hz,
                  .quantity = Quantity::kHertz,
                  .spacing = Spacing::kMel};
  if (options.log == QFT_LOG_NONE) return {.axis = axis, .unit = "dB", .floor_db = kSilenceDb};
  return {.axis = axis, .unit = "Value"};
}

// A feature stream for each channel.
template <class T>
class ChannelStreams {
 public:
  ChannelStreams(size_t channels, const Features<T>& features) {
    for (size_t i = 0; i < channels; ++i) streams_.emplace_back(features);
    const FeatureStream<T>& first = streams_.front();
    values_.resize(channels * first.MostFrames(BlockLength(channels)) * first.Width());
  }

  // Takes a whole clip, and returns how many frames it has. next_block() gives up to BlockLength()
  // interleaved samples, and none at the end. With no writer, the pass only finds the peaks.
  template <class NextBlock>
  size_t RunPass(const NextBlock& next_block, FrameWriter<T>* writer) {
    for (size_t total = 0;;) {
      const std::span<const T> block = next_block();
      const size_t frames = Push(block);
      if (writer != nullptr && frames > 0) writer->Write(values_, frames);
      total += frames;
      if (block.empty()) return total;
    }
  }

  // Makes the next pass count down from the peaks that the last one found.
  void KeepPeaks() {
    for (FeatureStream<T>& stream : streams_) stream.SetPeak(stream.Peak());
  }

 private:
  // Leaves the new frames in values_, channel after channel, and returns how many each channel has.
  size_t Push(std::span<const T> block) {
    std::span<T> room = values_;
    size_t frames = 0;
    for (size_t channel = 0; channel < streams_.size(); ++channel) {
      FeatureStream<T>& stream = streams_[channel];
      if (block.empty()) {
        detail::CheckCall(stream.Finish(room, frames));
      } else {
        detail::CheckCall(stream.Push({block, channel, streams_.size()}, room, frames));
      }
      room = room.subspan(frames * stream.Width());
    }
    return frames;
  }

  std::vector<FeatureStream<T>> streams_;
  std::vector<T> values_;
};

// The first pass finds the peaks and sets the samples aside, and the second writes the frames.
template <class T, class NextBlock>
size_t RunTwoPasses(ChannelStreams<T>& streams, const NextBlock& next_block, size_t channels,
                    File scratch, FrameWriter<T>& writer) {
  uint64_t samples_set_aside = 0;
  const auto set_aside = [&] {
    const std::span<const T> block = next_block();
    scratch.Append(BytesOf(block.data(), block.size()));
    samples_set_aside += block.size();
    return block;
  };
  streams.RunPass(set_aside, nullptr);
  streams.KeepPeaks();

  std::vector<T> block;
  uint64_t samples_read_back = 0;
  const auto read_back = [&] {
    const uint64_t left = samples_set_aside - samples_read_back;
    block.resize(static_cast<size_t>(std::min<uint64_t>(left, BlockLength(channels) * channels)));
    scratch.ReadBack(samples_read_back * sizeof(T), block.data(), block.size() * sizeof(T));
    samples_read_back += block.size();
    return std::span<const T>(block);
  };
  const size_t frames = streams.RunPass(read_back, &writer);
  scratch.Close();
  return frames;
}

// Hands the recording's frames to the writer, and returns how many there are.
template <class T>
size_t ExtractFeatures(const Features<T>& features, const FeatureOptions& options, const Job& job,
                       const AudioReader<T>& reader, SampleQueue<T>& queue,
                       const OutputFile& output, FrameWriter<T>& writer) {
  const size_t channels = reader.Channels();
  ChannelStreams<T> streams(channels, features);
  size_t last_length = 0;
  const auto next_block = [&] {
    job.progress(reader.FractionRead());
    queue.Drop(last_length);
    queue.Fill(BlockLength(channels));
    last_length = std::min(queue.Length(), BlockLength(channels));
    return queue.Front(last_length);
  };
  const bool needs_peaks = options.range > 0;
  if (!needs_peaks) return streams.RunPass(next_block, &writer);
  return RunTwoPasses(streams, next_block, channels, File::Scratch(output.Directory()), writer);
}

// A recording gives no frame if it has fewer samples than this. It may give none with more.
size_t FewestSamples(const FeatureOptions& options) {
  if (options.framing == QFT_FRAMING_WHOLE) return options.frame_length;
  if (options.framing == QFT_FRAMING_KALDI) return options.hop / 2;
  return 1;
}

// A table may have no frames, but a picture cannot.
template <class T>
void ReportNoFrames(const FeaturesCommand& command, const AudioReader<T>& reader, bool is_picture) {
  const std::string cause = reader.Name() + " has " + std::to_string(reader.FramesRead()) +
                            " samples, too few for one frame of " + command.preset;
  if (is_picture) throw std::runtime_error(cause);
  Warn(cause + "; the output has no frames");
}

template <class T>
void WriteFeatures(const FeaturesCommand& command, const Job& job) {
  ReadOptions read = command.read;
  if (read.rate == 0) read.rate = static_cast<int>(qft_feature_preset_rate(command.preset.c_str()));
  OutputFile output(job.output);
  const bool is_picture = IsPicture(output.Format());
  AudioReader<T> reader(job.input, output.Directory(), read);
  const FeatureOptions options = OptionsOf(command, reader.SampleRate());
  RequireFrameFits(std::max(options.fft_length, options.frame_length), reader.Channels(),
                   "lower --rate, or choose --channels");
  if (is_picture) RequirePictureFits(reader.Channels(), command.picture);
  SampleQueue<T> queue(reader);
  const bool may_have_frames = queue.Fill(FewestSamples(options));
  if (!may_have_frames) ReportNoFrames(command, reader, is_picture);

  const Features<T> features(options, command.options);
  if (command.read.rate == 0 && reader.FileRate() != reader.SampleRate()) {
    Note(reader.Name() + " is resampled from " + std::to_string(reader.FileRate()) + " Hz to the " +
         std::to_string(reader.SampleRate()) + " Hz of " + command.preset);
  }
  WarnOfEmptyBands(options);
  // A preset may round its rate, so its times are brought to the recording's.
  const double first_seconds = features.Time(0) * options.sample_rate / reader.SampleRate();
  FrameShape shape{.title = TitleOf(job, read, reader),
                   .channels = reader.ChannelNumbers(),
                   .width = features.Width(),
                   .first_seconds = read.start + first_seconds,
                   .hop_seconds = static_cast<double>(options.hop) / reader.SampleRate()};
  const Legend legend = options.coefficients != 0 ? LabelCoefficients(options, shape)
                                                  : LabelBands(features, options, shape);
  const WriterPtr<T> writer = is_picture ? PictureWriter<T>(output, shape, legend, command.picture)
                                         : TableWriter<T>(output, shape);
  if (may_have_frames) {
    const size_t frames = ExtractFeatures(features, options, job, reader, queue, output, *writer);
    if (frames == 0) ReportNoFrames(command, reader, is_picture);
  }
  writer->Finish();
  output.Commit();
}

}  // namespace

void FeaturesCommand::Run() const {
  RequireIsa(options);
  const JobList list = PlanJobs(files, IsRaw(read));
  CreateOutputFolders(files, list);
  RunJobs(list, files.jobs, [&](const Job& job) {
    if (precision == QFT_F32) {
      WriteFeatures<float>(*this, job);
    } else {
      WriteFeatures<double>(*this, job);
    }
  });
}

}  // namespace qft::cli
