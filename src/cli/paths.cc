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

fs::path FollowLinks(const fs::path& path, std::error_code& error) {
  constexpr int kMostLinks = 40;  // as in Linux
  fs::path resolved = fs::absolute(path, error);
  for (int links = 0; !error && links <= kMostLinks; ++links) {
    resolved = fs::weakly_canonical(resolved, error);
    // That call stops at a link whose target is missing.
    std::error_code no_such_file;
    if (error || !fs::is_symlink(resolved, no_such_file)) return resolved;
    resolved = resolved.parent_path() / fs::read_symlink(resolved, error);
  }
  if (!error) error = std::make_error_code(std::errc::too_many_symbolic_link_levels);
  return {};
}

fs::path Canonical(const fs::path& path) {
  std::error_code error;
  const fs::path resolved = FollowLinks(path, error);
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
