// Temporary files that an interrupt does not leave behind. Their names are kept where a signal
// handler can read them, and the handler removes each before it lets the signal end the process.

#pragma once

#include <cstddef>
#include <filesystem>

namespace qft::cli {

// The most jobs that may run at once. The room for temporary names is fixed, and follows from it.
inline constexpr size_t kMostJobs = 256;

// Installs the handler. Call it before any thread starts.
void HandleInterrupts();

// The name of one temporary file. The file is removed when this object or the process ends.
class TemporaryName {
 public:
  TemporaryName();
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  // Creates a hidden file in `folder`. Returns its descriptor, or else -1 with the cause in errno.
  int Create(const std::filesystem::path& folder);

  // Gives the file a lasting name, in place of any file that has it. Returns false, with the cause
  // in errno, if that fails.
  bool RenameTo(const std::filesystem::path& path);

 private:
  size_t slot_ = 0;  // in the handler's table
};

}  // namespace qft::cli
