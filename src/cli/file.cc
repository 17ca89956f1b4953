#include "cli/file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "cli/interrupts.h"

namespace qft::cli {

namespace {

// A system call may move fewer bytes than asked, or be interrupted before it moves any. This
// repeats system_call(bytes done) until all are moved or it moves none, and returns the bytes done.
template <class SystemCall>
size_t RepeatUntilMoved(size_t bytes, const char* complaint, const std::string& name,
                        const SystemCall& system_call) {
  size_t done = 0;
  while (done < bytes) {
    const ssize_t moved = system_call(done);
    if (moved == 0) break;
    if (moved > 0) {
      done += static_cast<size_t>(moved);
    } else if (errno != EINTR) {
      ThrowSystemError(complaint + name);
    }
  }
  return done;
}

template <class SystemCall>
void WriteAllBytes(size_t bytes, const std::string& name, const SystemCall& system_call) {
  if (RepeatUntilMoved(bytes, "cannot write ", name, system_call) < bytes)
    throw std::runtime_error("cannot write " + name + ": the device takes no more bytes");
}

}  // namespace

void ThrowSystemError(const std::string& what) {
  const int cause = errno;
  throw std::runtime_error(what + ": " + std::generic_category().message(cause));
}

void ReserveStandardStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // A new file gets the lowest free descriptor. Writes to it fail, as they do to a closed one.
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
      ThrowSystemError("cannot open '/dev/null' in place of a closed standard stream");
  }
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File File::Scratch(const std::filesystem::path& directory) {
  const std::string name = "a temporary file in '" + directory.string() + "'";
  TemporaryName removed_on_return;
  const int descriptor = removed_on_return.Create(directory);
  if (descriptor < 0) ThrowSystemError("cannot create " + name);
  return {descriptor, name};
}

size_t File::Read(void* data, size_t bytes) const {
  return RepeatUntilMoved(bytes, "cannot read ", name_, [&](size_t done) {
    return read(descriptor_, static_cast<char*>(data) + done, bytes - done);
  });
}

size_t File::ReadAt(uint64_t offset, void* data, size_t bytes) const {
  return RepeatUntilMoved(bytes, "cannot read ", name_, [&](size_t done) {
    return pread(descriptor_, static_cast<char*>(data) + done, bytes - done,
                 static_cast<off_t>(offset + done));
  });
}

void File::ReadBack(uint64_t offset, void* data, size_t bytes) const {
  if (ReadAt(offset, data, bytes) < bytes)
    throw std::runtime_error("cannot read " + name_ + ": it has lost what was written to it");
}

void File::Append(std::string_view bytes) const {
  WriteAllBytes(bytes.size(), name_, [&](size_t done) {
    return write(descriptor_, bytes.data() + done, bytes.size() - done);
  });
}

void File::WriteAt(uint64_t offset, std::string_view bytes) const {
  WriteAllBytes(bytes.size(), name_, [&](size_t done) {
    return pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                  static_cast<off_t>(offset + done));
  });
}

void File::Sync() const {
  while (fsync(descriptor_) != 0) {
    const bool file_system_has_no_sync = errno == EINVAL || errno == ENOTSUP;
    if (file_system_has_no_sync) return;
    if (errno != EINTR) ThrowSystemError("cannot write " + name_);
  }
}

// The descriptor is gone even if the call fails, and may at once be another job's. So the call is
// never repeated.
void File::Close() {
  if (close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR)
    ThrowSystemError("cannot write " + name_);
}

}  // namespace qft::cli
