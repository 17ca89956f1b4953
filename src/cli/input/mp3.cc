// Finds a run of MPEG audio frames by their headers (ISO 11172-3 and 13818-3). Such a file has no
// header of its own: it is as long as frames of one format follow each other. The run ends at junk,
// at a change of format, and where the tag that an encoder puts first shows another file.

#include <algorithm>
#include <array>

#include "cli/input/parts.h"

namespace qft::cli {

namespace {

// Other bytes seldom hold this many headers, each where the one before says.
constexpr int kConvincingFrames = 6;

// The four bytes that start a frame.
class MpegHeader {
 public:
  static constexpr size_t kBytes = 4;

  MpegHeader(const Bytes& bytes, uint64_t at) : bits_(bytes.Number(at, kBytes, Endian::kBig)) {}

  bool IsValid() const {
    // Quiet samples often look like a header of layer I with a free rate, and no encoder writes
    // one.
    return Get(kSync) == kAllSync && Get(kVersion) != kNoVersion && Layer() != kNoLayer &&
           Get(kRate) != kNoRate && Get(kBitRate) != kNoBitRate && !(IsFree() && Layer() == 1);
  }

  // Whether it is valid, and agrees in version, layer, rate, channels and the kind of bit rate.
  bool IsLike(MpegHeader other) const {
    return IsValid() && Get(kVersion) == other.Get(kVersion) && Layer() == other.Layer() &&
           Get(kRate) == other.Get(kRate) && IsMono() == other.IsMono() &&
           IsFree() == other.IsFree();
  }

  // A free bit rate is not stated. All the frames then have one size, but for their padding.
  bool IsFree() const { return Get(kBitRate) == 0; }

  // The size of a valid frame whose bit rate is stated, without its padding.
  uint64_t UnpaddedBytes() const {
    return Samples() / 8 / SlotBytes() * 1000 * Kilobits() / Rate() * SlotBytes();
  }
  uint64_t PaddingBytes() const { return Get(kPadded) * SlotBytes(); }

  uint64_t Samples() const {
    if (Layer() == 1) return 384;
    return Layer() == 3 && !IsMpeg1() ? 576 : 1152;
  }

  uint64_t Rate() const {
    constexpr std::array<uint64_t, 3> kMpeg1Rates = {44100, 48000, 32000};
    if (IsMpeg1()) return kMpeg1Rates[Get(kRate)];
    return kMpeg1Rates[Get(kRate)] / (Get(kVersion) == kMpeg2 ? 2 : 4);
  }

  // Where an encoder's tag lies in its frame: after the header and the side information.
  uint64_t TagOffset() const {
    if (IsMpeg1()) return kBytes + (IsMono() ? 17 : 32);
    return kBytes + (IsMono() ? 9 : 17);
  }

 private:
  struct Field {
    int lowest_bit;
    int width;
  };
  static constexpr Field kSync{.lowest_bit = 21, .width = 11};
  static constexpr Field kVersion{.lowest_bit = 19, .width = 2};
  static constexpr Field kLayer{.lowest_bit = 17, .width = 2};
  static constexpr Field kBitRate{.lowest_bit = 12, .width = 4};
  static constexpr Field kRate{.lowest_bit = 10, .width = 2};
  static constexpr Field kPadded{.lowest_bit = 9, .width = 1};
  static constexpr Field kMode{.lowest_bit = 6, .width = 2};

  static constexpr uint64_t kAllSync = 0x7FF;
  static constexpr uint64_t kNoVersion = 1;
  static constexpr uint64_t kMpeg2 = 2;
  static constexpr uint64_t kMpeg1 = 3;
  static constexpr uint64_t kNoLayer = 4;
  static constexpr uint64_t kNoBitRate = 15;
  static constexpr uint64_t kNoRate = 3;
  static constexpr uint64_t kMonoMode = 3;

