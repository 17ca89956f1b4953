// Samples to a WAV, AIFF or FLAC file, which appears at Finish.

#pragma once

#include <span>

#include "cli/file.h"
#include "cli/sound_file.h"

namespace qft::cli {

class AudioWriter {
 public:
  explicit AudioWriter(const std::string& path)
      : path_(path), file_(std::make_unique<OutputFile>(path)) {}

  std::filesystem::path Directory() const { return file_->Directory(); }

  void Start(size_t channels, int rate);
  void Write(std::span<const float> samples);  // interleaved
  void Finish();

 private:
  SoundFile Open(const OutputFile& file, int mode, SF_INFO info) const;
  void Append(std::span<const float> samples) const;
  void Close();
  void MoveToRf64();
  [[noreturn]] void Fail(const std::string& cause) const;

  std::string path_;
  std::unique_ptr<OutputFile> file_;
  SF_INFO info_{};
  SoundFile sound_;
  uint64_t samples_ = 0;
  float peak_ = 0;
};

}  // namespace qft::cli
