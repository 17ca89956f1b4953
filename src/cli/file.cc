#include "cli/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace qft::cli {

namespace {

namespace fs = std::filesystem;

// The unfinished output, where a signal handler can read it. Empty when there is none.
std::array<char, PATH_MAX> unfinished;

void RemoveUnfinished() {
  if (unfinished[0] != '\0') unlink(unfinished.data());
  unfinished[0] = '\0';
}

void OnSignal(int number) {
  RemoveUnfinished();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

// Repeats step(done) until `bytes` are moved or it moves nothing.
template <class Step>
size_t MoveAll(size_t bytes, const char* verb, const std::string& name, const Step& step) {
  size_t done = 0;
  while (done < bytes) {
    const ssize_t moved = step(done);
    if (moved == 0) break;
    if (moved < 0 && errno != EINTR) ThrowSystemError(verb + name);
    done += static_cast<size_t>(std::max<ssize_t>(moved, 0));
  }
  return done;
}

// Follows a symbolic link, so that its target is replaced and the link stays.
fs::path Resolve(const std::string& path) {
  std::error_code error;
  fs::path resolved = fs::weakly_canonical(fs::absolute(path), error);
  if (error) throw std::runtime_error("cannot write '" + path + "': " + error.message());
  if (fs::exists(resolved) && !fs::is_regular_file(resolved))
    throw std::runtime_error("cannot write '" + path + "': it is not a regular file");
  return resolved;
}

File CreateUnfinished(const fs::path& path, const std::string& name) {
  struct stat existing {};
  const bool exists = stat(path.c_str(), &existing) == 0;
  if (exists && access(path.c_str(), W_OK) != 0) ThrowSystemError("cannot write " + name);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(number, OnSignal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a size limit becomes an ordinary error
  const std::string pattern = (path.parent_path() / ".qft-XXXXXX").string();
  unfinished[pattern.copy(unfinished.data(), unfinished.size() - 1)] = '\0';
  const int descriptor = mkstemp(unfinished.data());
  if (descriptor < 0) ThrowSystemError("cannot write " + name);
  const mode_t mask = umask(0);
  umask(mask);
  fchmod(descriptor, exists ? existing.st_mode & 0777 : 0666 & ~mask);
  return {descriptor, name};
}

}  // namespace

void ThrowSystemError(const std::string& what) {
  throw std::runtime_error(what + ": " + std::strerror(errno));
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File File::Scratch(const fs::path& directory) {
  const std::string name = "a temporary file in '" + directory.string() + "'";
  std::string pattern = (directory / ".qft-XXXXXX").string();
  const int descriptor = mkstemp(pattern.data());
  if (descriptor < 0) ThrowSystemError("cannot create " + name);
  unlink(pattern.c_str());
  return {descriptor, name};
}

size_t File::Read(void* data, size_t bytes) const {
  return MoveAll(bytes, "cannot read ", name_, [&](size_t done) {
    return read(descriptor_, static_cast<char*>(data) + done, bytes - done);
  });
}

size_t File::ReadAt(uint64_t offset, void* data, size_t bytes) const {
  return MoveAll(bytes, "cannot read ", name_, [&](size_t done) {
    return pread(descriptor_, static_cast<char*>(data) + done, bytes - done,
                 static_cast<off_t>(offset + done));
  });
}

void File::Append(std::string_view bytes) const {
  MoveAll(bytes.size(), "cannot write ", name_, [&](size_t done) {
    return write(descriptor_, bytes.data() + done, bytes.size() - done);
  });
}

void File::WriteAt(uint64_t offset, std::string_view bytes) const {
  MoveAll(bytes.size(), "cannot write ", name_, [&](size_t done) {
    return pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                  static_cast<off_t>(offset + done));
  });
}

void File::Flush() const {
  if (fsync(descriptor_) != 0 && errno != EINVAL) ThrowSystemError("cannot write " + name_);
}

OutputFile::OutputFile(const std::string& path)
    : path_(Resolve(path)), file_(CreateUnfinished(path_, "'" + path + "'")) {}

OutputFile::~OutputFile() { RemoveUnfinished(); }

void OutputFile::RequireDistinctFrom(const std::string& input) const {
  std::error_code no_such_file;
  if (fs::equivalent(input, path_, no_such_file))
    throw std::runtime_error("the output would replace the input '" + input + "'");
}

void OutputFile::Commit() {
  file_.Flush();
  if (std::rename(unfinished.data(), path_.c_str()) != 0)
    ThrowSystemError("cannot write '" + path_.string() + "'");
  unfinished[0] = '\0';
}

std::string ExtensionOf(const std::string& path) {
  std::string extension = fs::path(path).extension().string();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

}  // namespace qft::cli