  uint64_t Get(Field field) const { return bits_ >> field.lowest_bit & ((1U << field.width) - 1); }
  uint64_t Layer() const { return 4 - Get(kLayer); }
  bool IsMpeg1() const { return Get(kVersion) == kMpeg1; }
  bool IsMono() const { return Get(kMode) == kMonoMode; }
  uint64_t SlotBytes() const { return Layer() == 1 ? 4 : 1; }

  uint64_t Kilobits() const {
    using Row = std::array<uint16_t, kNoBitRate>;
    static constexpr std::array<Row, 3> kMpeg1ByLayer = {
        Row{0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
        Row{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
        Row{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}};
    static constexpr Row kMpeg2Layer1 = {0,   32,  48,  56,  64,  80,  96, 112,
                                         128, 144, 160, 176, 192, 224, 256};
    static constexpr Row kMpeg2Others = {0,  8,  16, 24,  32,  40,  48, 56,
                                         64, 80, 96, 112, 128, 144, 160};
    if (IsMpeg1()) return kMpeg1ByLayer[Layer() - 1][Get(kBitRate)];
    return (Layer() == 1 ? kMpeg2Layer1 : kMpeg2Others)[Get(kBitRate)];
  }

  uint64_t bits_;
};

// What the frames of one run have in common.
struct MpegRun {
  MpegHeader first;
  uint64_t free_bytes = 0;  // the unpadded size of a frame, if the bit rate is free

  uint64_t FrameBytes(MpegHeader header) const {
    return (header.IsFree() ? free_bytes : header.UnpaddedBytes()) + header.PaddingBytes();
  }
};

// Fraunhofer's encoders put a tag in their first frame, which libmpg123 takes for sound.
bool IsFraunhoferTag(const Bytes& bytes, uint64_t frame) {
  constexpr uint64_t kNameAt = 36;
  return bytes.Has(frame + kNameAt, "VBRI");
}

// Other encoders' first frame may be a tag too, with the number of the frames that follow. Gives
// that number, or 0 if the tag leaves it out, or nothing if the frame is no tag.
std::optional<uint64_t> CountInTag(const Bytes& bytes, uint64_t frame, MpegHeader header) {
  constexpr uint64_t kHasCount = 1;
  const uint64_t at = frame + header.TagOffset();
  const std::string name = bytes.Text(at, 4);
  if (name != "Xing" && name != "Info") return std::nullopt;
  const uint64_t flags = bytes.Number(at + 4, 4, Endian::kBig);
  return (flags & kHasCount) != 0 ? bytes.Number(at + 8, 4, Endian::kBig) : 0;
}

// Whether enough of the run's frames follow each other from `at` on. Half as many will do where a
// run is likely: at the very start, or after a tag. There, two will do if the file ends with them.
bool IsConvincing(const Bytes& bytes, uint64_t at, const MpegRun& run) {
  constexpr uint64_t kRoomForTag = 128;
  const bool likely = at == 0 || CountInTag(bytes, at, run.first);
  const int needed = likely ? kConvincingFrames / 2 : kConvincingFrames;
  for (int count = 0; count < needed; ++count) {
    const MpegHeader header(bytes, at);
    if (!header.IsLike(run.first)) return likely && count == 2 && bytes.Size() <= at + kRoomForTag;
    at += run.FrameBytes(header);
  }
  return true;
}

// The run that starts at `at`, if one does.
std::optional<MpegRun> RunAt(const Bytes& bytes, uint64_t at) {
  // The sizes that libmpg123 allows a frame with a free bit rate.
  constexpr size_t kShortestFreeFrame = 24;
  constexpr size_t kLongestFreeFrame = 3460;
  // More headers like the first, within one frame, are a pattern in other data.
  constexpr int kMostTries = 3;
  MpegRun run{.first = MpegHeader(bytes, at)};
  if (!run.first.IsValid()) return std::nullopt;
  if (!run.first.IsFree()) return IsConvincing(bytes, at, run) ? std::optional(run) : std::nullopt;
  // The size of a free frame is the distance to the next header, which starts with the same bytes.
  const std::string text = bytes.Text(at, kLongestFreeFrame + MpegHeader::kBytes);
  const std::string_view start = std::string_view(text).substr(0, 2);
  size_t size = text.find(start, kShortestFreeFrame);
  for (int tries = 0; tries < kMostTries && size != text.npos; ++tries) {
    run.free_bytes = size - run.first.PaddingBytes();
    if (IsConvincing(bytes, at, run)) return run;
    size = text.find(start, size + 1);
  }
  return std::nullopt;
}

// Where the first run starts, among `reach` bytes.
std::optional<uint64_t> FindRun(const Bytes& bytes, uint64_t reach) {
  constexpr int kSyncInSecondByte = 0xE0;
  const std::string head = bytes.Text(0, static_cast<size_t>(reach) + 1);
  for (size_t at = head.find('\xFF'); at < reach && at + 1 < head.size();
       at = head.find('\xFF', at + 1)) {
    if ((head[at + 1] & kSyncInSecondByte) == kSyncInSecondByte && RunAt(bytes, at)) return at;
  }
  return std::nullopt;
}

// Whether the frame at `at`, whose header is like the run's, is the first of another file.
bool StartsAnotherRun(const Bytes& bytes, uint64_t at, MpegHeader header, const MpegRun& run) {
  if (CountInTag(bytes, at, header)) return true;
  if (!header.IsFree() || MpegHeader(bytes, at + run.FrameBytes(header)).IsLike(run.first))
    return false;
  const std::optional<MpegRun> other = RunAt(bytes, at);
  return other && other->free_bytes != run.free_bytes;
}

}  // namespace

bool StartsMp3(const Bytes& bytes) { return RunAt(bytes, 0).has_value(); }

std::optional<Part> Mp3Part(const Bytes& bytes, uint64_t reach, const Remark& remark) {
  const std::optional<uint64_t> start = FindRun(bytes, reach);
  if (!start) return std::nullopt;
  const MpegRun run = *RunAt(bytes, *start);
  if (*start > 0 && MpegHeader(bytes, 0).IsLike(run.first))
    remark("is damaged: " + std::to_string(*start) + " bytes of its MP3 frames are left out");

  const std::optional<uint64_t> tag = CountInTag(bytes, *start, run.first);
  const uint64_t promised = tag.value_or(0);
  uint64_t end = *start + run.FrameBytes(run.first);
  const uint64_t sound_at = IsFraunhoferTag(bytes, *start) ? end : *start;
  uint64_t frames = tag || sound_at == end ? 0 : 1;
  bool cut = false;
  for (; promised == 0 || frames < promised; ++frames) {
    const MpegHeader header(bytes, end);
    if (!header.IsLike(run.first) || StartsAnotherRun(bytes, end, header, run)) break;
    cut = end + run.FrameBytes(header) > bytes.Size();
    if (cut) break;
    end += run.FrameBytes(header);
  }
  if (frames < promised) {
    remark(Shortfall(promised, frames, " MP3 frames") + " in a row");
  } else if (cut) {
    remark("is truncated: its last MP3 frame is cut off, and is left out");
  }

  // A tag states the encoder's delay and its padding in 12 bits each, and decoders leave both out.
  const double trimmed_samples = tag ? 2 * 4096 : 1;
  const auto rate = static_cast<double>(run.first.Rate());
  return Part{.bytes = bytes.Slice(sound_at, end),
              .rest = cut ? bytes.Nothing() : bytes.Slice(end),
              .libraries = {Library::kMpg123, Library::kFfmpeg},
              .length = {.seconds = static_cast<double>(frames * run.first.Samples()) / rate,
                         .slack_seconds = trimmed_samples / rate},
              .demuxer = "mp3"};
}

}  // namespace qft::cli
