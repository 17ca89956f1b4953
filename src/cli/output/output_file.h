// The one way by which a result gets to the disk, in any format.
//
// The bytes go to a draft, a hidden file beside the output. Commit() makes sure that all of them
// are on the disk, and only then renames the draft. Until then an existing output is untouched, and
// an error or an interrupt leaves nothing behind.
//
// The libraries that encode sound and pictures write through callbacks, and do not pass every
// failure on. So the file itself remembers its first failure, and can never be committed after one.

#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <string>
#include <string_view>

#include "cli/file.h"
#include "cli/interrupts.h"

namespace qft::cli {

struct Destination {
  std::string path;
  std::string origin = {};  // for the mark of origin_mark.h; empty if the output needs none
};

class OutputFile {
 public:
  // Creates the draft, and so fails at once if the output cannot be written.
  explicit OutputFile(const Destination& destination);

  // The extension of the path as it was given, in lower case and with its dot.
  const std::string& Format() const { return format_; }
  // Where the draft lies, which is also the place for the job's scratch files.
  std::filesystem::path Directory() const { return target_.parent_path(); }
  uint64_t Size() const { return size_; }

  void Append(std::string_view bytes) { WriteAt(size_, bytes); }
  void WriteAt(uint64_t offset, std::string_view bytes);

  // The same for a C library's callback, through which nothing may be thrown. A failure is kept for
  // ThrowIfFailed() and Commit().
  void AppendQuietly(const void* data, size_t bytes) noexcept {
    WriteQuietlyAt(size_, data, bytes);
  }
  void WriteQuietlyAt(uint64_t offset, const void* data, size_t bytes) noexcept;
  void ThrowIfFailed() const;

  // Puts the draft in the output's place.
  void Commit();

  // For a draft that is copied to another, and never committed: read it, and then call Close() to
  // learn of any failure that it has not yet reported.
  void ReadBack(uint64_t offset, void* data, size_t bytes);
  void Close();

 private:
  void WritePending();

  Destination destination_;
  std::filesystem::path target_;  // the path with its links followed
  std::string format_;
  TemporaryName draft_name_;
  File draft_;
  uint64_t size_ = 0;
  // Small writes that follow each other wait here, and go to the draft as one.
  std::string pending_;
  uint64_t pending_offset_ = 0;
  std::exception_ptr failure_;
};

}  // namespace qft::cli
