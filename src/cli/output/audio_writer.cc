#include "cli/output/audio_writer.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

#include "cli/report.h"

namespace qft::cli {

namespace {

constexpr int kWavOutput = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
constexpr int kRf64Output = SF_FORMAT_RF64 | SF_FORMAT_FLOAT;
constexpr int kAiffOutput = SF_FORMAT_AIFF | SF_FORMAT_FLOAT;
constexpr int kFlacOutput = SF_FORMAT_FLAC | SF_FORMAT_PCM_24;

constexpr size_t kMostFlacChannels = 8;

// The frames that are copied at once from a WAV to its RF64.
constexpr size_t kCopiedFrames = 16384;

int SoundFormatOf(const std::string& extension) {
  if (extension == ".wav") return kWavOutput;
  if (extension == ".flac") return kFlacOutput;
  return kAiffOutput;
}

}  // namespace

void AudioWriter::Fail(const std::string& cause) const {
  throw std::runtime_error("cannot write '" + destination_.path + "': " + cause);
}

void AudioWriter::Start(size_t channels, int rate) {
  info_.channels = static_cast<int>(channels);
  info_.samplerate = rate;
  info_.format = SoundFormatOf(file_->Format());
  if (info_.format == kFlacOutput && channels > kMostFlacChannels) {
    Fail("a FLAC holds up to " + std::to_string(kMostFlacChannels) +
         " channels, and the result has " + std::to_string(channels) +
         "; write a .wav, or choose --channels");
  }
  encoder_.emplace(*file_, destination_.path, info_);
}

// A recording's length may be unknown, and not every program reads RF64. So a WAV stays plain until
// it is full, and only then are its samples copied behind a new header. Both store them alike.
void AudioWriter::MoveToRf64() {
  encoder_->Finish();
  const std::unique_ptr<OutputFile> wav =
      std::exchange(file_, std::make_unique<OutputFile>(destination_));
  info_.format = kRf64Output;
  encoder_.emplace(*file_, destination_.path, info_);
  std::vector<char> block(kCopiedFrames * static_cast<size_t>(info_.channels) * sizeof(float));
  // The samples are the last thing in the WAV.
  for (uint64_t offset = wav->Size() - float_bytes_; offset < wav->Size(); offset += block.size()) {
    block.resize(static_cast<size_t>(std::min<uint64_t>(wav->Size() - offset, block.size())));
    wav->ReadBack(offset, block.data(), block.size());
    encoder_->AppendEncoded(block);
  }
  wav->Close();
}

void AudioWriter::TrackPeak(std::span<const float> samples) {
  for (const float sample : samples) {
    if (std::abs(sample) <= peak_) continue;
    if (!std::isfinite(sample)) Fail("the result is too loud for a float; lower --gain-db");
    peak_ = std::abs(sample);
  }
}

void AudioWriter::Write(std::span<const float> samples) {
  TrackPeak(samples);
  // Finish() will refuse such a FLAC. Its advice needs the peak of the whole result.
  if (info_.format == kFlacOutput && peak_ > 1) return;
  if (float_bytes_ + samples.size_bytes() > most_plain_sound_bytes) {
    if (info_.format == kAiffOutput) Fail("an AIFF holds 4 GiB; write a .wav or a .flac");
    if (info_.format == kWavOutput) MoveToRf64();
  }
  encoder_->Encode(samples);
  float_bytes_ += samples.size_bytes();
}

void AudioWriter::Finish() {
  encoder_->Finish();
  if (peak_ > 1) {
    const long excess_db = std::lround(std::ceil(20 * std::log10(peak_)));
    const std::string advice =
        "peaks above full scale; lower --gain-db by " + std::to_string(excess_db);
    if (info_.format == kFlacOutput) Fail("the result " + advice + ", or write a .wav");
    Note("'" + destination_.path + "' " + advice + " before playing it");
  }
  file_->Commit();
}

}  // namespace qft::cli
