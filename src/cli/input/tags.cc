#include "cli/input/tags.h"

#include <algorithm>
#include <charconv>

#include "cli/input/signatures.h"

namespace qft::cli {

namespace {

constexpr uint64_t kId3v1Bytes = 128;
constexpr uint64_t kTagPlusBytes = 227;  // an extension that comes before an ID3v1 tag
constexpr size_t kId3v2HeaderBytes = 10;

// An APE tag ends in a footer, and may start with a header of the same layout.
constexpr std::string_view kApeMagic = "APETAGEX";
constexpr uint64_t kApeFooterBytes = 32;
constexpr uint64_t kApeSizeAt = 12;  // the size counts the footer, and not the header
constexpr uint64_t kApeFlagsAt = 20;
constexpr uint64_t kApeHasHeader = uint64_t{1} << 31;

// A Lyrics3 tag ends in the size of what comes before, as decimal digits, and this.
constexpr std::string_view kLyricsMagic = "LYRICS200";
constexpr size_t kLyricsDigits = 6;

// More zeros than this stand for sound that was never written, as in an unfinished download.
constexpr size_t kLongestPadding = 4 << 20;

// The size of the ID3v2 tag that has this header; 0 if it is no such header.
uint64_t Id3v2Bytes(std::string_view header) {
  constexpr int kHasFooter = 0x10;
  constexpr int kTopBit = 0x80;  // is clear in each digit of the size
  if (header.size() < kId3v2HeaderBytes || !header.starts_with("ID3")) return 0;
  const char version = header[3];
  const char flags = header[5];
  if (version < 2 || version > 4) return 0;
  uint64_t size = 0;
  for (const char digit : header.substr(6, 4)) {
    if ((digit & kTopBit) != 0) return 0;
    size = size << 7 | static_cast<unsigned char>(digit);
  }
  const uint64_t footer_bytes = (flags & kHasFooter) != 0 ? kId3v2HeaderBytes : 0;
  return kId3v2HeaderBytes + size + footer_bytes;
}

uint64_t LeadingTagBytes(const Bytes& bytes) {
  if (bytes.Has(0, "TAG+") && bytes.Has(kTagPlusBytes, "TAG")) return kTagPlusBytes;
  if (bytes.Has(0, "TAG")) return kId3v1Bytes;
  if (bytes.Has(0, kApeMagic))
    return kApeFooterBytes + bytes.Number(kApeSizeAt, 4, Endian::kLittle);
  const uint64_t size = Id3v2Bytes(bytes.Text(0, kId3v2HeaderBytes));
  if (size == 0) return 0;
  // Some taggers leave their padding out of the size. Zeros count as padding only if a file starts
  // after them, since an MP4 starts with zeros of its own.
  const size_t padding = bytes.Text(size, 64 << 10).find_first_not_of('\0');
  if (padding != std::string::npos && StartsFile(bytes.Slice(size + padding)))
    return size + padding;
  return size;
}

// An ID3v2 tag seldom has a footer, so this looks for a header whose size leads to the end.
uint64_t TrailingId3v2Bytes(const Bytes& bytes) {
  const uint64_t first = bytes.Size() - std::min<uint64_t>(bytes.Size(), kLongestTrailer);
  const std::string tail = bytes.Text(first, kLongestTrailer);
  for (size_t at = tail.find("ID3"); at != std::string::npos; at = tail.find("ID3", at + 1)) {
    if (Id3v2Bytes(std::string_view(tail).substr(at, kId3v2HeaderBytes)) == tail.size() - at)
      return tail.size() - at;
  }
  return 0;
}

uint64_t TrailingTagBytes(const Bytes& bytes) {
  // In a range that is too short for a tag, its offset wraps and lies beyond the end.
  const uint64_t end = bytes.Size();
  if (const uint64_t footer = end - kApeFooterBytes; bytes.Has(footer, kApeMagic)) {
    const uint64_t flags = bytes.Number(footer + kApeFlagsAt, 4, Endian::kLittle);
    const uint64_t header_bytes = (flags & kApeHasHeader) != 0 ? kApeFooterBytes : 0;
    return header_bytes + bytes.Number(footer + kApeSizeAt, 4, Endian::kLittle);
  }
  if (const uint64_t tag = end - kId3v1Bytes; bytes.Has(tag, "TAG"))
    return kId3v1Bytes + (bytes.Has(tag - kTagPlusBytes, "TAG+") ? kTagPlusBytes : 0);
  if (const uint64_t magic = end - kLyricsMagic.size(); bytes.Has(magic, kLyricsMagic)) {
    const std::string digits = bytes.Text(magic - kLyricsDigits, kLyricsDigits);
    uint64_t size = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), size);
    return size + kLyricsDigits + kLyricsMagic.size();
  }
  return TrailingId3v2Bytes(bytes);
}

}  // namespace

Bytes WithoutLeadingTags(Bytes bytes) {
  while (const uint64_t size = LeadingTagBytes(bytes)) {
    if (size > bytes.Size()) break;
    bytes = bytes.Slice(size);
  }
  return bytes;
}

Bytes WithoutTrailingTags(Bytes bytes) {
  while (const uint64_t size = TrailingTagBytes(bytes)) {
    if (size > bytes.Size()) break;
    bytes = bytes.Slice(0, bytes.Size() - size);
  }
  return bytes;
}

bool IsOnlyTagsAndPadding(const Bytes& bytes) {
  const Bytes untagged = WithoutTrailingTags(WithoutLeadingTags(bytes));
  return untagged.Size() <= kLongestPadding &&
         untagged.Text(0, kLongestPadding).find_first_not_of('\0') == std::string::npos;
}

}  // namespace qft::cli
