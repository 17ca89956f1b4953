// Finds one link of a chain of Ogg streams (RFC 3533) by walking its pages. Decoders pass over a
// damaged or missing page without a word, so each page is checked here. The walk also sets each
// page's clock against its packets: libsndfile gives no timestamps, so a stream with a gap must go
// to FFmpeg from its start.

#include <algorithm>
#include <array>
#include <utility>

#include "cli/input/parts.h"
#include "cli/input/signatures.h"
#include "cli/input/tags.h"
#include "cli/input/timeline.h"

namespace qft::cli {

namespace {

// A CRC from 0, with no reflection.
uint32_t OggChecksum(std::string_view page) {
  constexpr uint32_t kGenerator = 0x04C11DB7;
  static constexpr auto kTable = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t byte = 0; byte < table.size(); ++byte) {
      table[byte] = byte << 24;
      for (int bit = 0; bit < 8; ++bit)
        table[byte] = table[byte] << 1 ^ (table[byte] >> 31) * kGenerator;
    }
    return table;
  }();
  uint32_t sum = 0;
  for (const char byte : page)
    sum = sum << 8 ^ kTable[sum >> 24 ^ static_cast<unsigned char>(byte)];
  return sum;
}

// A page is a header, the sizes of its segments, and those segments. A packet is a row of segments
// of the largest size and one that is shorter, and may go on in the next page.
class OggPage {
 public:
  static constexpr std::string_view kMagic{"OggS\0", 5};
  static constexpr size_t kLargestSegment = 255;

  // Throws a Fault if the page that starts the bytes is cut off or damaged.
  explicit OggPage(const Bytes& bytes) {
    const auto segments = static_cast<size_t>(bytes.Number(kSegmentCountAt, 1, Endian::kLittle));
    body_at_ = kHeaderBytes + segments;
    size_t size = body_at_;
    for (const char segment : bytes.Text(kHeaderBytes, segments))
      size += static_cast<unsigned char>(segment);
    if (size > bytes.Size()) throw Fault("is truncated: its Ogg stream ends inside a page");
    text_ = bytes.Text(0, size);
    text_.resize(size);
    const uint64_t checksum = Field(kChecksumAt, 4);
    if (OggChecksum(text_.replace(kChecksumAt, 4, 4, '\0')) != checksum)
      throw Fault("is truncated or damaged: the Ogg page at byte " +
                  std::to_string(bytes.FileOffset()) + " fails its checksum");
  }

  static bool OpensStream(const Bytes& bytes) {
    return (bytes.Number(kFlagsAt, 1, Endian::kLittle) & kOpens) != 0;
  }
  bool ClosesStream() const { return (Field(kFlagsAt, 1) & kCloses) != 0; }
  uint64_t Number() const { return Field(kNumberAt, 4); }
  // The clock, in samples, at the end of the last packet that ends here; negative if none does.
  int64_t Granule() const { return static_cast<int64_t>(Field(kGranuleAt, 8)); }
  size_t Size() const { return text_.size(); }
  std::string_view SegmentSizes() const {
    return std::string_view(text_).substr(kHeaderBytes, body_at_ - kHeaderBytes);
  }
  std::string_view Body() const { return std::string_view(text_).substr(body_at_); }

  // Shows zeros for `count` bytes of the body, and a checksum to match. The page starts `bytes`.
  void Blank(Bytes& bytes, size_t at, size_t count) const {
    std::string text = text_;
    text.replace(body_at_ + at, count, count, '\0');
    bytes.Patch(body_at_ + at, count, Endian::kLittle, 0);
    bytes.Patch(kChecksumAt, 4, Endian::kLittle, OggChecksum(text));
  }

 private:
  static constexpr size_t kFlagsAt = 5;
  static constexpr size_t kGranuleAt = 6;
  static constexpr size_t kNumberAt = 18;
  static constexpr size_t kChecksumAt = 22;
  static constexpr size_t kSegmentCountAt = 26;
  static constexpr size_t kHeaderBytes = 27;
  static constexpr uint64_t kOpens = 2;
  static constexpr uint64_t kCloses = 4;

  uint64_t Field(size_t at, size_t count) const {
    return NumberIn(std::string_view(text_).substr(at, count), Endian::kLittle);
  }

  std::string text_;  // with zeros for the checksum
  size_t body_at_;
};

constexpr int kOpusClockRate = 48000;

