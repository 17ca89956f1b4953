// Where the sound lies in a file. Decoders trust a header's length and stop after the first of
// several files that were joined, so each is handed one part, with its true length.

#pragma once

#include <functional>

#include "cli/input/bytes.h"

namespace qft::cli {

// Takes a text that follows the recording's name.
using Remark = std::function<void(const std::string&)>;

struct Part {
  enum class Library { kSndfile, kFfmpeg, kEither };  // either reads an MP3, and FFmpeg all of it

  Bytes bytes;
  Bytes rest;  // of the file
  Library library = Library::kSndfile;
  std::optional<Bytes> samples = {};  // if they are more than the header can count
  uint64_t frames = 0;                // that must come out, if that is known
};

// Each gives nothing unless the bytes start with its format, and throws a Fault if that is damaged.
std::optional<Part> ChunkedPart(const Bytes& bytes, const Remark& remark);  // WAV, AIFF, CAF, AU
std::optional<Part> FlacPart(const Bytes& bytes);
std::optional<Part> OggPart(const Bytes& bytes, const Remark& remark);
// It looks for the first frame among that many bytes.
std::optional<Part> Mp3Part(const Bytes& bytes, uint64_t reach, const Remark& remark);

// Whether MP3 frames start the bytes.
bool StartsMp3(const Bytes& bytes);

// Where a WAV, AIFF, CAF, AU, FLAC or Ogg file next starts, from `first` on; if none does, the end.
uint64_t NextFile(const Bytes& bytes, uint64_t first);
bool StartsFile(const Bytes& bytes);  // one of those, or an MP3

// ID3, APE and Lyrics3 tags, which taggers put around any format.
Bytes WithoutLeadingTags(Bytes bytes);
Bytes WithoutTrailingTags(Bytes bytes);

// How far back from the end a tag or a chunk is looked for. It holds a cover picture.
inline constexpr size_t kLongestTrailer = 8 << 20;

inline std::string Shortfall(uint64_t promised, uint64_t present, const char* unit) {
  return "is truncated or damaged: its header promises " + std::to_string(promised) + unit +
         ", and it has " + std::to_string(present);
}

}  // namespace qft::cli
