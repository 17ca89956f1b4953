#include "cli/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "cli/text.h"

namespace qft::cli {

namespace {

namespace fs = std::filesystem;

// The unfinished outputs, where a signal handler can read them.
struct Unfinished {
  std::atomic<bool> taken, exists;
  std::array<char, PATH_MAX> path;
};
std::array<Unfinished, 2 * kMostJobs> unfinished;

// A thread that is creating a file holds a signal up, and none starts after one.
std::atomic<int> creating = 0;
std::atomic<bool> stopping = false;

constexpr std::array kInterrupts = {SIGINT, SIGTERM, SIGHUP};

void OnSignal(int number) {
  for (stopping = true; creating > 0;) {
  }
  for (const Unfinished& output : unfinished) {
    if (output.exists) unlink(output.path.data());
  }
  std::signal(number, SIG_DFL);
  std::raise(number);
}

// Runs `create` where no interrupt can come between a file and the record of it.
template <class Create>
int Uninterrupted(const Create& create) {
  sigset_t interrupts;
  sigset_t before;
  sigemptyset(&interrupts);
  for (const int number : kInterrupts) sigaddset(&interrupts, number);
  pthread_sigmask(SIG_BLOCK, &interrupts, &before);
  ++creating;
  const int descriptor = stopping ? -1 : create();
  --creating;
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return descriptor;
}

// Returns the umask, which can only be read by setting it.
mode_t PrepareProcess() {
  for (const int number : kInterrupts) {
    if (std::signal(number, OnSignal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a size limit becomes an ordinary error
  const mode_t mask = umask(0);
  umask(mask);
  return mask;
}

const mode_t kUmask = PrepareProcess();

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

File CreateUnfinished(const fs::path& path, const std::string& name, size_t& slot) {
  struct stat existing {};
  const bool exists = stat(path.c_str(), &existing) == 0;
  if (exists && access(path.c_str(), W_OK) != 0) ThrowSystemError("cannot write " + name);
  const std::string pattern = (path.parent_path() / ".qft-XXXXXX").string();
  while (unfinished[slot].taken.exchange(true)) slot = (slot + 1) % unfinished.size();
  Unfinished& output = unfinished[slot];
  output.path[pattern.copy(output.path.data(), output.path.size() - 1)] = '\0';
  const int descriptor = Uninterrupted([&] {
    const int created = mkstemp(output.path.data());
    output.exists = created >= 0;
    return created;
  });
  output.taken = descriptor >= 0;
  if (descriptor < 0) ThrowSystemError("cannot write " + name);
  fchmod(descriptor, exists ? existing.st_mode & 0777 : 0666 & ~kUmask);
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
  const int descriptor = Uninterrupted([&] {
    const int created = mkstemp(pattern.data());
    if (created >= 0) unlink(pattern.c_str());
    return created;
  });
  if (descriptor < 0) ThrowSystemError("cannot create " + name);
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

void Sink::Append(const void* data, size_t bytes) noexcept {
  try {
    if (error.empty()) file.Append({static_cast<const char*>(data), bytes});
  } catch (const std::exception& failure) {
    error = failure.what();
  }
}

void Sink::ThrowIfFailed() const {
  if (!error.empty()) throw std::runtime_error(error);
}

OutputFile::OutputFile(const std::string& path)
    : path_(Resolve(path)),
      format_(ExtensionOf(path)),
      file_(CreateUnfinished(path_, "'" + path + "'", slot_)) {}

OutputFile::~OutputFile() {
  Unfinished& output = unfinished[slot_];
  if (output.exists) unlink(output.path.data());
  output.exists = false;
  output.taken = false;
}

void OutputFile::Commit() {
  file_.Flush();
  if (std::rename(unfinished[slot_].path.data(), path_.c_str()) != 0)
    ThrowSystemError("cannot write '" + path_.string() + "'");
  unfinished[slot_].exists = false;
}

std::string ExtensionOf(const std::string& path) {
  return LowerCase(fs::path(path).extension().string());
}

}  // namespace qft::cli
