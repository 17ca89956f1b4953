// An open file whose every failure is reported. All that the tool writes goes through this class,
// except for its messages: outputs, scratch files and standard output. No library is ever handed a
// descriptor to write to, for some would close it, or hide an error.

#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>

namespace qft::cli {

// Owns a descriptor. Every failure throws, with `name` and the system's reason.
class File {
 public:
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  File(File&& other) noexcept;
  File& operator=(File&& other) = delete;
  ~File();

  // A new file in `directory` that has no name, and so vanishes when it is closed.
  static File Scratch(const std::filesystem::path& directory);

  // Both return the bytes read, which are fewer than asked only at the end of the file.
  size_t Read(void* data, size_t bytes) const;
  size_t ReadAt(uint64_t offset, void* data, size_t bytes) const;
  // Reads what the tool itself has written, so that missing bytes are a failure.
  void ReadBack(uint64_t offset, void* data, size_t bytes) const;

  void Append(std::string_view bytes) const;
  void WriteAt(uint64_t offset, std::string_view bytes) const;

  // Waits until the written bytes are on the disk.
  void Sync() const;
  // Some file systems report a failed write only here. The destructor cannot tell of that, so call
  // this before trusting a file that was written.
  void Close();

  int Descriptor() const { return descriptor_; }

 private:
  int descriptor_;
  std::string name_;
};

// Throws `what`, followed by the reason in errno.
[[noreturn]] void ThrowSystemError(const std::string& what);

// Fills the place of any standard stream that the caller has closed. A file would otherwise get its
// descriptor, and with it the text that is meant for the stream.
void ReserveStandardStreams();

// The memory of `count` values, as the bytes to write.
template <class T>
std::string_view BytesOf(const T* values, size_t count) {
  return {reinterpret_cast<const char*>(values), count * sizeof(T)};
}

}  // namespace qft::cli
