// The output of `qft convolve`: a WAV or AIFF of floats, or a FLAC of 24 bits. The writer watches
// the peak, which a FLAC cannot hold above full scale, and turns a WAV that outgrows 4 GiB into
// RF64.

#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "cli/output/output_file.h"
#include "cli/output/sound_encoder.h"

namespace qft::cli {

// The bytes of samples that a WAV or an AIFF can hold: what a size of 32 bits counts, less room for
// the header. It is a variable so that the tests can reach it with a small file.
inline uint64_t most_plain_sound_bytes = 0xFFFF0000;

class AudioWriter {
 public:
  // Fails at once if the output cannot be written.
  explicit AudioWriter(const Destination& destination)
      : destination_(destination), file_(std::make_unique<OutputFile>(destination)) {}

  std::filesystem::path Directory() const { return file_->Directory(); }

  // Fails if the format cannot hold such a sound.
  void Start(size_t channels, int rate);
  // Takes whole frames of interleaved samples.
  void Write(std::span<const float> samples);
  // Puts the file in its place.
  void Finish();

 private:
  void TrackPeak(std::span<const float> samples);
  void MoveToRf64();
  [[noreturn]] void Fail(const std::string& cause) const;

  Destination destination_;
  std::unique_ptr<OutputFile> file_;
  SF_INFO info_{};
  std::optional<SoundEncoder> encoder_;
  uint64_t float_bytes_ = 0;  // of the samples so far
  float peak_ = 0;
};

}  // namespace qft::cli
