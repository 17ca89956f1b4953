// The three ways to write: by a draft that is renamed, over the old bytes, and to a stream. They
// use the system's own calls, as the C++ library cannot sync a file or say why a write failed.

#include "fftw/whole_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

namespace qft::fftw {

namespace {

namespace fs = std::filesystem;

// The most plans that wisdom may hold take some 100 MiB, when they are saved as UTF-32.
constexpr uintmax_t kLargestFileBytes = 128 << 20;

constexpr mode_t kPermissionBits = 0777;

[[noreturn]] void ThrowSystemError(int number = errno) {
  throw std::system_error(number, std::generic_category());
}

void RequireSuccess(int result) {
  if (result != 0) ThrowSystemError();
}

void WriteAll(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) ThrowSystemError(written < 0 ? errno : EIO);
    bytes.remove_prefix(static_cast<size_t>(written));
  }
}

// An open file. Whoever wrote to it must call Close, which reports what the destructor cannot.
class Descriptor {
 public:
  Descriptor(const fs::path& path, int flags, mode_t permissions = 0)
      : number_(open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, permissions)) {
    if (number_ < 0) ThrowSystemError();
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int Number() const { return number_; }

  void WriteAt(size_t offset, std::string_view bytes) const {
    if (lseek(number_, static_cast<off_t>(offset), SEEK_SET) < 0) ThrowSystemError();
    WriteAll(number_, bytes);
  }

  void Truncate(size_t size) const { RequireSuccess(ftruncate(number_, static_cast<off_t>(size))); }

  // EINVAL only says that this file system has no sync.
  void Sync() const {
    while (fsync(number_) != 0 && errno != EINVAL) {
      if (errno != EINTR) ThrowSystemError();
    }
  }

  void Close() { RequireSuccess(close(std::exchange(number_, -1))); }

 private:
  int number_;
};

// A name beside `path` that no other thread or process of this machine uses. It does not repeat the
// file's own name, which may be as long as names can be.
fs::path NextDraftName(const fs::path& path) {
  static std::atomic<unsigned> drafts = 0;
  return path.parent_path() /
         (".qft-draft-" + std::to_string(getpid()) + "-" + std::to_string(drafts++));
}

// Only a privileged process may give a file away, but any may hand it to a group that it is in.
// Some file systems have neither owners nor permissions, so no failure here is an error.
void CopyOwnerAndPermissions(const struct stat& original, int descriptor) {
  constexpr auto kSameOwner = static_cast<uid_t>(-1);
  [[maybe_unused]] const bool has_group =
      fchown(descriptor, original.st_uid, original.st_gid) == 0 ||
      fchown(descriptor, kSameOwner, original.st_gid) == 0;
  fchmod(descriptor, original.st_mode & kPermissionBits);
}

// Without an `original` to follow, the permissions are those that fopen would give.
void WriteThroughDraft(const fs::path& path, std::string_view bytes, const struct stat* original) {
  const mode_t permissions = original != nullptr ? original->st_mode & kPermissionBits : 0666;
  // A process that had this one's number may have left a draft behind.
  fs::path name = NextDraftName(path);
  while (fs::exists(fs::symlink_status(name))) name = NextDraftName(path);

  Descriptor draft(name, O_WRONLY | O_CREAT | O_EXCL, permissions);
  try {
    if (original != nullptr) CopyOwnerAndPermissions(*original, draft.Number());
    WriteAll(draft.Number(), bytes);
    draft.Sync();
    draft.Close();
    RequireSuccess(std::rename(name.c_str(), path.c_str()));
  } catch (const std::system_error&) {
    unlink(name.c_str());
    throw;
  }
}

// Whether a draft failed because it may not be made or may not replace the file, which says nothing
// against writing the file itself. The folder may be read-only, or sticky and the file another
// user's, or the file may be mounted on its own, as in a container.
bool ForbidsOnlyDrafts(const std::error_code& error) {
  return error == std::errc::permission_denied || error == std::errc::read_only_file_system ||
         error == std::errc::operation_not_permitted || error == std::errc::device_or_resource_busy;
}

// The bytes that lengthen the file go first, so a full disk is met before any old byte changes.
void Overwrite(const fs::path& path, std::string_view bytes) {
  const std::string old_bytes = ReadWhole(path);
  const size_t common_size = std::min(old_bytes.size(), bytes.size());
  // A failed close takes its descriptor with it, so the way back has one of its own.
  const Descriptor way_back(path, O_WRONLY);
  try {
    Descriptor file(path, O_WRONLY);
    file.WriteAt(common_size, bytes.substr(common_size));
    file.WriteAt(0, bytes.substr(0, common_size));
    file.Truncate(bytes.size());
    file.Sync();
    file.Close();
  } catch (const std::system_error&) {
    way_back.Truncate(old_bytes.size());
    way_back.WriteAt(0, old_bytes);
    throw;
  }
}

