// A decoder turns one part of a file into blocks of samples, through one library. It reports what
// it used and what it met, and judges nothing: that is the ledger's job (ledger.h).

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/input/parts.h"

namespace qft::cli {

template <class T>
struct Block {
  int rate = 0;
  size_t channels = 0;
  std::vector<T> samples;  // interleaved, with a full scale of 1

  // When the first frame is due by the file's clock, in seconds from the start of the part. Empty
  // if the file does not say.
  std::optional<double> timestamp;

  size_t Frames() const { return samples.size() / channels; }
  double Seconds() const { return static_cast<double>(Frames()) / rate; }
};

// A decoder's report at its end.
struct Tally {
  // The bytes of sound that it did not get to. Empty if its library does not tell.
  std::optional<uint64_t> unused_bytes = {};
  bool unused_is_part_of_a_frame = false;  // they are fewer than a sample of each channel takes

  // What follows the part, in a format whose end is found only by decoding.
  std::optional<Bytes> rest = {};

  // The length that the file states: exactly, roughly, or not at all.
  uint64_t stated_frames = 0;
  RoughLength stated_length = {};

  // What it met and passed over.
  std::string damage = {};  // the first, in the library's words
  size_t lost_packets = 0;
  double first_loss_seconds = 0;
};

template <class T>
class Decoder {
 public:
  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  // Replaces the block by the next, which has samples. False at the end. Throws a Fault if the
  // library cannot go on.
  virtual bool Next(Block<T>& block) = 0;

  // Passes over up to that many frames, if that is quicker than decoding them. Returns how many.
  virtual uint64_t Skip(uint64_t /*frames*/) { return 0; }

  // To be called once Next has returned false.
  virtual Tally Report() const = 0;

  // About how far into the file it has read.
  virtual uint64_t FileOffset() const = 0;
};

template <class T>
using DecoderPtr = std::unique_ptr<Decoder<T>>;

// Each of these throws a Fault if its library cannot open the part.
template <class T>
DecoderPtr<T> SndfileDecoder(const Part& part);
template <class T>
DecoderPtr<T> FlacDecoder(const Part& part);
template <class T>
DecoderPtr<T> Mpg123Decoder(const Part& part);
template <class T>
DecoderPtr<T> WideIntegerDecoder(const Part& part);

// Track 0 is the main sound track, and 1 the first. Call it only if LackOfFfmpeg is empty.
template <class T>
DecoderPtr<T> FfmpegDecoder(const Part& part, size_t track, const Remark& remark);

// Why FFmpeg's libraries cannot be used; empty if they can. The first call loads them.
const std::string& LackOfFfmpeg();

// Whether FFmpeg is there, and knows the bytes as a format that holds its own sound. Throws a Fault
// if it knows them as a playlist.
bool FfmpegKnows(const Bytes& bytes);

inline constexpr const char* kIsList =
    "is a playlist or a script, and not an audio file; qft opens only the files that it is given";

}  // namespace qft::cli
