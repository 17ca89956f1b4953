// `qft features`: streams a recording through a preset into a file.

#include <cstdio>
#include <utility>

#include "cli/commands.h"
#include "cli/input/audio_reader.h"
#include "cli/progress.h"

namespace qft::cli {

namespace {

// Of all the channels together.
constexpr size_t kBlockSamples = size_t{1} << 18;

FeatureOptions OptionsOf(const FeaturesCommand& command, int sample_rate) {
  FeatureOptions options = Preset(command.preset, sample_rate);
  if (command.bands != 0) options.bands = command.bands;
  if (command.coefficients != 0) options.coefficients = command.coefficients;
  if (command.low_hz >= 0) options.low_hz = command.low_hz;
  if (command.high_hz != 0) options.high_hz = command.high_hz;
  options.framing = command.framing.value_or(options.framing);
  options.energy = command.energy ? 1 : 0;
  options.allow_empty_bands |= command.allow_empty_bands ? 1 : 0;
  return options;
}

// The program behind a preset may allow them, but they are still worth a word.
void WarnOfEmptyBands(FeatureOptions options) {
  if (std::exchange(options.allow_empty_bands, 0) == 0) return;
  try {
    const Features<float> strict(options);
  } catch (const Error& error) {
    const std::string cause = error.what();
    std::fprintf(stderr, "qft: warning: %s; such bands stay empty\n",
                 cause.substr(0, cause.find(';')).c_str());
  }
}

Legend LegendOf(const FeatureOptions& options, size_t width) {
  const bool powers = options.log == QFT_LOG_NONE && options.coefficients == 0;
  return {options.coefficients != 0 ? "Coefficient" : "Mel band",
          static_cast<double>(std::max<size_t>(width - 1, 1)), powers ? "dB" : "Value",
          powers ? std::optional(-200.0) : std::nullopt};
}

// A stream for each channel.
template <class T>
class ChannelStreams {
 public:
  ChannelStreams(size_t channels, const FeatureOptions& feature_options, const Options& options)
      : samples_(std::max<size_t>(kBlockSamples / channels, 1) * channels) {
    for (size_t i = 0; i < channels; ++i) streams_.emplace_back(feature_options, options);
    values_.resize(channels * streams_[0].MostFrames(samples_.size() / channels) *
                   streams_[0].Width());
  }

  // read(samples) fills the span with interleaved samples, or less at the end, and returns how many
  // there are. Returns the frame count.
  template <class Read>
  size_t Run(const Read& read, FrameWriter<T>* writer) {
    size_t total = 0;
    for (size_t count = 1; count > 0;) {
      count = read(std::span(samples_));
      size_t frames = 0;
      for (size_t i = 0; i < streams_.size(); ++i) {
        const std::span<T> out = std::span(values_).subspan(i * frames * streams_[i].Width());
        detail::CheckCall(
            count > 0 ? streams_[i].Push({std::span(samples_).first(count), i, streams_.size()},
                                         out, frames)
                      : streams_[i].Finish(out, frames));
      }
      if (writer != nullptr && frames > 0) writer->Write(values_, frames);
      total += frames;
    }
    return total;
  }

  void KeepPeaks() {
    for (FeatureStream<T>& stream : streams_) stream.SetPeak(stream.Peak());
  }

 private:
  std::vector<FeatureStream<T>> streams_;
  std::vector<T> samples_, values_;
};

// A range counts down from the peak, so a first pass finds that and sets the samples aside.
template <class T>
size_t Extract(AudioReader& reader, ChannelStreams<T>& streams, bool has_range,
               const OutputFile& output, FrameWriter<T>& writer) {
  Progress progress;
  const auto decode = [&](std::span<T> samples) {
    progress.Show(reader.FractionRead());
    return reader.Read(samples.data(), samples.size() / reader.Channels()) * reader.Channels();
  };
  if (!has_range) return streams.Run(decode, &writer);
  const File scratch = File::Scratch(output.Directory());
  const auto set_aside = [&](std::span<T> samples) {
    const size_t count = decode(samples);
    scratch.Append({reinterpret_cast<const char*>(samples.data()), count * sizeof(T)});
    return count;
  };
  uint64_t offset = 0;
  const auto read_back = [&](std::span<T> samples) {
    const size_t bytes = scratch.ReadAt(offset, samples.data(), samples.size_bytes());
    offset += bytes;
    return bytes / sizeof(T);
  };
  streams.Run(set_aside, nullptr);
  streams.KeepPeaks();
  return streams.Run(read_back, &writer);
}

template <class T>
void WriteFeatures(const FeaturesCommand& command) {
  const std::string format = FrameFormatOf(command.output);
  OutputFile output(command.output);
  AudioReader reader(command.input, output.Directory());
  output.RequireDistinctFrom(command.input);
  const FeatureOptions options = OptionsOf(command, reader.SampleRate());
  const Features<T> features(options, command.options);
  WarnOfEmptyBands(options);
  const auto heading = [&](size_t i) -> std::string {
    if (command.energy && i == 0) return "energy";
    if (options.coefficients != 0) return "c" + std::to_string(i);
    return Digits(static_cast<float>(features.Frequency(command.energy ? i - 1 : i)));
  };
  const FrameShape shape{reader.Channels(),
                         features.Width(),
                         false,
                         features.Time(0),
                         static_cast<double>(options.hop) / options.sample_rate,
                         heading};
  const auto writer = format == ".png" ? PngWriter<T>(output, shape, LegendOf(options, shape.width),
                                                      command.picture)
                                       : TableWriter<T>(output, shape, format == ".csv");
  ChannelStreams<T> streams(reader.Channels(), options, command.options);
  if (Extract(reader, streams, options.range > 0, output, *writer) == 0) {
    const std::string cause = reader.Name() + " has " + std::to_string(reader.FramesRead()) +
                              " samples, too few for one frame of " + command.preset;
    if (format == ".png") throw std::runtime_error(cause);
    std::fprintf(stderr, "qft: warning: %s; the output has no frames\n", cause.c_str());
  }
  writer->Finish();
  output.Commit();
}

}  // namespace

void FeaturesCommand::Run() const {
  precision == QFT_F32 ? WriteFeatures<float>(*this) : WriteFeatures<double>(*this);
}

}  // namespace qft::cli
