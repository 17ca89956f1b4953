// Turns one part of a file into samples.

#pragma once

#include <memory>

#include "cli/input/parts.h"

namespace qft::cli {

template <class T>
struct Block {
  int rate = 0;
  size_t channels = 0;
  std::vector<T> samples;  // interleaved, with a full scale of 1

  size_t Frames() const { return samples.size() / channels; }
};

template <class T>
class Decoder {
 public:
  explicit Decoder(Bytes bytes) : cursor(std::move(bytes)) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  // Replaces the block by the next, which has samples. False at the end.
  virtual bool Next(Block<T>& block) = 0;

  // Passes over up to that many frames, if that is quicker than decoding them. Returns how many.
  virtual uint64_t Skip(uint64_t /*frames*/) { return 0; }

  Cursor cursor;
};

template <class T>
using DecoderPtr = std::unique_ptr<Decoder<T>>;

// Samples with no header.
struct RawFormat {
  int encoding = 0;  // libsndfile's subtype and endianness; 0 for none
  size_t sample_bytes = 0;
  int rate = 0;
  size_t channels = 1;
};

// These throw a Fault if they cannot decode the bytes.
template <class T>
DecoderPtr<T> SndfileDecoder(const Part& part, const Remark& remark);
template <class T>
DecoderPtr<T> RawDecoder(const Bytes& bytes, const RawFormat& format, const Remark& remark);

// Whether libsndfile knows the bytes as one of its other formats. It is not asked, because for a
// file that it does not know, it looks for a Macintosh resource fork in other files.
bool IsRareSndfileFormat(const Bytes& bytes);

// Why FFmpeg's libraries cannot be used; empty if they can. The first call loads them.
const std::string& LackOfFfmpeg();

// For a run of MP3 frames, or else for whichever other format FFmpeg finds. Null if it is lacking,
// or finds none. Track 0 is the main one, and 1 the first.
template <class T>
DecoderPtr<T> FfmpegDecoder(const Bytes& bytes, bool mp3, size_t track, const Remark& remark);

inline constexpr const char* kIsList =
    "is a playlist or a script, and not an audio file; qft opens only the files that it is given";

}  // namespace qft::cli
