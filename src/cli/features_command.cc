// `qft features`: takes a recording through a preset, or a model's own settings, into a table or a
// picture. Most features are streamed. Those that pad or cut a clip to a fixed length take the
// samples that they use at once.

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>
#include <vector>

#include "cli/commands.h"
#include "cli/features/channel_streams.h"
#include "cli/features/labels.h"
#include "cli/framing.h"
#include "cli/output/figure.h"
#include "cli/report.h"
#include "cli/sample_queue.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// Bands that hold no bin are worth a word even where they are allowed, unless they are a model's
// own and have a floor. The library describes them when it refuses them, so it is asked for the
// same features without that allowance.
void WarnOfEmptyBands(const FeatureRecipe& recipe, FeatureOptions options) {
  if (options.allow_empty_bands == 0 || (!recipe.IsChanged() && options.log != QFT_LOG_NONE))
    return;
  options.allow_empty_bands = 0;
  try {
    const Features<float> strict(options);
  } catch (const Error& error) {
    const std::string message = error.what();
    const std::string without_advice = message.substr(0, message.find(';'));
    Warn(without_advice + "; such bands stay empty");
  }
}

// A number of samples past which none changes the features, or 0 if the options do not cut a clip.
uint64_t SamplesInUse(const FeatureOptions& options) {
  if (options.clip_samples != 0 || options.clip_frames == 0) return options.clip_samples;
  return (uint64_t{options.clip_frames} + 1) * options.hop +
         std::max(options.fft_length, options.frame_length);
}

// The options as the tool runs them. The writer sees to the layout, a picture shows each frame by
// itself, and a stream is told a clip's statistics.
FeatureOptions OptionsToRun(FeatureOptions options, bool is_picture) {
  if (is_picture) options.stack = 1;
  if (options.stack <= 1) options.layout = QFT_FRAMES_FIRST;  // A stack's is left to be refused.
  if (NeedsStatistics(options) && SamplesInUse(options) == 0)
    options.normalization = QFT_NORMALIZE_FIXED;
  return options;
}

// One recording on its way to a writer. Each of the two ways returns the number of frames.
template <class T>
struct Extraction {
  const Features<T>& features;
  const models::FrontEnd& front_end;
  const AudioReader<T>& reader;
  SampleQueue<T>& queue;
  FrameWriter<T>& writer;

  size_t AtOnce() const {
    const auto used =
        static_cast<size_t>(std::min<uint64_t>(SamplesInUse(front_end.options), SIZE_MAX - 1));
    if (queue.Fill(used + 1)) {
      const std::string seconds =
          Digits(static_cast<float>(static_cast<double>(used) / reader.SampleRate())) + " s";
      if (!front_end.long_clip_refusal.empty() && front_end.options.clip_samples != 0)
        throw std::runtime_error(reader.Name() + " is longer than " + seconds + ", and " +
                                 front_end.long_clip_refusal + ", as with --duration");
      Note("the features take only the first " + seconds + " of " + reader.Name());
    }
    const size_t length = std::min(queue.Length(), used);
    const size_t frames = features.FrameCount(length);
    std::vector<T> values(reader.Channels() * frames * features.Width());
    Workspace workspace = features.MakeWorkspace();
    const Signal<T> signal{
        .samples = queue.Front(length), .channels = reader.Channels(), .interleaved = true};
    detail::CheckCall(features.Compute(signal, values, workspace));
    if (NeedsStatistics(front_end.options) &&
        std::ranges::any_of(values, [](T value) { return std::isnan(value); }))
      WarnOfNan();
    if (frames > 0) writer.Write(values, frames);
    return frames;
  }

  size_t Streamed(const Job& job, const OutputFile& output) const {
    const FeatureOptions& options = front_end.options;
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
    if (options.range == 0 && !NeedsStatistics(options))
      return streams.RunPass(next_block, &writer);

    Replay<T, decltype(next_block)> replay(next_block, channels, File::Scratch(output.Directory()));
    if (options.range > 0) {
      streams.RunPass(replay, nullptr);
      streams.KeepPeaks();
    }
    if (NeedsStatistics(options)) {
      const bool has_frames = streams.RunPass(replay, nullptr) > 0;
      if (!streams.KeepStatistics(options.normalization, features.UnstackedWidth()) && has_frames)
        WarnOfNan();
    }
    const size_t frames = streams.RunPass(replay, &writer);
    replay.Close();
    return frames;
  }

  void WarnOfNan() const {
    Warn(reader.Name() + " is too short or too even to be normalised, so the output holds NaN");
  }
};

