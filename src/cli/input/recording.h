// A file as one run of blocks, however many parts it has. This finds the parser for each part
// (parts.h), and has the ledger (ledger.h) decode it.

#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "cli/input/ledger.h"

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
  uint64_t Skip(uint64_t frames) { return ledger_.Skip(frames); }

  double FractionRead() const {
    return ended_ ? 1 : static_cast<double>(ledger_.FileOffset()) / static_cast<double>(size_);
  }

 private:
  File file_;
  uint64_t size_;
  Remark remark_;
  Ledger<T> ledger_;
  bool ended_ = false;
};

// The quoted path, or "standard input".
inline std::string InputName(const std::string& path) {
  return path == "-" ? "standard input" : "'" + path + "'";
}

}  // namespace qft::cli
