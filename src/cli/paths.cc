#include "cli/paths.h"

#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

#include "cli/text.h"

namespace qft::cli {

namespace fs = std::filesystem;

namespace {

fs::path WithoutFinalSlash(const fs::path& path) {
  return path.has_filename() ? path : path.parent_path();
}

}  // namespace

std::string ExtensionOf(const fs::path& path) { return LowerCase(path.extension().string()); }

bool IsFolder(const fs::path& path) {
  std::error_code no_such_file;
  return path != "-" && fs::is_directory(path, no_such_file);
}

fs::path SpelledOut(const fs::path& path) {
  std::error_code error;
  const fs::path absolute = fs::absolute(path, error);
  return WithoutFinalSlash((error ? path : absolute).lexically_normal());
}

fs::path Canonical(const fs::path& path) {
  std::error_code error;
  fs::path resolved = fs::absolute(path, error);
  if (!error) resolved = fs::weakly_canonical(resolved, error);
  return error ? SpelledOut(path) : WithoutFinalSlash(resolved);
}

std::optional<FileIdentity> IdentityOf(const fs::path& path) {
  struct stat status {};
  const int result = path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status);
  if (result != 0) return std::nullopt;
  return FileIdentity{.device = static_cast<uint64_t>(status.st_dev),
                      .inode = static_cast<uint64_t>(status.st_ino)};
}

}  // namespace qft::cli
