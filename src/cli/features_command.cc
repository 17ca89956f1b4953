// `qft features`: streams a recording through a preset into a file.

#include <utility>

#include "cli/commands.h"
#include "cli/output/figure.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// Of all the channels together.
constexpr size_t kBlockSamples = size_t{1} << 18;

FeatureOptions OptionsOf(const FeaturesCommand& command, int sample_rate) {
  FeatureOptions options = Preset(command.preset, sample_rate);
  if (command.bands != 0) options.bands = command.bands;
  if (command.coefficients != 0) options.coefficients = command.coefficients;
  options.low_hz = command.low_hz.value_or(options.low_hz);
  options.high_hz = command.high_hz.value_or(options.high_hz);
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
    Warn(cause.substr(0, cause.find(';')) + "; such bands stay empty");
  }
}

// Bands lie at their frequencies, with the energy below them and out of sight.
template <class T>
Legend Label(const Features<T>& features, const FeatureOptions& options, FrameShape& shape) {
  const size_t first = options.energy != 0 ? 1 : 0;
  if (options.coefficients != 0) {
    shape.place = [](size_t i) { return static_cast<double>(i); };
    shape.heading = [=](size_t i) { return i < first ? "energy" : "c" + std::to_string(i); };
    return {{-0.5, static_cast<double>(shape.width) - 0.5, Quantity::kIndex, "Coefficient"},
            "Value",
            std::nullopt};
  }
  shape.place = [=, &features](size_t i) {
    return i < first ? -1e9 : features.Frequency(i - first);
  };
  shape.heading = [=, &features](size_t i) {
    return i < first ? "energy" : Digits(static_cast<float>(features.Frequency(i - first)));
  };
  const Axis axis{options.low_hz,
                  options.high_hz + (options.high_hz > 0 ? 0 : options.sample_rate / 2),
                  Quantity::kHertz,
                  {},
                  Spacing::kMel};
  return options.log == QFT_LOG_NONE ? Legend{axis, "dB", -200}
                                     : Legend{axis, "Value", std::nullopt};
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
size_t Extract(const Job& job, AudioReader<T>& reader, ChannelStreams<T>& streams, bool has_range,
               const OutputFile& output, FrameWriter<T>& writer) {
  const auto decode = [&](std::span<T> samples) {
    job.progress(reader.FractionRead());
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
void WriteFeatures(const FeaturesCommand& command, const Job& job) {
  ReadOptions read = command.read;
  if (read.rate == 0) read.rate = static_cast<int>(qft_feature_preset_rate(command.preset.c_str()));
  OutputFile output(job.output);
  AudioReader<T> reader(job.input, output.Directory(), read);
  const FeatureOptions options = OptionsOf(command, reader.SampleRate());
  const Features<T> features(options, command.options);
  if (command.read.rate == 0 && reader.FileRate() != reader.SampleRate()) {
    Note(reader.Name() + " is resampled from " + std::to_string(reader.FileRate()) + " Hz to the " +
         std::to_string(reader.SampleRate()) + " Hz of " + command.preset);
  }
  WarnOfEmptyBands(options);
  FrameShape shape =
      ShapeOf(job, read, reader, features.Width(),
              features.Time(0) * options.sample_rate / reader.SampleRate(), options.hop);
  const Legend legend = Label(features, options, shape);
  const bool picture = IsPicture(output.Format());
  if (picture) RequirePictureFits(reader.Channels(), command.picture);
  const auto writer = picture ? PictureWriter<T>(output, shape, legend, command.picture)
                              : TableWriter<T>(output, shape);
  ChannelStreams<T> streams(reader.Channels(), options, command.options);
  if (Extract(job, reader, streams, options.range > 0, output, *writer) == 0) {
    const std::string cause = reader.Name() + " has " + std::to_string(reader.FramesRead()) +
                              " samples, too few for one frame of " + command.preset;
    if (picture) throw std::runtime_error(cause);
    Warn(cause + "; the output has no frames");
  }
  writer->Finish();
  output.Commit();
}

}  // namespace

void FeaturesCommand::Run() const {
  const JobList list = PlanJobs(files, read.raw.encoding != 0);
  CreateOutputFolders(files, list);
  RunJobs(list, files.jobs, [&](const Job& job) {
    precision == QFT_F32 ? WriteFeatures<float>(*this, job) : WriteFeatures<double>(*this, job);
  });
}

}  // namespace qft::cli