// A recording gives no frame if it has fewer samples than this. It may give none with more.
size_t FewestSamples(const FeatureOptions& options) {
  if (SamplesInUse(options) != 0 || options.add_masked_frame != 0) return 0;
  if (options.framing == QFT_FRAMING_WHOLE) return options.frame_length;
  if (options.framing == QFT_FRAMING_KALDI) return options.hop / 2;
  return 1;
}

// A table may have no frames, but a picture cannot.
template <class T>
void ReportNoFrames(const FeatureRecipe& recipe, const AudioReader<T>& reader, bool is_picture) {
  const std::string cause = reader.Name() + " has " + std::to_string(reader.FramesRead()) +
                            " samples, too few for one frame of " + recipe.Name();
  if (is_picture) throw std::runtime_error(cause);
  Warn(cause + "; the output has no frames");
}

template <class T>
void WriteFeatures(const FeaturesCommand& command, const FeatureRecipe& recipe, const Job& job) {
  ReadOptions read = command.read;
  if (read.rate == 0) read.rate = recipe.OnlyRate();
  OutputFile output(job.output);
  const bool is_picture = IsPicture(output.Format());
  AudioReader<T> reader(job.input, output.Directory(), read);
  const models::FrontEnd front_end = recipe.At(reader.SampleRate());
  const FeatureOptions options = OptionsToRun(front_end.options, is_picture);
  RequireFrameFits(std::max(options.fft_length, options.frame_length), reader.Channels(),
                   "lower --rate, or choose --channels");
  if (is_picture) RequirePictureFits(reader.Channels(), command.picture);
  SampleQueue<T> queue(reader);
  const bool may_have_frames = queue.Fill(FewestSamples(options));
  if (!may_have_frames) ReportNoFrames(recipe, reader, is_picture);

  const Features<T> features(options, command.options);
  if (command.read.rate == 0 && reader.FileRate() != reader.SampleRate()) {
    Note(reader.Name() + " is resampled from " + std::to_string(reader.FileRate()) + " Hz to the " +
         std::to_string(reader.SampleRate()) + " Hz of " + recipe.Name());
  }
  WarnOfEmptyBands(recipe, options);
  // A preset may round its rate, so its times are brought to the recording's.
  const double first_seconds = features.Time(0) * options.sample_rate / reader.SampleRate();
  const size_t stack = features.Width() / features.UnstackedWidth();
  FrameShape shape{.title = TitleOf(job, read, reader),
                   .channels = reader.ChannelNumbers(),
                   .width = features.Width(),
                   .values_first = front_end.options.layout == QFT_BANDS_FIRST,
                   .copies = front_end.copies,
                   .first_seconds = read.start + first_seconds,
                   .hop_seconds = static_cast<double>(stack * options.hop) / reader.SampleRate()};
  const Legend legend = LabelValues(features, options, shape);
  const WriterPtr<T> writer = is_picture ? PictureWriter<T>(output, shape, legend, command.picture)
                                         : TableWriter<T>(output, shape);
  if (may_have_frames) {
    const Extraction<T> extraction{.features = features,
                                   .front_end = front_end,
                                   .reader = reader,
                                   .queue = queue,
                                   .writer = *writer};
    const size_t frames =
        SamplesInUse(options) != 0 ? extraction.AtOnce() : extraction.Streamed(job, output);
    if (frames == 0) ReportNoFrames(recipe, reader, is_picture);
  }
  writer->Finish();
  output.Commit();
}

// The rate is the one that the first recording would be read at.
template <class T>
void PrintSettings(const FeaturesCommand& command, const FeatureRecipe& recipe) {
  int rate = command.read.rate != 0 ? command.read.rate : recipe.OnlyRate();
  if (rate == 0 && command.files.inputs.empty())
    throw std::runtime_error("the settings of " + recipe.Name() +
                             " depend on the rate; give --rate, or a recording");
  if (rate == 0)
    rate = AudioReader<T>(command.files.inputs.front(), std::filesystem::temp_directory_path(),
                          command.read)
               .SampleRate();
  PrintAnswer(Features<T>(recipe.At(rate).options, command.options).Settings());
}

template <class T>
void RunFeatures(const FeaturesCommand& command) {
  const FeatureRecipe recipe(command.request);
  if (command.prints_settings) return PrintSettings<T>(command, recipe);
  const JobList list = PlanJobs(command.files, IsRaw(command.read));
  CreateOutputFolders(command.files, list);
  RunJobs(list, command.files.jobs,
          [&](const Job& job) { WriteFeatures<T>(command, recipe, job); });
}

}  // namespace

void FeaturesCommand::Run() const {
  RequireIsa(options);
  if (precision == QFT_F32) {
    RunFeatures<float>(*this);
  } else {
    RunFeatures<double>(*this);
  }
}

}  // namespace qft::cli