// The samples at 48 kHz in an Opus packet that starts with these bytes (RFC 6716, section 3.1).
uint64_t OpusSamples(std::string_view packet) {
  constexpr std::array<uint64_t, 4> kSilkSamples = {480, 960, 1920, 2880};
  constexpr size_t kFirstHybrid = 12;
  constexpr size_t kFirstCelt = 16;
  constexpr unsigned kFrameCountMask = 0x3F;
  if (packet.empty()) return 0;
  const size_t configuration = static_cast<unsigned char>(packet[0]) >> 3;
  const size_t code = static_cast<unsigned char>(packet[0]) & 3;
  uint64_t samples = kSilkSamples[configuration % 4];
  if (configuration >= kFirstHybrid) samples = uint64_t{480} << configuration % 2;
  if (configuration >= kFirstCelt) samples = uint64_t{120} << configuration % 4;
  if (code == 0) return samples;
  if (code < 3 || packet.size() < 2) return 2 * samples;
  return (static_cast<unsigned char>(packet[1]) & kFrameCountMask) * samples;
}

// Sets the clock of a Vorbis or Opus stream against the samples that its packets hold.
class OggClock {
 public:
  // `header` starts with the stream's first packet.
  explicit OggClock(const Bytes& header) : is_opus_(header.Has(0, "OpusHead")) {
    constexpr uint64_t kRateAt = 12;  // in both codecs
    constexpr uint64_t kOpusChannelFamilyAt = 18;
    constexpr uint64_t kSurroundFamily = 1;
    constexpr uint64_t kVorbisBlockSizesAt = 28;
    is_known_ = is_opus_ || header.Has(0, "\1vorbis");
    has_vorbis_order_ =
        !is_opus_ || header.Number(kOpusChannelFamilyAt, 1, Endian::kLittle) == kSurroundFamily;
    stated_rate_ = header.Number(kRateAt, 4, Endian::kLittle);
    headers_left_ = is_opus_ ? 2 : 3;
    const uint64_t log2_sizes = header.Number(kVorbisBlockSizesAt, 1, Endian::kLittle);
    short_block_ = uint64_t{1} << (log2_sizes & 0xF);
    long_block_ = uint64_t{1} << (log2_sizes >> 4);
  }

  bool KnowsCodec() const { return is_known_; }

  // Whether its channels are those of Vorbis, which Opus also uses for surround sound.
  bool HasVorbisOrder() const { return has_vorbis_order_; }

  // Whether the clock counts more samples than the packets hold.
  bool HasGap() const { return has_gap_; }

  // The rate at which libsndfile decodes Opus: the lowest of the codec's that is no less than the
  // rate which the stream was made from. 0 for another codec.
  int OpusRate() const {
    if (!is_opus_) return 0;
    for (const int rate : {8000, 12000, 16000, 24000}) {
      if (stated_rate_ <= static_cast<uint64_t>(rate)) return rate;
    }
    return kOpusClockRate;
  }

  // Whether it is Opus whose clock does not start at 0, as in a stream that was cut from another.
  bool IsOpusThatStartsLate() const { return is_opus_ && starts_late_; }

  // How long the clock runs forwards after the first page. libsndfile stops at the last page's
  // time, which is too soon if the clock was set back on the way.
  RoughLength Length() const {
    return {.seconds = Rate() > 0 ? ticks_ / Rate() : 0, .slack_seconds = kShortestGapSeconds};
  }

  void Count(const OggPage& page) {
    const uint64_t samples = Samples(page);
    if (samples == 0 || page.Granule() < 0) return;
    const auto granule = static_cast<double>(page.Granule());
    const double lead = granule - granule_ - static_cast<double>(samples);
    if (has_sound_) {
      lead_ += lead;
      if (lead_ >= kShortestGapSeconds * Rate()) has_gap_ = true;
      ticks_ += std::max(granule - granule_, 0.0);
    } else {
      starts_late_ = lead > 0;
    }
    granule_ = granule;
    has_sound_ = true;
  }

 private:
  double Rate() const { return is_opus_ ? kOpusClockRate : static_cast<double>(stated_rate_); }

  // The samples in the next Vorbis packet, which starts with these bytes. They reach from the
  // middle of the block before it to the middle of its own. Encoders use two modes, for short and
  // for long blocks, and the packet's second bit says which. Other modes would be miscounted. A
  // false gap then only gives the stream to FFmpeg, and the ledger still tells of a gap that was
  // missed.
  uint64_t VorbisSamples(std::string_view packet) {
    constexpr unsigned kIsLong = 2;
    if (packet.empty()) return 0;
    const bool is_long = (static_cast<unsigned char>(packet[0]) & kIsLong) != 0;
    const uint64_t block = is_long ? long_block_ : short_block_;
    return (std::exchange(latest_block_, block) + block) / 4;
  }

