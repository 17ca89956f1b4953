// Finds the end of a file in a format that only FFmpeg reads. FFmpeg stops without a word where
// most of these are cut off, or where a second file is joined on, or else decodes the second with
// the first one's settings. So the size that the format states is set against the file's. The
// formats' names also let a build without FFmpeg say what it cannot read.

#include <algorithm>
#include <array>
#include <bit>

#include "cli/input/decoder.h"
#include "cli/input/parts.h"
#include "cli/input/signatures.h"
#include "cli/input/tags.h"

namespace qft::cli {

namespace {

// Each of the functions below gives the size that a file states, or nothing if it states none.
using StatedSize = std::optional<uint64_t>;

// No file is larger, and sums of such sizes do not overflow.
constexpr uint64_t kLargestSize = uint64_t{1} << 62;

// An MP4 is a row of boxes, each with its size and its name. The first is named ftyp.
StatedSize Mp4Size(const Bytes& bytes) {
  constexpr uint64_t kHeaderBytes = 8;
  constexpr uint64_t kToTheEnd = 0;
  constexpr uint64_t kLongSizeFollows = 1;
  const auto is_printable = [](char c) { return c >= ' ' && c <= '~'; };
  uint64_t at = 0;
  while (at + kHeaderBytes <= bytes.Size()) {
    const std::string name = bytes.Text(at + 4, 4);
    if (!std::ranges::all_of(name, is_printable)) break;
    const Bytes rest = bytes.Slice(at);
    if (at > 0 && (StartsFile(rest) || WithoutLeadingTags(rest).Size() < rest.Size())) break;
    uint64_t size = bytes.Number(at, 4, Endian::kBig);
    if (size == kToTheEnd) return std::nullopt;
    if (size == kLongSizeFollows) size = bytes.Number(at + kHeaderBytes, 8, Endian::kBig);
    if (size < kHeaderBytes || size > kLargestSize) break;
    at += size;
  }
  return at;
}

constexpr std::string_view kMatroskaHeaderName = "\x1A\x45\xDF\xA3";
constexpr std::string_view kMatroskaSegmentName = "\x18\x53\x80\x67";

// A Matroska file is two elements, a header and a segment. Each has a name of four bytes and a
// size, whose leading zeros tell how many more bytes it has. A size of all ones is unknown.
StatedSize MatroskaSize(const Bytes& bytes) {
  uint64_t at = 0;
  for (const std::string_view name : {kMatroskaHeaderName, kMatroskaSegmentName}) {
    if (!bytes.Has(at, name)) return std::nullopt;
    at += name.size();
    const auto first_byte = static_cast<uint8_t>(bytes.Number(at, 1, Endian::kBig));
    if (first_byte == 0) return std::nullopt;
    const auto size_bytes = static_cast<size_t>(std::countl_zero(first_byte)) + 1;
    const uint64_t all_ones = (uint64_t{1} << 7 * size_bytes) - 1;
    const uint64_t size = bytes.Number(at, size_bytes, Endian::kBig) & all_ones;
    if (size == all_ones) return std::nullopt;
    at += size_bytes + size;
  }
  return at;
}

// An AVI is one RIFF chunk, and one more for each gigabyte.
StatedSize AviSize(const Bytes& bytes) {
  uint64_t at = 0;
  do {
    const uint64_t size = bytes.Number(at + 4, 4, Endian::kLittle);
    if (size == 0 || size == UINT32_MAX) return std::nullopt;
    at += 8 + size;
  } while (StartsWith(bytes.Slice(at), "RIFF????AVIX"));
  return at;
}

// A Windows Media file is a header object and a data object, each with a GUID and its size. An
// index may follow, which is not counted.
StatedSize AsfSize(const Bytes& bytes) {
  constexpr uint64_t kSizeAt = 16;
  const uint64_t header = bytes.Number(kSizeAt, 8, Endian::kLittle);
  if (header > kLargestSize) return std::nullopt;
  const uint64_t data = bytes.Number(header + kSizeAt, 8, Endian::kLittle);
  return data > kLargestSize ? std::nullopt : StatedSize(header + data);
}

// A WavPack file is a row of blocks, each with the number of its first sample. The first block also
// has the length of the file.
StatedSize WavPackSize(const Bytes& bytes) {
  constexpr uint64_t kFileLengthAt = 12;
  constexpr uint64_t kFirstSampleAt = 16;
  constexpr uint64_t kSampleCountAt = 20;
  constexpr uint64_t kFlagsAt = 24;
  constexpr uint64_t kHasFirstChannel = 0x800;
  uint64_t at = 0;
  bool has_sound = false;
  while (bytes.Has(at, "wvpk")) {
    const auto field = [&](uint64_t offset) {
      return bytes.Number(at + offset, 4, Endian::kLittle);
    };
    const bool is_sound = field(kSampleCountAt) != 0;
    const bool starts_file = is_sound && field(kFileLengthAt) != 0 && field(kFirstSampleAt) == 0 &&
                             (field(kFlagsAt) & kHasFirstChannel) != 0;
    if (starts_file && has_sound) break;
    has_sound = has_sound || is_sound;
    at += 8 + field(4);
  }
  return at;
}

StatedSize DffSize(const Bytes& bytes) {
  constexpr uint64_t kHeaderBytes = 12;
  return kHeaderBytes + std::min(bytes.Number(4, 8, Endian::kBig), kLargestSize);
}

StatedSize DsfSize(const Bytes& bytes) {
  constexpr uint64_t kSizeAt = 12;
  return bytes.Number(kSizeAt, 8, Endian::kLittle);
}

// The two kinds of MPEG stream state no size, but their packets do. For them the size is where the
// last packet ends, and a look at this many bytes from the end finds that.
constexpr size_t kMpegTailBytes = 128 << 10;

// A transport stream's packets have 188 bytes, of which the first is a G. Blu-ray and camcorders
// put four more before each, and some receivers sixteen after.
StatedSize TransportStreamSize(const Bytes& bytes) {
  struct Layout {
    size_t packet_bytes;
    size_t sync_at;
  };
  constexpr std::array kLayouts = {Layout{.packet_bytes = 188, .sync_at = 0},
                                   Layout{.packet_bytes = 192, .sync_at = 4},
                                   Layout{.packet_bytes = 204, .sync_at = 0}};
  constexpr size_t kConvincingPackets = 5;
  const uint64_t tail_at = bytes.Size() - std::min<uint64_t>(bytes.Size(), kMpegTailBytes);
  const std::string tail = bytes.Text(tail_at, kMpegTailBytes);
  for (size_t sync = tail.size(); sync-- > 0;) {
    for (const auto [packet_bytes, sync_at] : kLayouts) {
      size_t count = 0;
      while (count < kConvincingPackets && count * packet_bytes <= sync &&
             tail[sync - count * packet_bytes] == 'G')
        ++count;
      if (count < kConvincingPackets) continue;
      // Some other byte may be a G in each packet too, so a whole last packet is preferred.
      const size_t whole_sync = tail.size() - packet_bytes + sync_at;
      if (tail[whole_sync] == 'G' && tail[whole_sync - packet_bytes] == 'G') return bytes.Size();
      return tail_at + sync - sync_at + packet_bytes;
    }
  }
  return std::nullopt;
}

// A program stream is a row of packs. Each is a header, and packets that state their sizes.
constexpr std::string_view kPackStart{"\0\0\1\xBA", 4};

StatedSize ProgramStreamSize(const Bytes& bytes) {
  constexpr std::string_view kStartCode = kPackStart.substr(0, 3);
  constexpr uint64_t kLowestPacketCode = 0xBB;
  constexpr uint64_t kPacketHeaderBytes = 6;
  constexpr uint64_t kMpeg1PackHeaderBytes = 12;
  constexpr uint64_t kMpeg2PackHeaderBytes = 14;  // and as many more as its last three bits say
  const uint64_t tail_at = bytes.Size() - std::min<uint64_t>(bytes.Size(), kMpegTailBytes);
  const size_t last_pack = bytes.Text(tail_at, kMpegTailBytes).rfind(kPackStart);
  if (last_pack == std::string::npos) return std::nullopt;
  uint64_t at = tail_at + last_pack;
  const auto byte = [&](uint64_t offset) { return bytes.Number(at + offset, 1, Endian::kBig); };
  const bool is_mpeg2 = byte(4) >> 6 == 1;
  at += is_mpeg2 ? kMpeg2PackHeaderBytes + (byte(kMpeg2PackHeaderBytes - 1) & 7)
                 : kMpeg1PackHeaderBytes;
  while (bytes.Has(at, kStartCode) && byte(3) >= kLowestPacketCode)
    at += kPacketHeaderBytes + bytes.Number(at + 4, 2, Endian::kBig);
  const std::string leftover = bytes.Text(at, kPackStart.size());
  const bool cut_in_start_code = !leftover.empty() && kStartCode.starts_with(leftover);
  return cut_in_start_code ? at + kPacketHeaderBytes : at;
}

// What a format's signature is good for.
enum class Signature {
  kHint,    // it is so short that other data may start with it
  kProof,   // it shows the format
  kHeader,  // it also shows where a second file starts, which FFmpeg would not read on into
};

struct FfmpegFormat {
  std::string_view start;
  Signature use;
  const char* kind;
  StatedSize (*stated_size)(const Bytes&) = nullptr;
  bool stops_at_stated_size = false;  // whether FFmpeg reads no further, and does not say so
};

constexpr const char* kMatroskaKind = "a WebM or Matroska file";
constexpr const char* kTransportKind = "an MPEG transport stream";

constexpr auto kFfmpegFormats = std::to_array<FfmpegFormat>({
    {.start = signature::kMp4,
     .use = Signature::kHeader,
     .kind = "an MP4, M4A or MOV file",
     .stated_size = Mp4Size,
     .stops_at_stated_size = true},
    {.start = signature::kMatroska,
     .use = Signature::kHeader,
     .kind = kMatroskaKind,
     .stated_size = MatroskaSize},
    {.start = signature::kMatroskaWithLongSize,
     .use = Signature::kHeader,
     .kind = kMatroskaKind,
     .stated_size = MatroskaSize},
    {.start = kMatroskaHeaderName,
     .use = Signature::kProof,
     .kind = kMatroskaKind,
     .stated_size = MatroskaSize},
    {.start = signature::kAvi,
     .use = Signature::kHeader,
     .kind = "an AVI file",
     .stated_size = AviSize},
    {.start = signature::kFlv, .use = Signature::kHeader, .kind = "a Flash video"},
    {.start = signature::kAsf,
     .use = Signature::kHeader,
     .kind = "a Windows Media file",
     .stated_size = AsfSize},
    {.start = signature::kWavPack,
     .use = Signature::kProof,
     .kind = "a WavPack file",
     .stated_size = WavPackSize},
    {.start = signature::kDff,
     .use = Signature::kHeader,
     .kind = "a DSD file",
     .stated_size = DffSize,
     .stops_at_stated_size = true},
    {.start = signature::kDsf,
     .use = Signature::kHeader,
     .kind = "a DSD file",
     .stated_size = DsfSize},
    {.start = kPackStart,
     .use = Signature::kProof,
     .kind = "an MPEG video",
     .stated_size = ProgramStreamSize},
    {.start = "G@",
     .use = Signature::kHint,
     .kind = kTransportKind,
     .stated_size = TransportStreamSize},
    {.start = "????G@",
     .use = Signature::kHint,
     .kind = kTransportKind,
     .stated_size = TransportStreamSize},
    {.start = "\xFF\xF1", .use = Signature::kHint, .kind = "an AAC stream"},
    {.start = "\xFF\xF9", .use = Signature::kHint, .kind = "an AAC stream"},
    {.start = "\x0B\x77", .use = Signature::kHint, .kind = "an AC-3 stream"},
    {.start = "#!AMR", .use = Signature::kProof, .kind = "an AMR file"},
    {.start = "tBaK", .use = Signature::kProof, .kind = "a TAK file"},
    {.start = "TTA1", .use = Signature::kProof, .kind = "a TTA file"},
    {.start = "MAC ", .use = Signature::kHint, .kind = "a Monkey's Audio file"},
});

// Null if none starts the bytes.
const FfmpegFormat* FindFfmpegFormat(const Bytes& bytes) {
  for (const FfmpegFormat& format : kFfmpegFormats) {
    if (!StartsWith(bytes, format.start)) continue;
    if (format.use != Signature::kHint || !LackOfFfmpeg().empty() || FfmpegKnows(bytes))
      return &format;
  }
  return nullptr;
}

}  // namespace

std::optional<Part> ContainerPart(const Bytes& bytes, const Remark& remark) {
  const FfmpegFormat* const format = FindFfmpegFormat(bytes);
  if (format == nullptr) return std::nullopt;
  const auto part = [&](const Bytes& file, uint64_t end) {
    return Part{.bytes = file,
                .rest = bytes.Slice(end),
                .libraries = {Library::kFfmpeg},
                .kind = format->kind};
  };

  StatedSize stated;
  if (format->stated_size != nullptr) stated = format->stated_size(WithoutTrailingTags(bytes));
  if (stated == uint64_t{0}) stated.reset();
  if (stated && *stated <= bytes.Size() && FollowsFile(bytes.Slice(*stated)))
    return part(bytes.Slice(0, *stated), *stated);

  const uint64_t end = format->use == Signature::kHeader
                           ? NextSignature(bytes, 1, std::array{format->start})
                           : bytes.Size();
  if (stated && *stated > end) remark(Shortfall(*stated, end, " bytes"));
  if (stated && *stated < end && format->stops_at_stated_size)
    remark("ends in " + std::to_string(end - *stated) +
           " bytes that are not of its format; any sound in them may be left out");
  return part(WithoutTrailingTags(bytes.Slice(0, end)), end);
}

}  // namespace qft::cli
