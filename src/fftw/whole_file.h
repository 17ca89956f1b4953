// Writes a file whole or not at all, wherever its name leads.
//
// The new contents go to a draft in the same folder, which is synced, closed and then renamed over
// the file. A reader therefore sees the old contents or the new ones, even after a crash. Where no
// draft can take the file's place, the file is overwritten, and a failure puts the old bytes back.
// Pipes, devices and the program's standard streams are simply written to.
//
// Everything here throws std::system_error when it fails.

#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace qft::fftw {

// What a name leads to, once its symbolic links have been followed.
struct Destination {
  enum class Kind {
    kNewFile,
    kOldFile,
    kOpenFile,        // An old file by the name of a descriptor, such as /dev/fd/3.
    kStandardOutput,  // By a name such as /dev/stdout, even if it is redirected to a file.
    kStandardError,
    kDevice,  // Or a pipe, or anything else that is no regular file.
  };

  Kind kind;
  std::filesystem::path path;
  struct stat status;  // of what exists already

  // Whether writing replaces bytes that are stored.
  bool HoldsOldBytes() const { return kind == Kind::kOldFile || kind == Kind::kOpenFile; }
};

Destination Locate(const char* name);

// The bytes of a regular file. It refuses one of more than 128 MiB, which is not wisdom.
std::string ReadWhole(const std::filesystem::path& path);

// An old file keeps its permissions, and its owner if this process may give files away. One that is
// read-only is refused.
void WriteWhole(const Destination& destination, std::string_view bytes);

// Makes a new file with the permissions and the owner of another.
void WriteCopy(const std::filesystem::path& path, std::string_view bytes,
               const struct stat& original);

}  // namespace qft::fftw
