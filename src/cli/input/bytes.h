// A range of an open file, as parsers and decoders see it. A parser narrows the range to one
// recording, corrects a number in its header, or gathers scattered samples into one run, so that a
// decoder finds a plain file. The file itself is never written.

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/file.h"

namespace qft::cli {

// What is wrong with a recording. The text follows its name: "is empty".
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Tells the user of something that does not stop the reading. The text follows the name too.
using Remark = std::function<void(const std::string&)>;

enum class Endian { kLittle, kBig };

// The unsigned number that up to eight bytes stand for.
inline uint64_t NumberIn(std::string_view digits, Endian endian) {
  uint64_t number = 0;
  for (size_t i = 0; i < digits.size(); ++i) {
    const size_t place = endian == Endian::kBig ? i : digits.size() - 1 - i;
    number = number << 8 | static_cast<unsigned char>(digits[place]);
  }
  return number;
}

// The offsets from `first` up to, but without, `end`.
struct Extent {
  uint64_t first = 0;
  uint64_t end = 0;

  uint64_t Size() const { return end - first; }
};

class Bytes {
 public:
  Bytes(const File& file, uint64_t size);

  uint64_t Size() const { return end_ - begin_; }
  uint64_t FileOffset() const { return begin_; }
  Bytes Slice(uint64_t first, uint64_t end = UINT64_MAX) const;
  Bytes Nothing() const { return Slice(Size()); }

  // The extent `first` and those that follow it, with nothing between them. They are not listed,
  // since there may be millions: `next` is asked for each one whenever a reader gets there.
  using NextExtent = std::function<std::optional<Extent>(Extent previous)>;
  Bytes Gathered(Extent first, const NextExtent& next) const;

  // These three stop at the end of the range. A number reads zeros beyond it.
  size_t ReadAt(uint64_t offset, void* data, size_t count) const;
  std::string Text(uint64_t offset, size_t count) const;
  uint64_t Number(uint64_t offset, size_t count, Endian endian) const;

  bool Has(uint64_t offset, std::string_view text) const {
    return Text(offset, text.size()) == text;
  }
  std::optional<uint64_t> Find(std::string_view text, uint64_t first) const;

  // Readers see this number in place of the file's own.
  void Patch(uint64_t offset, size_t count, Endian endian, uint64_t number);

 private:
  using Reader = std::function<size_t(uint64_t offset, void* data, size_t count)>;

  std::shared_ptr<Reader> reader_;
  uint64_t begin_ = 0;
  uint64_t end_;
  std::vector<std::pair<uint64_t, char>> patches_;  // by offset in the file
};

// A place in some bytes, for the callbacks of a C library. No exception may unwind through such a
// library, so a failure to read waits here until ThrowIfFailed.
class Cursor {
 public:
  explicit Cursor(Bytes bytes) : bytes_(std::move(bytes)) {}

  size_t Read(void* data, size_t count) noexcept;
  int64_t Seek(int64_t offset, int whence) noexcept;
  int64_t Position() const { return position_; }
  int64_t Size() const { return static_cast<int64_t>(bytes_.Size()); }
  uint64_t FileOffset() const { return bytes_.FileOffset() + static_cast<uint64_t>(position_); }

  void ThrowIfFailed() const {
    if (!error_.empty()) throw std::runtime_error(error_);
  }

 private:
  Bytes bytes_;
  int64_t position_ = 0;
  std::string error_;
};

}  // namespace qft::cli
