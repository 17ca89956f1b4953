#include "cli/input/bytes.h"

#include <algorithm>
#include <cstdio>

namespace qft::cli {

Bytes Bytes::Slice(uint64_t first, uint64_t end) const {
  Bytes slice = *this;
  slice.end_ = begin_ + std::min(end, Size());
  slice.begin_ = begin_ + std::min({first, end, Size()});
  return slice;
}

size_t Bytes::ReadAt(uint64_t offset, void* data, size_t count) const {
  if (offset >= Size()) return 0;
  const uint64_t first = begin_ + offset;
  count = file_->ReadAt(first, data, static_cast<size_t>(std::min<uint64_t>(count, end_ - first)));
  for (const auto& [at, byte] : patches_) {
    if (at - first < count) static_cast<char*>(data)[at - first] = byte;
  }
  return count;
}

std::string Bytes::Text(uint64_t offset, size_t count) const {
  std::string text(static_cast<size_t>(std::min<uint64_t>(count, Size())), '\0');
  text.resize(ReadAt(offset, text.data(), text.size()));
  return text;
}

uint64_t Bytes::Number(uint64_t offset, size_t count, Endian endian) const {
  std::string digits = Text(offset, count);
  digits.resize(count);
  if (endian == Endian::kLittle) std::ranges::reverse(digits);
  uint64_t number = 0;
  for (const char digit : digits) number = number << 8 | static_cast<unsigned char>(digit);
  return number;
}

std::optional<uint64_t> Bytes::Find(std::string_view text, uint64_t first) const {
  constexpr size_t kBlock = 64 << 10;
  for (; first < Size(); first += kBlock) {
    const size_t at = Text(first, kBlock + text.size()).find(text);
    if (at != std::string::npos) return first + at;
  }
  return std::nullopt;
}

void Bytes::Patch(uint64_t offset, size_t count, Endian endian, uint64_t number) {
  for (size_t i = 0; i < count; ++i, number >>= 8) {
    patches_.emplace_back(begin_ + offset + (endian == Endian::kLittle ? i : count - 1 - i),
                          static_cast<char>(number & 0xFF));
  }
}

size_t Cursor::Read(void* data, size_t count) noexcept {
  try {
    count = bytes_.ReadAt(static_cast<uint64_t>(position_), data, count);
    position_ += static_cast<int64_t>(count);
    return count;
  } catch (const std::exception& error) {
    error_ = error.what();
    return 0;
  }
}

int64_t Cursor::Seek(int64_t offset, int whence) noexcept {
  const int64_t origin = whence == SEEK_CUR ? position_ : whence == SEEK_END ? Size() : 0;
  if (offset < -origin || offset > INT64_MAX / 2 - origin) return -1;
  return position_ = origin + offset;
}

}  // namespace qft::cli
