// libsndfile as an encoder into an OutputFile.
//
// The library is given callbacks and no descriptor. With a descriptor it would not report the last
// writes of a FLAC, and after a failure to open it would close the descriptor, although it is ours.

#pragma once

#include <sndfile.h>

#include <span>
#include <string>

#include "cli/output/output_file.h"
#include "cli/sound_file.h"

namespace qft::cli {

// Every failure throws. The encoder must not outlive its file, and does not commit it.
class SoundEncoder {
 public:
  // `info` has the rate, the channels and libsndfile's format. `path` is for messages.
  SoundEncoder(OutputFile& file, std::string path, SF_INFO info);
  SoundEncoder(const SoundEncoder&) = delete;
  SoundEncoder& operator=(const SoundEncoder&) = delete;
  ~SoundEncoder() = default;

  // Each takes whole frames: as interleaved samples, or as the bytes that the format stores.
  void Encode(std::span<const float> samples);
  void AppendEncoded(std::span<const char> bytes);

  // Writes what is held back, and the final header.
  void Finish();

 private:
  static SF_VIRTUAL_IO Callbacks();
  void Check(bool succeeded) const;
  [[noreturn]] void Fail(const std::string& cause) const;

  OutputFile& file_;
  std::string path_;
  sf_count_t position_ = 0;  // in the file, as libsndfile sees it
  SoundFile sound_;
};

}  // namespace qft::cli
