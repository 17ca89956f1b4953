// `qft convolve`: streams a recording through the convolver into an audio file.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/commands.h"
#include "cli/output/audio_writer.h"
#include "cli/report.h"

namespace qft::cli {

namespace {

constexpr size_t kBlockFrames = 16384;

struct Response {
  std::string name;
  size_t channels;
  int rate;
  std::vector<float> samples;  // interleaved
  size_t lead = 0;             // of the taps, those before time 0

  size_t Taps() const { return samples.size() / channels; }
};

Response ReadResponse(const std::string& path, const std::filesystem::path& scratch_directory) {
  AudioReader<float> reader(path, scratch_directory);
  Response response{reader.Name(), reader.Channels(), reader.SampleRate(), {}};
  for (size_t read = kBlockFrames; read == kBlockFrames && reader.FramesRead() <= QFT_MAX_LENGTH;) {
    response.samples.resize((reader.FramesRead() + kBlockFrames) * response.channels);
    read = reader.Read(&response.samples[reader.FramesRead() * response.channels], kBlockFrames);
  }
  response.samples.resize(reader.FramesRead() * response.channels);
  return response;
}

// The same filter at another rate. A tap rings before its time too, and a response often starts
// with its largest, so silence is put in front. That is a whole number of samples at both rates.
Response Resampled(const Response& response, int rate) {
  Resampler<float> resampler(response.rate, rate, response.channels);
  const double ratio = static_cast<double>(rate) / response.rate;
  const auto taps = static_cast<size_t>(std::ceil(static_cast<double>(response.Taps()) * ratio));
  if (taps > QFT_MAX_LENGTH)
    throw std::runtime_error(response.name + " would have " + std::to_string(taps) +
                             " taps; use up to " + std::to_string(QFT_MAX_LENGTH));
  Response result{
      response.name, response.channels, rate, {}, static_cast<size_t>(128 * std::max(ratio, 1.0))};
  const int common = std::gcd(rate, response.rate);
  const auto period = static_cast<size_t>(rate / common);
  const size_t periods = result.lead / period + 1;
  const std::vector<float> silence(periods * static_cast<size_t>(response.rate / common) *
                                   response.channels);
  for (const std::vector<float>* samples : {&silence, &response.samples, &silence})
    resampler.Process(*samples, result.samples);
  resampler.Process({}, result.samples);
  result.samples.erase(
      result.samples.begin(),
      result.samples.begin() +
          static_cast<ptrdiff_t>((periods * period - result.lead) * result.channels));
  result.samples.resize((taps + 2 * result.lead) * result.channels);
  for (float& sample : result.samples) sample /= static_cast<float>(ratio);
  return result;
}

// One channel after another.
std::vector<float> Planar(const Response& response, double gain) {
  std::vector<float> taps(response.samples.size());
  for (size_t i = 0; i < taps.size(); ++i)
    taps[i] = static_cast<float>(
        gain * response.samples[i % response.Taps() * response.channels + i / response.Taps()]);
  return taps;
}

void Convolve(const ConvolveCommand& command, const Job& job, AudioReader<float>& reader,
              const Response& response, AudioWriter& writer) {
  const bool true_stereo = reader.Channels() == 2 && response.channels == 4;
  if (!true_stereo && reader.Channels() != response.channels && reader.Channels() != 1 &&
      response.channels != 1) {
    throw std::runtime_error(
        reader.Name() + " has " + std::to_string(reader.Channels()) + " channels and " +
        response.name + " has " + std::to_string(response.channels) +
        "; they must have as many, one must be mono, or they must have 2 and 4");
  }
  const size_t channels = true_stereo ? 2 : std::max(reader.Channels(), response.channels);
  const std::vector<float> taps = Planar(response, std::pow(10, command.gain_db / 20));
  const ConvolverOptions options{.response_count = response.channels, .max_latency = kBlockFrames};
  auto convolver = true_stereo ? Convolver<float>::Matrix(2, 2, taps, options, command.options)
                               : Convolver<float>(channels, taps, options, command.options);
  writer.Start(channels, reader.SampleRate());
  const uint64_t delay = convolver.Latency() + response.lead;
  const auto end = [&] {
    return delay + reader.FramesRead() + response.Taps() - 2 * response.lead - 1;
  };
  std::vector<float> block(kBlockFrames * channels);
  size_t read = kBlockFrames;
  for (uint64_t now = 0; now < end() || read == kBlockFrames; now += kBlockFrames) {
    read = read == kBlockFrames ? reader.Read(block.data(), kBlockFrames) : 0;
    for (size_t i = read * channels; reader.Channels() < channels && i-- > 0;)
      block[i] = block[i / channels];
    std::ranges::fill(std::span(block).subspan(read * channels), 0.0F);
    detail::CheckCall(convolver.ProcessInterleaved(block, block));
    const auto index = [&](uint64_t frame) {
      return static_cast<size_t>(std::clamp(frame, now, now + kBlockFrames) - now) * channels;
    };
    writer.Write(std::span(block).subspan(index(delay), index(end()) - index(delay)));
    job.progress(reader.FractionRead());
  }
  writer.Finish();
}

}  // namespace

void ConvolveCommand::Run() const {
  if (files.response == "-" && files.inputs.front() == "-")
    throw std::runtime_error("only one of the inputs can be standard input");
  const Response given = ReadResponse(files.response, std::filesystem::temp_directory_path());
  const JobList list = PlanJobs(files, read.raw.encoding != 0);
  CreateOutputFolders(files, list);
  RunJobs(list, files.jobs, [&](const Job& job) {
    AudioWriter writer(job.output);
    AudioReader<float> reader(job.input, writer.Directory(), read);
    if (reader.SampleRate() == given.rate) return Convolve(*this, job, reader, given, writer);
    const Response resampled = Resampled(given, reader.SampleRate());
    Note(given.name + " is resampled from " + std::to_string(given.rate) + " Hz to the " +
         std::to_string(reader.SampleRate()) + " Hz of " + reader.Name());
    Convolve(*this, job, reader, resampled, writer);
  });
}

}  // namespace qft::cli
