#include "cli/input/bytes.h"

#include <algorithm>
#include <cstdio>

namespace qft::cli {

namespace {

// Reads a chain of extents as one run. It keeps its place in the chain, because decoders mostly
// read forwards, and walks again from the first extent when one goes back.
class ExtentChain {
 public:
  ExtentChain(Bytes bytes, Extent first, Bytes::NextExtent next)
      : bytes_(std::move(bytes)), first_(first), next_(std::move(next)), current_(first) {}

  size_t ReadAt(uint64_t offset, char* data, size_t count) {
    size_t done = 0;
    while (done < count && MoveTo(offset + done)) {
      const uint64_t at = current_.first + (offset + done - passed_);
      const auto wanted = static_cast<size_t>(std::min<uint64_t>(count - done, current_.end - at));
      const size_t found = bytes_.ReadAt(at, data + done, wanted);
      done += found;
      if (found < wanted) break;
    }
    return done;
  }

 private:
  // Makes the extent that holds `offset` the current one. False if the chain ends before it.
  bool MoveTo(uint64_t offset) {
    if (offset < passed_) {
      current_ = first_;
      passed_ = 0;
    }
    while (offset - passed_ >= current_.Size()) {
      const std::optional<Extent> following = next_(current_);
      if (!following) return false;
      passed_ += current_.Size();
      current_ = *following;
    }
    return true;
  }

  Bytes bytes_;
  Extent first_;
  Bytes::NextExtent next_;
  Extent current_;
  uint64_t passed_ = 0;  // the bytes in the extents before the current one
};

}  // namespace

Bytes::Bytes(const File& file, uint64_t size)
    : reader_(std::make_shared<Reader>([&file](uint64_t offset, void* data, size_t count) {
        return file.ReadAt(offset, data, count);
      })),
      end_(size) {}

Bytes Bytes::Gathered(Extent first, const NextExtent& next) const {
  Bytes gathered = Slice(0, 0);
  gathered.patches_.clear();  // the chain reads through them
  for (std::optional<Extent> extent = first; extent; extent = next(*extent))
    gathered.end_ += extent->Size();
  gathered.reader_ =
      std::make_shared<Reader>([chain = ExtentChain(*this, first, next), begin = begin_](
                                   uint64_t offset, void* data, size_t count) mutable {
        return chain.ReadAt(offset - begin, static_cast<char*>(data), count);
      });
  return gathered;
}

Bytes Bytes::Slice(uint64_t first, uint64_t end) const {
  Bytes slice = *this;
  slice.end_ = begin_ + std::min(end, Size());
  slice.begin_ = begin_ + std::min({first, end, Size()});
  return slice;
}

size_t Bytes::ReadAt(uint64_t offset, void* data, size_t count) const {
  if (offset >= Size()) return 0;
  const uint64_t first = begin_ + offset;
  count = (*reader_)(first, data, static_cast<size_t>(std::min<uint64_t>(count, end_ - first)));
  for (const auto& [at, byte] : patches_) {
    if (at >= first && at - first < count) static_cast<char*>(data)[at - first] = byte;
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
  return NumberIn(digits, endian);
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
  int64_t origin = 0;
  if (whence == SEEK_CUR) origin = position_;
  if (whence == SEEK_END) origin = Size();
  if (offset < -origin || offset > INT64_MAX / 2 - origin) return -1;
  position_ = origin + offset;
  return position_;
}

}  // namespace qft::cli
