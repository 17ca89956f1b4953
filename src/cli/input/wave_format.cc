#include "cli/input/wave_format.h"

#include <climits>
#include <string>

namespace qft::cli {

namespace {

// The chunk's fields, of two bytes each but for the rate. The last two are there only if it is
// extensible.
constexpr uint64_t kEncodingAt = 0;
constexpr uint64_t kChannelsAt = 2;
constexpr uint64_t kRateAt = 4;
constexpr uint64_t kFrameBytesAt = 12;
constexpr uint64_t kBitsAt = 14;
constexpr uint64_t kValidBitsAt = 18;
constexpr uint64_t kExtensibleEncodingAt = 24;

constexpr uint64_t kIntegerEncoding = 1;
constexpr uint64_t kMpegEncoding = 0x50;
constexpr uint64_t kMp3Encoding = 0x55;
constexpr uint64_t kExtensibleEncoding = 0xFFFE;

constexpr size_t kWordBytes = 4;
constexpr uint64_t kWordBits = 32;

// What the words show, whose samples leave some bits spare at one end.
struct WordEvidence {
  bool uses_top = false;     // the top bits are neither zeros nor the sign: no sample fits below
  bool uses_bottom = false;  // the bottom bits are not zeros: no sample fits above
  bool has_negative = false;
  bool has_bare_sign = false;  // zeros on top of a low sample's sign bit
  bool has_sound = false;

  void Add(uint32_t word, uint64_t sample_bits) {
    const uint32_t spare_mask = UINT32_MAX >> sample_bits;
    const uint32_t top = word >> sample_bits;
    const bool low_sign = (word >> (sample_bits - 1) & 1) != 0;
    uses_top |= top != 0 && !(top == spare_mask && low_sign);
    uses_bottom |= (word & spare_mask) != 0;
    has_negative |= top == spare_mask;
    has_bare_sign |= top == 0 && low_sign;
    has_sound |= word != 0;
  }

  // A writer of low samples fills the top with the sign or with zeros, and not with both.
  bool RulesOutLow() const { return uses_top || (has_negative && has_bare_sign); }
};

// Reads until the words rule out low samples, which in most other files is at once.
WordEvidence ExamineWords(const Bytes& words, Endian endian, uint64_t sample_bits) {
  constexpr size_t kBlockBytes = 64 << 10;
  WordEvidence evidence;
  for (uint64_t at = 0; at < words.Size() && !evidence.RulesOutLow(); at += kBlockBytes) {
    const std::string block = words.Text(at, kBlockBytes);
    for (size_t first = 0; first + kWordBytes <= block.size(); first += kWordBytes) {
      const uint64_t word = NumberIn(std::string_view(block).substr(first, kWordBytes), endian);
      evidence.Add(static_cast<uint32_t>(word), sample_bits);
    }
  }
  return evidence;
}

}  // namespace

WaveFormat::WaveFormat(const Bytes& file, uint64_t at, Endian endian) : at_(at), endian_(endian) {
  const auto field = [&](uint64_t offset) { return file.Number(at + offset, 2, endian); };
  is_extensible_ = field(kEncodingAt) == kExtensibleEncoding;
  encoding_ = field(is_extensible_ ? kExtensibleEncodingAt : kEncodingAt);
  channels_ = field(kChannelsAt);
  rate_ = file.Number(at + kRateAt, 4, endian);
  if (channels_ != 0 && field(kFrameBytesAt) % channels_ == 0)
    word_bytes_ = field(kFrameBytesAt) / channels_;
  sample_bits_ = field(is_extensible_ && field(kValidBitsAt) != 0 ? kValidBitsAt : kBitsAt);
}

bool WaveFormat::IsMpegAudio() const {
  return encoding_ == kMpegEncoding || encoding_ == kMp3Encoding;
}

void WaveFormat::StateEncodingPlainly(Part& part) const {
  part.bytes.Patch(at_ + kEncodingAt, 2, endian_, encoding_);
}

std::optional<RawFormat> WaveFormat::WideIntegers() const {
  const bool is_wide = sample_bits_ > kWordBits && sample_bits_ <= 8 * word_bytes_ &&
                       word_bytes_ <= sizeof(uint64_t);
  if (encoding_ != kIntegerEncoding || !is_wide || rate_ == 0 || rate_ > INT_MAX)
    return std::nullopt;
  return RawFormat{.sample_bytes = static_cast<size_t>(word_bytes_),
                   .rate = static_cast<int>(rate_),
                   .channels = static_cast<size_t>(channels_)};
}

void WaveFormat::Justify(Part& part, Extent samples, const Remark& remark) const {
  // With 16 bits or fewer, a frame of this size is more likely a wrong field.
  constexpr uint64_t kFewestBits = 17;
  if (encoding_ != kIntegerEncoding || word_bytes_ != kWordBytes || sample_bits_ < kFewestBits ||
      sample_bits_ >= kWordBits)
    return;
  const WordEvidence evidence =
      ExamineWords(part.bytes.Slice(samples.first, samples.end), endian_, sample_bits_);
  // Neither end is spare. These are Cool Edit's floats or packed samples, which libsndfile finds.
  if (evidence.RulesOutLow() && evidence.uses_bottom) return;
  part.bytes.Patch(at_ + kBitsAt, 2, endian_, kWordBits);
  if (evidence.RulesOutLow()) return;
  if (evidence.uses_bottom || evidence.has_bare_sign) {
    part.unused_top_bits = static_cast<int>(kWordBits - sample_bits_);
    part.libraries = {Library::kSndfile};
  } else if (evidence.has_sound && !is_extensible_) {
    remark("has samples of " + std::to_string(sample_bits_) +
           " bits that fit at either end of their 32-bit words; they are taken from the high end, "
           "so the sound may be too quiet");
  }
}

}  // namespace qft::cli
