// Where the sound lies in a file. Decoders trust a header's length, and stop after the first of
// several files that were joined. So a parser for each family of formats cuts the file into parts,
// each a plain recording with its true length, and says which libraries can decode it. The ledger
// (ledger.h) then holds those libraries to what the part holds.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/input/bytes.h"

namespace qft::cli {

// The last is no library, but our own few lines for what none of the others reads.
enum class Library { kSndfile, kFlac, kMpg123, kFfmpeg, kWideIntegers };

// Samples with no header.
struct RawFormat {
  int encoding = 0;  // libsndfile's subtype and endianness; 0 for none
  size_t sample_bytes = 0;
  int rate = 0;
  size_t channels = 1;
};

// A length that is known to within some slack, such as an encoder's delay.
struct RoughLength {
  double seconds = 0;  // 0 if it is unknown
  double slack_seconds = 0;
};

struct Part {
  Bytes bytes;
  Bytes rest;                      // what follows the part in the file
  std::vector<Library> libraries;  // in the order in which they are tried
  std::string kind = {};           // for messages, such as "an AVI file"

  // What the parser found the part to hold. Each is 0 if it is unknown.
  uint64_t sample_bytes = 0;
  uint64_t padding_bytes = 0;         // how many of those may be padding
  uint64_t bytes_after_end_flag = 0;  // of sound, after a flag that says that the stream has ended
  RoughLength length = {};

  // Whether sound that cannot be decoded is an error. Otherwise it is left out, with a note.
  bool must_be_whole = false;

  // What a decoder cannot learn from the header.
  std::optional<Bytes> samples = {};  // the samples alone, where the header cannot lead to them all
  RawFormat raw = {};
  Endian endian = Endian::kLittle;  // of wide integers
  int unused_top_bits = 0;          // of each 32-bit word, above the sample
  int rate = 0;                     // to decode at, for a codec that leaves the rate open
  uint64_t delay_frames = 0;        // at that rate, which decoders give before the sound starts
  bool has_vorbis_order = false;    // whether the centre is the second of its surround channels
  const char* demuxer = nullptr;    // FFmpeg's name for the format; null lets FFmpeg find it
};

// Each parser gives nothing unless the bytes start with its format, and throws a Fault if they are
// too damaged to read.
std::optional<Part> ChunkedPart(const Bytes& bytes, const Remark& remark);  // WAV, AIFF, CAF, AU
std::optional<Part> FlacPart(const Bytes& bytes);
std::optional<Part> OggPart(const Bytes& bytes, const Remark& remark);
std::optional<Part> VocPart(const Bytes& bytes, const Remark& remark);
std::optional<Part> SpherePart(const Bytes& bytes, const Remark& remark);
std::optional<Part> ContainerPart(const Bytes& bytes, const Remark& remark);  // MP4, video and such
std::optional<Part> RareSndfilePart(const Bytes& bytes);

// These two formats are frames that need no header before them. The first frame is looked for
// among `reach` bytes.
std::optional<Part> Mp3Part(const Bytes& bytes, uint64_t reach, const Remark& remark);
std::optional<Part> HeaderlessFlacPart(const Bytes& bytes, uint64_t reach);

// Whether MP3 frames start the bytes.
bool StartsMp3(const Bytes& bytes);

// The message for a header that promises more than there is. `unit` starts with a space.
inline std::string Shortfall(uint64_t promised, uint64_t present, const char* unit) {
  return "is truncated or damaged: its header promises " + std::to_string(promised) + unit +
         ", and it has " + std::to_string(present);
}

}  // namespace qft::cli
