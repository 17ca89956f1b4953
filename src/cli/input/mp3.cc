// A run of MPEG audio frames, found by their headers (ISO 11172-3 and 13818-3).

#include "cli/input/parts.h"

namespace qft::cli {

namespace {

// Other bytes seldom hold this many headers, each where the one before says.
constexpr int kConvincingFrames = 6;

class MpegFrame {
 public:
  MpegFrame(const Bytes& bytes, uint64_t at) : header_(bytes.Number(at, 4, Endian::kBig)) {}

  // 0 if it is no frame, or one with a free bit rate.
  uint64_t Size() const {
    constexpr uint16_t kKilobits[5][16] = {
        {0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
        {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
        {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
        {0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
        {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}};
    constexpr uint64_t kRates[] = {44100, 48000, 32000};
    if (Bits(21, 11) != 0x7FF || Bits(19, 2) == 1 || Layer() == 4 || Bits(10, 2) == 3) return 0;
    const uint64_t kilobits = kKilobits[IsMpeg1()      ? Layer() - 1
                                        : Layer() == 1 ? 3
                                                       : 4][Bits(12, 4)];
    const uint64_t rate = kRates[Bits(10, 2)] >> (IsMpeg1() ? 0 : Bits(19, 2) == 2 ? 1 : 2);
    const uint64_t slot = Layer() == 1 ? 4 : 1;
    return kilobits == 0 ? 0 : (Samples() / 8 / slot * 1000 * kilobits / rate + Bits(9, 1)) * slot;
  }

  uint64_t Samples() const { return Layer() == 1 ? 384 : Layer() == 3 && !IsMpeg1() ? 576 : 1152; }

  // In version, layer, rate and channels.
  bool IsLike(MpegFrame other) const {
    return Size() != 0 && ((header_ ^ other.header_) & 0x1E0C00) == 0 && IsMono() == other.IsMono();
  }

  // After the header and the side information.
  uint64_t TagOffset() const {
    return 4 + (IsMpeg1() ? (IsMono() ? 17 : 32) : (IsMono() ? 9 : 17));
  }

 private:
  uint64_t Bits(int lowest, int count) const { return header_ >> lowest & ((1U << count) - 1); }
  uint64_t Layer() const { return 4 - Bits(17, 2); }
  bool IsMpeg1() const { return Bits(19, 2) == 3; }
  bool IsMono() const { return Bits(6, 2) == 3; }

  uint64_t header_;
};

// An encoder's first frame may be a tag, with the number of those that follow; 0 if it leaves that
// out.
std::optional<uint64_t> CountInTag(const Bytes& bytes, uint64_t frame) {
  const uint64_t at = frame + MpegFrame(bytes, frame).TagOffset();
  const std::string name = bytes.Text(at, 4);
  if (name != "Xing" && name != "Info") return std::nullopt;
  return (bytes.Number(at + 4, 4, Endian::kBig) & 1) != 0 ? bytes.Number(at + 8, 4, Endian::kBig)
                                                          : 0;
}

// Fewer frames will do at the very start, or after a tag.
bool StartsRun(const Bytes& bytes, uint64_t at) {
  const MpegFrame first(bytes, at);
  const bool likely = at == 0 || (first.Size() != 0 && CountInTag(bytes, at));
  for (int count = 0; count < (likely ? kConvincingFrames / 2 : kConvincingFrames); ++count) {
    const MpegFrame frame(bytes, at);
    if (!frame.IsLike(first)) return likely && count == 2 && bytes.Size() <= at + 128;
    at += frame.Size();
  }
  return true;
}

std::optional<uint64_t> FindRun(const Bytes& bytes, uint64_t reach) {
  const std::string head = bytes.Text(0, static_cast<size_t>(reach) + 1);
  for (size_t at = head.find('\xFF'); at < reach && at + 1 < head.size();
       at = head.find('\xFF', at + 1)) {
    if ((head[at + 1] & 0xE0) == 0xE0 && StartsRun(bytes, at)) return at;
  }
  return std::nullopt;
}

}  // namespace

bool StartsMp3(const Bytes& bytes) { return StartsRun(bytes, 0); }

std::optional<Part> Mp3Part(const Bytes& bytes, uint64_t reach, const Remark& remark) {
  const std::optional<uint64_t> start = FindRun(bytes, reach);
  if (!start) return std::nullopt;
  const MpegFrame first(bytes, *start);
  if (*start > 0 && MpegFrame(bytes, 0).IsLike(first))
    remark("is damaged: " + std::to_string(*start) + " bytes of its MP3 frames are left out");
  const std::optional<uint64_t> tag = CountInTag(bytes, *start);
  const uint64_t promised = tag.value_or(0);
  uint64_t frames = tag ? 0 : 1;
  uint64_t end = *start + first.Size();
  for (; frames != promised || promised == 0; ++frames) {
    const MpegFrame frame(bytes, end);
    if (!frame.IsLike(first) || end + frame.Size() > bytes.Size() || CountInTag(bytes, end)) break;
    end += frame.Size();
  }
  const bool cut = end + MpegFrame(bytes, end).Size() > bytes.Size();
  if (frames < promised) {
    remark(Shortfall(promised, frames, " MP3 frames") + " in a row");
  } else if (cut) {
    remark("is truncated: its last MP3 frame is cut off, and is left out");
  }
  // libsndfile would guess a length from the first frame, and stop there.
  return Part{.bytes = bytes.Slice(*start, end),
              .rest = bytes.Slice(cut ? bytes.Size() : end),
              .library = promised != 0 && frames == promised ? Part::Library::kSndfile
                                                             : Part::Library::kEither,
              .frames = promised != 0 ? 0 : frames * first.Samples()};
}

}  // namespace qft::cli
