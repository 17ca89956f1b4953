// A file as one run of blocks, however many parts it has.

#pragma once

#include "cli/input/decoder.h"

namespace qft::cli {

template <class T>
class Recording {
 public:
  // "-" is standard input. Decoders seek, so a pipe is first copied to `scratch_directory`.
  Recording(const std::string& path, const std::filesystem::path& scratch_directory,
            const RawFormat& raw, size_t track, Remark remark);
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;
  ~Recording() = default;

  // As those of a Decoder.
  bool Next(Block<T>& block);
  uint64_t Skip(uint64_t frames) { return decoder_ ? decoder_->Skip(frames) : 0; }

  double FractionRead() const {
    return decoder_
               ? static_cast<double>(decoder_->cursor.FileOffset()) / static_cast<double>(size_)
               : 1;
  }

 private:
  void OpenPart(bool first);
  void Decode(const Part& part);
  bool DecodeAfterJunk(const Bytes& bytes, bool first);

  File file_;
  uint64_t size_;
  Bytes rest_;
  size_t track_;
  Remark remark_;
  DecoderPtr<T> decoder_;
};

// The quoted path, or "standard input".
inline std::string InputName(const std::string& path) {
  return path == "-" ? "standard input" : "'" + path + "'";
}

}  // namespace qft::cli
