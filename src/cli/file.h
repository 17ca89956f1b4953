// Files that report every failure, and an output that appears only when it is complete.

#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace qft::cli {

// An open descriptor. Every failure throws, with `name` and the system's reason.
class File {
 public:
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  File(File&& other) noexcept;
  File& operator=(File&& other) = delete;
  ~File();

  // Nameless, in `directory`: it vanishes when it is closed.
  static File Scratch(const std::filesystem::path& directory);

  // Both return the bytes read, which are fewer than asked only at the end of the file.
  size_t Read(void* data, size_t bytes) const;
  size_t ReadAt(uint64_t offset, void* data, size_t bytes) const;

  void Append(std::string_view bytes) const;
  void WriteAt(uint64_t offset, std::string_view bytes) const;
  void Flush() const;

  int Descriptor() const { return descriptor_; }

 private:
  int descriptor_;
  std::string name_;
};

// Appends to a file for the callback of a C library, through which no error may unwind.
struct Sink {
  void Append(const void* data, size_t bytes) noexcept;
  void ThrowIfFailed() const;

  const File& file;
  std::string error = {};
};

inline constexpr size_t kMostJobs = 256;

[[noreturn]] void ThrowSystemError(const std::string& what);

// Written beside `path` under another name, which Commit() replaces by it. Until then an existing
// file is untouched, and an error or an interrupt leaves nothing behind. Each job may have two.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  const File& Data() const { return file_; }
  std::filesystem::path Directory() const { return path_.parent_path(); }
  const std::string& Format() const {
    return format_;
  }  // the extension of the path as it was given
  void Commit();

 private:
  std::filesystem::path path_;
  std::string format_;
  size_t slot_ = 0;  // of its unfinished name
  File file_;
};

// The extension in lower case, with its dot.
std::string ExtensionOf(const std::string& path);

}  // namespace qft::cli