  // Of the packets that end on the page.
  uint64_t Samples(const OggPage& page) {
    uint64_t samples = 0;
    size_t at = 0;
    for (const char segment : page.SegmentSizes()) {
      const size_t size = static_cast<unsigned char>(segment);
      if (!in_packet_) {
        const std::string_view start = page.Body().substr(at, size);
        packet_samples_ = is_opus_ ? OpusSamples(start) : VorbisSamples(start);
      }
      at += size;
      in_packet_ = size == OggPage::kLargestSegment;
      if (in_packet_) continue;
      if (headers_left_ > 0) {
        --headers_left_;
      } else {
        samples += packet_samples_;
      }
    }
    return samples;
  }

  bool is_opus_;
  bool is_known_;
  bool has_vorbis_order_;
  uint64_t stated_rate_;
  int headers_left_;  // packets that hold no sound

  // The sizes of Vorbis blocks, in samples.
  uint64_t short_block_;
  uint64_t long_block_;
  uint64_t latest_block_ = 0;

  bool in_packet_ = false;
  uint64_t packet_samples_ = 0;
  bool has_sound_ = false;
  bool starts_late_ = false;
  double ticks_ = 0;    // by which the clock has gone forwards
  double granule_ = 0;  // of the latest page with sound
  double lead_ = 0;     // of the clock over the packets, in samples
  bool has_gap_ = false;
};

// What the walk through one link finds.
struct OggLink {
  uint64_t end = 0;
  size_t streams = 0;
  bool closed = false;
  bool lacks_pages = false;
  uint64_t bytes_after_end_flag = 0;
};

// A link ends where, after other pages, another stream opens, or where another file starts.
OggLink WalkLink(const Bytes& bytes, OggClock& clock, const Remark& remark) {
  OggLink link;
  bool in_first_pages = true;
  bool saw_end_flag = false;
  uint64_t next_number = 0;
  for (std::optional<uint64_t> at = 0; at;) {
    const Bytes here = bytes.Slice(*at);
    if (!here.Has(0, OggPage::kMagic)) {
      if (link.closed && StartsFile(WithoutLeadingTags(here))) break;
      at = bytes.Find(OggPage::kMagic, *at);
      continue;
    }
    const bool opens = OggPage::OpensStream(here);
    if (opens && !in_first_pages) break;
    const OggPage page(here);
    if (link.streams == 1 && !opens && page.Number() != next_number) {
      link.lacks_pages = true;
      remark("lacks pages of its Ogg stream before byte " + std::to_string(here.FileOffset()));
    }
    clock.Count(page);
    if (saw_end_flag) link.bytes_after_end_flag += page.Body().size();
    if (opens) ++link.streams;
    next_number = page.Number() + 1;
    in_first_pages = opens;
    link.closed = page.ClosesStream();
    saw_end_flag = saw_end_flag || link.closed;
    link.end = *at + page.Size();
    at = link.end;
  }
  return link;
}

// An Opus header states the encoder's delay. If the clock starts late, libsndfile takes that much
// from the end of the sound and not from its start. So the decoders are shown a header with no
// delay, and the ledger leaves it out.
void TakeOverOpusDelay(Part& part, const OggPage& first) {
  constexpr size_t kDelayAt = 10;
  constexpr size_t kDelayBytes = 2;
  if (first.Body().size() < kDelayAt + kDelayBytes) return;
  const uint64_t ticks = NumberIn(first.Body().substr(kDelayAt, kDelayBytes), Endian::kLittle);
  part.delay_frames = ticks * static_cast<uint64_t>(part.rate) / kOpusClockRate;
  first.Blank(part.bytes, kDelayAt, kDelayBytes);
}

}  // namespace

std::optional<Part> OggPart(const Bytes& bytes, const Remark& remark) {
  if (!bytes.Has(0, OggPage::kMagic)) return std::nullopt;
  const OggPage first(bytes);
  OggClock clock(bytes.Slice(first.Size() - first.Body().size()));
  const OggLink link = WalkLink(bytes, clock, remark);
  if (link.streams == 0) throw Fault("is damaged: it lacks the start of its Ogg stream");
  if (!link.closed) remark("may be truncated: its Ogg stream has no last page");

  Part part{.bytes = bytes.Slice(0, link.end),
            .rest = bytes.Slice(link.end),
            .libraries = {Library::kFfmpeg},
            .kind = "an Ogg file with more than Vorbis or Opus in it",
            .demuxer = "ogg"};
  if (link.streams > 1 || !clock.KnowsCodec()) return part;
  if (link.lacks_pages || clock.HasGap()) {
    part.libraries = {Library::kFfmpeg, Library::kSndfile};
  } else {
    part.libraries = {Library::kSndfile, Library::kFfmpeg};
  }
  part.bytes_after_end_flag = link.bytes_after_end_flag;
  part.rate = clock.OpusRate();
  part.has_vorbis_order = clock.HasVorbisOrder();
  part.length = clock.Length();
  if (clock.IsOpusThatStartsLate()) TakeOverOpusDelay(part, first);
  return part;
}

}  // namespace qft::cli
