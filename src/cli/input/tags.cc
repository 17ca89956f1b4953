// The sizes of tags.

#include <charconv>

#include "cli/input/parts.h"

namespace qft::cli {

namespace {

constexpr uint64_t kId3v1Bytes = 128;
constexpr uint64_t kTagPlusBytes = 227;
constexpr uint64_t kApeFooterBytes = 32;

// From its header of ten bytes; 0 if that is none.
uint64_t Id3v2Bytes(std::string_view header) {
  if (header.size() < 10 || !header.starts_with("ID3") || header[3] < 2 || header[3] > 4) return 0;
  uint64_t size = 0;
  for (const char digit : header.substr(6, 4)) {
    if ((digit & 0x80) != 0) return 0;
    size = size << 7 | static_cast<unsigned char>(digit);
  }
  return size + ((header[5] & 0x10) != 0 ? 20 : 10);
}

uint64_t LeadingTagBytes(const Bytes& bytes) {
  if (bytes.Has(0, "TAG"))
    return bytes.Has(3, "+") && bytes.Has(kTagPlusBytes, "TAG") ? kTagPlusBytes : kId3v1Bytes;
  if (bytes.Has(0, "APETAGEX")) return kApeFooterBytes + bytes.Number(12, 4, Endian::kLittle);
  const uint64_t size = Id3v2Bytes(bytes.Text(0, 10));
  if (size == 0) return 0;
  // Some taggers leave their padding out of the size. An MP4 starts with zeros of its own.
  const size_t padding = bytes.Text(size, 64 << 10).find_first_not_of('\0');
  return padding != std::string::npos && StartsFile(bytes.Slice(size + padding)) ? size + padding
                                                                                 : size;
}

uint64_t TrailingTagBytes(const Bytes& bytes) {
  const uint64_t end = bytes.Size();
  if (bytes.Has(end - kApeFooterBytes, "APETAGEX")) {
    const bool has_header = bytes.Number(end - 12, 4, Endian::kLittle) >> 31 != 0;
    return bytes.Number(end - 20, 4, Endian::kLittle) + (has_header ? kApeFooterBytes : 0);
  }
  if (bytes.Has(end - kId3v1Bytes, "TAG"))
    return kId3v1Bytes + (bytes.Has(end - kId3v1Bytes - kTagPlusBytes, "TAG+") ? kTagPlusBytes : 0);
  if (bytes.Has(end - 9, "LYRICS200")) {
    const std::string digits = bytes.Text(end - 15, 6);
    uint64_t size = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), size);
    return size + 15;
  }
  const std::string tail =
      bytes.Text(end - std::min<uint64_t>(end, kLongestTrailer), kLongestTrailer);
  for (size_t at = tail.find("ID3"); at != std::string::npos; at = tail.find("ID3", at + 1)) {
    if (Id3v2Bytes(std::string_view(tail).substr(at, 10)) == tail.size() - at)
      return tail.size() - at;
  }
  return 0;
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

}  // namespace qft::cli
