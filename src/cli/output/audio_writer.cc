#include "cli/output/audio_writer.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "cli/report.h"

namespace qft::cli {

namespace {

constexpr int kWav = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
constexpr int kAiff = SF_FORMAT_AIFF | SF_FORMAT_FLOAT;
constexpr int kFlac = SF_FORMAT_FLAC | SF_FORMAT_PCM_24;

// What a size of 32 bits can count, with room for the header.
constexpr uint64_t kMostPlainSamples = 0xFFFF0000 / sizeof(float);

}  // namespace

void AudioWriter::Fail(const std::string& cause) const {
  throw std::runtime_error("cannot write '" + path_ + "': " + cause);
}

SoundFile AudioWriter::Open(const OutputFile& file, int mode, SF_INFO info) const {
  std::string error;
  lseek(file.Data().Descriptor(), 0, SEEK_SET);
  SoundFile sound =
      OpenSound([&] { return sf_open_fd(file.Data().Descriptor(), mode, &info, SF_FALSE); }, error);
  if (!sound) Fail(error);
  if (mode == SFM_WRITE) sf_command(sound.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  return sound;
}

void AudioWriter::Start(size_t channels, int rate) {
  info_.channels = static_cast<int>(channels);
  info_.samplerate = rate;
  info_.format = file_->Format() == ".wav" ? kWav : file_->Format() == ".flac" ? kFlac : kAiff;
  sound_ = Open(*file_, SFM_WRITE, info_);
}

void AudioWriter::Append(std::span<const float> samples) const {
  const auto count = static_cast<sf_count_t>(samples.size());
  if (sf_write_float(sound_.get(), samples.data(), count) != count) Fail(sf_strerror(sound_.get()));
}

void AudioWriter::Close() {
  if (const int error = sf_close(sound_.release())) Fail(sf_error_number(error));
}

// A recording's length may be unknown, and not every program reads RF64. So a WAV stays plain until
// it is full.
void AudioWriter::MoveToRf64() {
  if (info_.format == kAiff) Fail("an AIFF holds 4 GiB; write a .wav or a .flac");
  Close();
  const std::unique_ptr<OutputFile> full =
      std::exchange(file_, std::make_unique<OutputFile>(path_));
  const SoundFile earlier = Open(*full, SFM_READ, {});
  info_.format = SF_FORMAT_RF64 | SF_FORMAT_FLOAT;
  sound_ = Open(*file_, SFM_WRITE, info_);
  std::vector<float> block(4096 * static_cast<size_t>(info_.channels));
  for (uint64_t left = samples_; left > 0; left -= block.size()) {
    block.resize(static_cast<size_t>(std::min<uint64_t>(left, block.size())));
    if (sf_read_float(earlier.get(), block.data(), std::ssize(block)) != std::ssize(block))
      Fail(sf_strerror(earlier.get()));
    Append(block);
  }
}

void AudioWriter::Write(std::span<const float> samples) {
  for (const float sample : samples) peak_ = std::max(peak_, std::abs(sample));
  if (info_.format == kFlac && peak_ > 1) return;  // Finish will fail, and name the peak
  if ((info_.format == kWav || info_.format == kAiff) &&
      samples_ + samples.size() > kMostPlainSamples)
    MoveToRf64();
  Append(samples);
  samples_ += samples.size();
}

void AudioWriter::Finish() {
  Close();
  if (peak_ > 1) {
    const std::string advice = "peaks above full scale; lower --gain-db by " +
                               std::to_string(std::lround(std::ceil(20 * std::log10(peak_))));
    if (info_.format == kFlac) Fail("the result " + advice + ", or write a .wav");
    Note("'" + path_ + "' " + advice + " before playing it");
  }
  file_->Commit();
}

}  // namespace qft::cli