void ReplaceOldFile(const Destination& file, std::string_view bytes) {
  // A rename asks only the folder for permission.
  RequireSuccess(faccessat(AT_FDCWD, file.path.c_str(), W_OK, AT_EACCESS));
  try {
    WriteThroughDraft(file.path, bytes, &file.status);
  } catch (const std::system_error& error) {
    if (!ForbidsOnlyDrafts(error.code())) throw;
    Overwrite(file.path, bytes);
  }
}

// The bytes follow what the program has printed so far. Opening the name anew would write over it.
void WriteToStandardStream(FILE* stream, int descriptor, std::string_view bytes) {
  RequireSuccess(std::fflush(stream));
  WriteAll(descriptor, bytes);
}

void WriteToDevice(const fs::path& path, std::string_view bytes) {
  Descriptor device(path, O_WRONLY);
  WriteAll(device.Number(), bytes);
  device.Close();
}

// Whether the name is in /dev/fd or a folder like /proc/self/fd. It then looks like a link, but
// stands for a file that is open, and that may have no other name.
bool NamesADescriptor(const fs::path& path) {
  std::error_code ignored;
  const fs::path folder = fs::canonical(path.has_parent_path() ? path.parent_path() : ".", ignored);
  return folder == "/dev/fd" ||
         (folder.filename() == "fd" && folder.native().starts_with("/proc/"));
}

// Follows links to the name that they end in, which need not exist yet.
fs::path FollowLinks(fs::path path) {
  constexpr int kMostLinks = 40;  // as in Linux
  for (int links = 0; !NamesADescriptor(path) && fs::is_symlink(path); ++links) {
    if (links == kMostLinks) ThrowSystemError(ELOOP);
    path = path.parent_path() / fs::read_symlink(path);
  }
  return path;
}

// Whether a descriptor's name, whose file has that status, is this process's `descriptor`.
bool IsOwnDescriptor(const fs::path& path, const struct stat& status, int descriptor) {
  struct stat own = {};
  return path.filename() == std::to_string(descriptor) && fstat(descriptor, &own) == 0 &&
         own.st_dev == status.st_dev && own.st_ino == status.st_ino;
}

Destination::Kind KindOfExisting(const fs::path& path, const struct stat& status) {
  using Kind = Destination::Kind;
  const bool is_descriptor = NamesADescriptor(path);
  if (is_descriptor && IsOwnDescriptor(path, status, STDOUT_FILENO)) return Kind::kStandardOutput;
  if (is_descriptor && IsOwnDescriptor(path, status, STDERR_FILENO)) return Kind::kStandardError;
  if (!S_ISREG(status.st_mode)) return Kind::kDevice;
  return is_descriptor ? Kind::kOpenFile : Kind::kOldFile;
}

}  // namespace

Destination Locate(const char* name) {
  // The system follows the links first, as it refuses some that FollowLinks could read.
  struct stat status = {};
  const bool exists = stat(name, &status) == 0;
  if (!exists && errno != ENOENT) ThrowSystemError();

  const fs::path path = FollowLinks(name);
  return {.kind = exists ? KindOfExisting(path, status) : Destination::Kind::kNewFile,
          .path = path,
          .status = status};
}

std::string ReadWhole(const fs::path& path) {
  const uintmax_t size = fs::file_size(path);
  if (size == 0) return "";
  if (size > kLargestFileBytes) ThrowSystemError(EFBIG);

  const Descriptor file(path, O_RDONLY);
  std::string bytes;
  while (bytes.size() <= kLargestFileBytes) {
    char block[4096];
    const ssize_t count = read(file.Number(), block, sizeof(block));
    if (count == 0) return bytes;
    if (count < 0 && errno != EINTR) ThrowSystemError();
    if (count > 0) bytes.append(block, static_cast<size_t>(count));
  }
  ThrowSystemError(EFBIG);
}

void WriteWhole(const Destination& destination, std::string_view bytes) {
  switch (destination.kind) {
    case Destination::Kind::kNewFile:
      WriteThroughDraft(destination.path, bytes, nullptr);
      break;
    case Destination::Kind::kOldFile:
      ReplaceOldFile(destination, bytes);
      break;
    case Destination::Kind::kOpenFile:
      Overwrite(destination.path, bytes);
      break;
    case Destination::Kind::kStandardOutput:
      WriteToStandardStream(stdout, STDOUT_FILENO, bytes);
      break;
    case Destination::Kind::kStandardError:
      WriteToStandardStream(stderr, STDERR_FILENO, bytes);
      break;
    case Destination::Kind::kDevice:
      WriteToDevice(destination.path, bytes);
      break;
  }
}

void WriteCopy(const fs::path& path, std::string_view bytes, const struct stat& original) {
  WriteThroughDraft(path, bytes, &original);
}

}  // namespace qft::fftw
