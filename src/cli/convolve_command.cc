// `qft convolve`: streams a recording through the convolver into an audio file.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <stdexcept>

#include "cli/commands.h"
#include "cli/input/audio_reader.h"
#include "cli/progress.h"

namespace qft::cli {

namespace {

constexpr size_t kBlockFrames = 16384;

class AudioWriter {
 public:
  AudioWriter(const OutputFile& file, const std::string& name, size_t channels, int rate,
              double expected_frames)
      : name_(name), channels_(channels) {
    SF_INFO info{};
    info.channels = static_cast<int>(channels);
    info.samplerate = rate;
    const std::string extension = ExtensionOf(name);
    const bool huge = expected_frames * static_cast<double>(channels * sizeof(float)) > 4e9;
    if (extension == ".wav")
      info.format = (huge ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | SF_FORMAT_FLOAT;
    if ((extension == ".aiff" || extension == ".aif") && !huge)
      info.format = SF_FORMAT_AIFF | SF_FORMAT_FLOAT;
    if (extension == ".flac") info.format = SF_FORMAT_FLAC | SF_FORMAT_PCM_24;
    if (info.format == 0)
      throw std::runtime_error("cannot write '" + name +
                               "'; end its name in .wav, .flac or, under 4 GB, .aiff");
    clips_ = extension == ".flac";
    sound_.reset(sf_open_fd(file.Data().Descriptor(), SFM_WRITE, &info, SF_FALSE));
    if (!sound_) Fail(sf_strerror(nullptr));
    sf_command(sound_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  }

  void Write(std::span<const float> samples) {
    for (const float sample : samples) peak_ = std::max(peak_, std::abs(sample));
    if (clips_ && peak_ > 1) return;  // Finish will fail, and name the peak
    const auto frames = static_cast<sf_count_t>(samples.size() / channels_);
    if (sf_writef_float(sound_.get(), samples.data(), frames) != frames)
      Fail(sf_strerror(sound_.get()));
  }

  void Finish() {
    if (const int error = sf_close(sound_.release())) Fail(sf_error_number(error));
    if (peak_ <= 1) return;
    const std::string advice = "the result peaks above full scale; lower --gain-db by " +
                               std::to_string(std::lround(std::ceil(20 * std::log10(peak_))));
    if (clips_) Fail(advice + ", or write a .wav");
    std::fprintf(stderr, "qft: note: %s before playing it\n", advice.c_str());
  }

 private:
  [[noreturn]] void Fail(const std::string& cause) const {
    throw std::runtime_error("cannot write '" + name_ + "': " + cause);
  }

  std::string name_;
  size_t channels_;
  bool clips_;
  float peak_ = 0;
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound_{nullptr, sf_close};
};

// One channel after another.
std::vector<float> ReadResponses(AudioReader& reader, double gain) {
  const size_t channels = reader.Channels();
  std::vector<float> interleaved;
  for (size_t read = kBlockFrames; read == kBlockFrames && reader.FramesRead() <= QFT_MAX_LENGTH;) {
    interleaved.resize((reader.FramesRead() + kBlockFrames) * channels);
    read = reader.Read(&interleaved[reader.FramesRead() * channels], kBlockFrames);
  }
  const size_t taps = reader.FramesRead();
  std::vector<float> responses(taps * channels);
  for (size_t i = 0; i < responses.size(); ++i)
    responses[i] = static_cast<float>(gain * interleaved[i % taps * channels + i / taps]);
  return responses;
}

void RequireCompatible(const AudioReader& input, const AudioReader& response) {
  using std::to_string;
  if (input.SampleRate() != response.SampleRate()) {
    throw std::runtime_error("the sample rates differ: " + input.Name() + " is at " +
                             to_string(input.SampleRate()) + " Hz and " + response.Name() + " at " +
                             to_string(response.SampleRate()) + " Hz; resample one of them");
  }
  if (input.Channels() != response.Channels() && input.Channels() != 1 &&
      response.Channels() != 1) {
    throw std::runtime_error(
        input.Name() + " has " + to_string(input.Channels()) + " channels and " + response.Name() +
        " has " + to_string(response.Channels()) + "; they must have as many, or one must be mono");
  }
}

}  // namespace

void ConvolveCommand::Run() const {
  if (input == "-" && response == "-")
    throw std::runtime_error("only one of the inputs can be standard input");
  OutputFile file(output);
  file.RequireDistinctFrom(input);
  file.RequireDistinctFrom(response);
  AudioReader reader(input, file.Directory());
  AudioReader response_reader(response, file.Directory());
  RequireCompatible(reader, response_reader);
  const size_t channels = std::max(reader.Channels(), response_reader.Channels());
  Convolver<float> convolver(
      channels, ReadResponses(response_reader, std::pow(10, gain_db / 20)),
      {.response_count = response_reader.Channels(), .max_latency = kBlockFrames}, options);
  const uint64_t tail = response_reader.FramesRead() - 1;
  AudioWriter writer(file, output, channels, reader.SampleRate(),
                     static_cast<double>(reader.FramesPromised()) + static_cast<double>(tail));

  std::vector<float> block(kBlockFrames * channels);
  Progress progress;
  size_t read = kBlockFrames;
  for (uint64_t now = 0;
       now < reader.FramesRead() + tail + convolver.Latency() || read == kBlockFrames;
       now += kBlockFrames) {
    read = read == kBlockFrames ? reader.Read(block.data(), kBlockFrames) : 0;
    for (size_t i = read * channels; reader.Channels() < channels && i-- > 0;)
      block[i] = block[i / channels];
    std::ranges::fill(std::span(block).subspan(read * channels), 0.0F);
    if (const Status status = convolver.ProcessInterleaved(block, block))
      throw std::runtime_error(qft_status_message(status));
    const size_t first = now == 0 ? convolver.Latency() : 0;
    const auto end = static_cast<size_t>(
        std::min<uint64_t>(kBlockFrames, reader.FramesRead() + tail + convolver.Latency() - now));
    writer.Write(std::span(block).subspan(first * channels, (end - first) * channels));
    progress.Show(reader.FractionRead());
  }
  writer.Finish();
  file.Commit();
}

}  // namespace qft::cli
