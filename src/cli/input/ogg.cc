// The ends of FLAC and Ogg streams.

#include <array>

#include "cli/input/parts.h"

namespace qft::cli {

namespace {

// Of RFC 3533: the generator 0x04C11DB7, from 0, with no reflection.
uint32_t OggChecksum(std::string_view page) {
  static constexpr auto kTable = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t byte = 0; byte < table.size(); ++byte) {
      table[byte] = byte << 24;
      for (int bit = 0; bit < 8; ++bit)
        table[byte] = table[byte] << 1 ^ (table[byte] >> 31) * 0x04C11DB7;
    }
    return table;
  }();
  uint32_t sum = 0;
  for (const char byte : page)
    sum = sum << 8 ^ kTable[sum >> 24 ^ static_cast<unsigned char>(byte)];
  return sum;
}

// A decoder passes over a damaged page without a word.
void RequireIntact(const Bytes& page) {
  constexpr size_t kSumAt = 22;
  std::string text = page.Text(0, static_cast<size_t>(page.Size()));
  if (OggChecksum(text.replace(kSumAt, 4, 4, '\0')) != page.Number(kSumAt, 4, Endian::kLittle))
    throw Fault("is truncated or damaged: the Ogg page at byte " +
                std::to_string(page.FileOffset()) + " fails its checksum");
}

struct OggPage {
  static constexpr std::string_view kMagic{"OggS\0", 5};
  static constexpr size_t kHeaderBytes = 27;

  OggPage(const Bytes& bytes, uint64_t at) {
    std::string header = bytes.Text(at, kHeaderBytes + 255);
    header.resize(kHeaderBytes + 255);
    const auto segments = static_cast<unsigned char>(header[kHeaderBytes - 1]);
    is_page = header.starts_with(kMagic);
    opens = (header[5] & 2) != 0;
    closes = (header[5] & 4) != 0;
    end = body = at + kHeaderBytes + segments;
    for (const char size : header.substr(kHeaderBytes, segments))
      end += static_cast<unsigned char>(size);
  }

  bool is_page, opens, closes;  // a logical stream
  uint64_t body, end;
};

}  // namespace

// The count of samples is hidden from the decoder, which would stop there, and is checked
// afterwards.
std::optional<Part> FlacPart(const Bytes& bytes) {
  if (!bytes.Has(0, "fLaC")) return std::nullopt;
  const uint64_t end = NextFile(bytes, 1);
  Part part{WithoutTrailingTags(bytes.Slice(0, end)), bytes.Slice(end)};
  constexpr uint64_t kCountAt = 21;
  constexpr uint64_t kCountMask = (uint64_t{1} << 36) - 1;
  const uint64_t field = bytes.Number(kCountAt, 5, Endian::kBig);
  part.frames = field & kCountMask;
  part.bytes.Patch(kCountAt, 5, Endian::kBig, field & ~kCountMask);
  return part;
}

// One link of a chain: it ends where, after other pages, another stream opens.
std::optional<Part> OggPart(const Bytes& bytes, const Remark& remark) {
  const OggPage first(bytes, 0);
  if (!first.is_page) return std::nullopt;
  size_t streams = 0;
  bool in_headers = true;
  bool closed = false;
  uint64_t end = 0;
  uint64_t next_number = 0;
  for (std::optional<uint64_t> at = 0; at;) {
    const OggPage page(bytes, *at);
    if (!page.is_page) {
      if (closed && StartsFile(WithoutLeadingTags(bytes.Slice(*at)))) break;
      at = bytes.Find(OggPage::kMagic, *at);
      continue;
    }
    if (page.opens && !in_headers) break;
    if (page.end > bytes.Size()) throw Fault("is truncated: its Ogg stream ends inside a page");
    RequireIntact(bytes.Slice(*at, page.end));
    const uint64_t number = bytes.Number(*at + 18, 4, Endian::kLittle);
    if (streams == 1 && !page.opens && number != next_number)
      remark("lacks pages of its Ogg stream before byte " +
             std::to_string(bytes.FileOffset() + *at));
    next_number = number + 1;
    in_headers = page.opens;
    streams += page.opens ? 1 : 0;
    closed = page.closes;
    at = end = page.end;
  }
  if (streams == 0) throw Fault("is damaged: it lacks the start of its Ogg stream");
  if (!closed) remark("may be truncated: its Ogg stream has no last page");
  const bool plain =
      streams == 1 && (bytes.Has(first.body, "\1vorbis") || bytes.Has(first.body, "OpusHead"));
  return Part{bytes.Slice(0, end), bytes.Slice(end),
              plain ? Part::Library::kSndfile : Part::Library::kFfmpeg};
}

}  // namespace qft::cli
