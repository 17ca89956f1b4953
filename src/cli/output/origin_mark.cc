#include "cli/output/origin_mark.h"

#include <sys/stat.h>

#if defined(__linux__) || defined(__APPLE__)
#include <sys/xattr.h>
#endif

namespace qft::cli {

namespace {

[[maybe_unused]] constexpr const char* kMarkAttribute = "user.qft.origin";

// The size in bytes, the time of change in seconds and nanoseconds, and the origin.
std::string MarkText(const struct stat& status, const std::string& origin) {
#ifdef __APPLE__
  const timespec changed = status.st_mtimespec;
#else
  const timespec changed = status.st_mtim;
#endif
  return std::to_string(status.st_size) + " " + std::to_string(changed.tv_sec) + " " +
         std::to_string(changed.tv_nsec) + " " + origin;
}

}  // namespace

void SetOriginMark(const File& file, const std::string& origin) {
  struct stat status {};
  if (fstat(file.Descriptor(), &status) != 0) return;
  [[maybe_unused]] const std::string mark = MarkText(status, origin);
#if defined(__linux__)
  fsetxattr(file.Descriptor(), kMarkAttribute, mark.data(), mark.size(), 0);
#elif defined(__APPLE__)
  fsetxattr(file.Descriptor(), kMarkAttribute, mark.data(), mark.size(), 0, 0);
#endif
}

bool HasOriginMark(const std::filesystem::path& path, const std::string& origin) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return false;
  const std::string expected = MarkText(status, origin);
  std::string found(expected.size(), '\0');
#if defined(__linux__)
  const ssize_t size = getxattr(path.c_str(), kMarkAttribute, found.data(), found.size());
#elif defined(__APPLE__)
  const ssize_t size = getxattr(path.c_str(), kMarkAttribute, found.data(), found.size(), 0, 0);
#else
  const ssize_t size = -1;
#endif
  return size >= 0 && found == expected;
}

}  // namespace qft::cli
