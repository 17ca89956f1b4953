// Reads any format of libsndfile, and refuses the damaged files that it would read in part.

#pragma once

#include <sndfile.h>

#include <memory>
#include <optional>
#include <string>

#include "cli/file.h"

namespace qft::cli {

class AudioReader {
 public:
  // "-" is standard input. Decoders seek, so a pipe is first copied to `scratch_directory`.
  AudioReader(const std::string& path, const std::filesystem::path& scratch_directory);
  AudioReader(const AudioReader&) = delete;
  AudioReader& operator=(const AudioReader&) = delete;
  ~AudioReader() = default;

  // Interleaved samples in [-1, 1); fewer than `frames` only at the end. T is float or double.
  template <class T>
  size_t Read(T* samples, size_t frames);

  size_t Channels() const { return static_cast<size_t>(info_.channels); }
  int SampleRate() const { return info_.samplerate; }
  uint64_t FramesPromised() const {
    return static_cast<uint64_t>(info_.frames);
  }  // huge if unknown
  uint64_t FramesRead() const { return frames_read_; }
  double FractionRead() const {
    return static_cast<double>(position_) / static_cast<double>(size_);
  }

  // The quoted path, or "standard input".
  const std::string& Name() const { return name_; }

 private:
  // The length field of a WAV file that was written to a pipe, as it should have been.
  struct Repair {
    uint64_t offset;
    uint32_t value;
  };

  void CheckWavLength();
  void CheckOtherStreams() const;
  void CheckLog() const;
  sf_count_t ReadBytes(void* data, sf_count_t bytes) noexcept;
  size_t Checked(sf_count_t read, size_t wanted);
  [[noreturn]] void Fail(const std::string& cause) const;

  std::string name_;
  File file_;
  uint64_t size_;
  sf_count_t position_ = 0;
  std::optional<Repair> repair_;
  std::string read_error_;
  uint64_t frames_read_ = 0;
  SF_INFO info_{};
  std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound_{nullptr, sf_close};
};

}  // namespace qft::cli
