// A range of an open file, as parsers and decoders see it.

#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "cli/file.h"

namespace qft::cli {

// What is wrong with a recording. The text follows its name: "is empty".
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

enum class Endian { kLittle, kBig };

class Bytes {
 public:
  Bytes(const File& file, uint64_t size) : file_(&file), end_(size) {}

  uint64_t Size() const { return end_ - begin_; }
  uint64_t FileOffset() const { return begin_; }
  Bytes Slice(uint64_t first, uint64_t end = UINT64_MAX) const;

  // These stop at the end; a number reads zeros there.
  size_t ReadAt(uint64_t offset, void* data, size_t count) const;
  std::string Text(uint64_t offset, size_t count) const;
  uint64_t Number(uint64_t offset, size_t count, Endian endian) const;

  bool Has(uint64_t offset, std::string_view text) const {
    return Text(offset, text.size()) == text;
  }
  std::optional<uint64_t> Find(std::string_view text, uint64_t first) const;

  // Readers see this number in place of the file's own, which is never written.
  void Patch(uint64_t offset, size_t count, Endian endian, uint64_t number);

 private:
  const File* file_;
  uint64_t begin_ = 0, end_;
  std::vector<std::pair<uint64_t, char>> patches_;  // by offset in the file
};

// A place in some bytes, for the callbacks of a C library. No error may unwind through that.
class Cursor {
 public:
  explicit Cursor(Bytes bytes) : bytes_(std::move(bytes)) {}

  size_t Read(void* data, size_t count) noexcept;
  int64_t Seek(int64_t offset, int whence) noexcept;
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
