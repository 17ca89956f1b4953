// `qft convolve`: streams a recording through the convolver into an audio file, a block at a time.
// Silence follows the recording until the response has rung out. The convolver's latency is cut
// from the front, so that the result lines up with the recording.

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>
#include <vector>

#include "cli/commands.h"
#include "cli/impulse_response.h"
#include "cli/output/audio_writer.h"
#include "cli/report.h"

namespace qft::cli {

namespace {

// The frames of one block. A file can wait, so this is also the latency that the convolver may
// have.
constexpr size_t kConvolvedFrames = 16384;

// Four responses lead from each of two channels to each.
bool IsTrueStereo(const AudioReader<float>& reader, const ImpulseResponse& response) {
  return reader.Channels() == 2 && response.channels == 4;
}

// Fails if the recording and the response cannot be paired.
size_t ResultChannels(const AudioReader<float>& reader, const ImpulseResponse& response) {
  if (IsTrueStereo(reader, response)) return 2;
  if (reader.Channels() == response.channels || reader.Channels() == 1 || response.channels == 1)
    return std::max(reader.Channels(), response.channels);
  throw std::runtime_error(reader.Name() + " has " + std::to_string(reader.Channels()) +
                           " channels and " + response.name + " has " +
                           std::to_string(response.channels) +
                           "; they must have as many, one must be mono, or they must have 2 and 4");
}

Convolver<float> ConvolverFor(const ConvolveCommand& command, const AudioReader<float>& reader,
                              const ImpulseResponse& response) {
  const std::vector<float> taps = PlanarTaps(response, std::pow(10, command.gain_db / 20));
  const ConvolverOptions options{.response_count = response.channels,
                                 .max_latency = kConvolvedFrames};
  if (IsTrueStereo(reader, response))
    return Convolver<float>::Matrix(2, 2, taps, options, command.options);
  return Convolver<float>(ResultChannels(reader, response), taps, options, command.options);
}

// Copies each of the first `frames` samples to all the channels of its frame. It works from the
// end, so that no sample is overwritten before it is read.
void SpreadMono(std::span<float> block, size_t frames, size_t channels) {
  for (size_t i = frames * channels; i-- > 0;) block[i] = block[i / channels];
}

void ConvolveRecording(const ConvolveCommand& command, const Job& job, AudioReader<float>& reader,
                       const ImpulseResponse& response, AudioWriter& writer) {
  const size_t channels = ResultChannels(reader, response);
  Convolver<float> convolver = ConvolverFor(command, reader, response);
  // The result is the convolver's output from frame `start` up to `end`. That end moves on as long
  // as the recording does.
  const uint64_t start = convolver.Latency() + response.margin;
  const uint64_t tail = response.Taps() - 2 * response.margin - 1;
  uint64_t end = 0;
  bool recording_ended = false;
  std::vector<float> block(kConvolvedFrames * channels);
  for (uint64_t now = 0; !recording_ended || now < end; now += kConvolvedFrames) {
    const size_t frames = recording_ended ? 0 : reader.Read(block.data(), kConvolvedFrames);
    recording_ended = frames < kConvolvedFrames;
    end = start + reader.FramesRead() + tail;
    if (reader.Channels() < channels) SpreadMono(block, frames, channels);
    std::ranges::fill(std::span(block).subspan(frames * channels), 0.0F);
    detail::CheckCall(convolver.ProcessInterleaved(block, block));

    const auto index_in_block = [&](uint64_t frame) {
      return static_cast<size_t>(std::clamp(frame, now, now + kConvolvedFrames) - now) * channels;
    };
    writer.Write(std::span(block).first(index_in_block(end)).subspan(index_in_block(start)));
    job.progress(reader.FractionRead());
  }
}

void WriteConvolution(const ConvolveCommand& command, const Job& job,
                      const ImpulseResponse& response) {
  AudioWriter writer(job.output);
  AudioReader<float> reader(job.input, writer.Directory(), command.read);
  // What can be refused is refused here, before memory goes to the response and the convolver.
  writer.Start(ResultChannels(reader, response), reader.SampleRate());
  if (reader.SampleRate() == response.rate) {
    ConvolveRecording(command, job, reader, response, writer);
  } else {
    const ImpulseResponse resampled = Resampled(response, reader.SampleRate());
    Note(response.name + " is resampled from " + std::to_string(response.rate) + " Hz to the " +
         std::to_string(reader.SampleRate()) + " Hz of " + reader.Name());
    ConvolveRecording(command, job, reader, resampled, writer);
  }
  writer.Finish();
}

}  // namespace

void ConvolveCommand::Run() const {
  if (files.response == "-" && files.inputs.front() == "-")
    throw std::runtime_error("only one of the inputs can be standard input");
  const JobList list = PlanJobs(files, IsRaw(read));
  const ImpulseResponse response = ReadImpulseResponse(files.response);
  CreateOutputFolders(files, list);
  RunJobs(list, files.jobs, [&](const Job& job) { WriteConvolution(*this, job, response); });
}

}  // namespace qft::cli
