// Makes system calls fail, for test_failing_calls.py. Linked into a copy of the tool, these
// functions take the place of the C library's, for the tool and for its libraries alike. They come
// before a sanitizer's too, which a preloaded library would not.
//
// A folder's name says what is to go wrong in it. In out/call-7-fails, the seventh call that
// concerns a file there fails; Mishap lists the other endings. Each folder counts its own calls, so
// that one run can have many jobs at once, each with another fault.
//
// QFT_CALL_LOG names a file that gets a line for each such call: the folder, the call, and the
// bytes written. Its last lines have totals. QFT_MOST_WAV_BYTES lowers the size at which a WAV is
// full.

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <map>
#include <mutex>
#include <string>

#include "cli/output/audio_writer.h"

namespace {

namespace fs = std::filesystem;

enum class Mishap {
  kNone,
  kFails,        // this call fails, and later ones work again
  kFills,        // this write takes half of its bytes, and then the disk is full
  kFull,         // a write after that
  kStalls,       // this write takes no bytes, and reports no error
  kShort,        // this write takes half of its bytes, which is no failure
  kInterrupted,  // a signal interrupts this call, which is no failure either
};

Mishap MishapNamed(const std::string& name) {
  if (name == "fails") return Mishap::kFails;
  if (name == "fills") return Mishap::kFills;
  if (name == "stalls") return Mishap::kStalls;
  if (name == "short") return Mishap::kShort;
  if (name == "interrupted") return Mishap::kInterrupted;
  return Mishap::kNone;
}

std::atomic<long> lookups = 0;
std::atomic<long> closes_of_nothing = 0;

class Calls {
 public:
  Calls() {
    if (const char* bytes = std::getenv("QFT_MOST_WAV_BYTES"))
      qft::cli::most_plain_sound_bytes = std::stoull(bytes);
  }
  Calls(const Calls&) = delete;
  Calls& operator=(const Calls&) = delete;

  // The C library's streams do not come through the functions below.
  ~Calls() {
    const char* const path = std::getenv("QFT_CALL_LOG");
    std::FILE* const file = path != nullptr ? std::fopen(path, "w") : nullptr;
    if (file == nullptr) return;
    std::fprintf(file, "%stotal lookups %ld\ntotal closes-of-nothing %ld\n", log_.c_str(),
                 lookups.load(), closes_of_nothing.load());
    std::fclose(file);
  }

  // Counts a call that concerns `file`, and returns what is to happen to it.
  Mishap Next(const fs::path& file, const char* call, size_t bytes) {
    const std::string folder = file.parent_path().filename().string();
    int chosen_call = 0;
    char ending[16] = {};
    if (file.parent_path().parent_path().filename() != "out" ||
        std::sscanf(folder.c_str(), "call-%d-%15s", &chosen_call, ending) != 2)
      return Mishap::kNone;
    const std::lock_guard lock(mutex_);
    log_ += folder + " " + call + " " + std::to_string(bytes) + "\n";
    const int number = ++counts_[folder];
    const Mishap mishap = MishapNamed(ending);
    if (mishap == Mishap::kFills && number > chosen_call && bytes > 0) return Mishap::kFull;
    return number == chosen_call ? mishap : Mishap::kNone;
  }

 private:
  std::mutex mutex_;
  std::map<std::string, int> counts_;
  std::string log_;
} calls;

fs::path PathOf(int descriptor) {
  std::error_code not_open;
  return fs::read_symlink("/proc/self/fd/" + std::to_string(descriptor), not_open);
}

// Whether the call is to return -1. If so, this has set errno.
bool Refuses(Mishap mishap) {
  if (mishap == Mishap::kFails) errno = EIO;
  if (mishap == Mishap::kFull) errno = ENOSPC;
  if (mishap == Mishap::kInterrupted) errno = EINTR;
  return mishap == Mishap::kFails || mishap == Mishap::kFull || mishap == Mishap::kInterrupted;
}

// A negative offset means the file's own position.
ssize_t WriteOrFail(int descriptor, const void* data, size_t bytes, off_t offset) {
  const Mishap mishap = calls.Next(PathOf(descriptor), "write", bytes);
  if (Refuses(mishap)) return -1;
  if (mishap == Mishap::kStalls) return 0;
  if (mishap == Mishap::kFills || mishap == Mishap::kShort) bytes -= bytes / 2;
  const iovec piece{.iov_base = const_cast<void*>(data), .iov_len = bytes};
  return offset < 0 ? writev(descriptor, &piece, 1) : pwritev(descriptor, &piece, 1, offset);
}

}  // namespace

// Each has the symbol of the function that it replaces, and does the work through a relative of
// that.
ssize_t FailingWrite(int descriptor, const void* data, size_t bytes) asm("write");
ssize_t FailingWriteAt(int descriptor, const void* data, size_t bytes,
                       off_t offset) asm("pwrite64");
int FailingCreate(char* pattern) asm("mkstemp64");
int FailingSync(int descriptor) asm("fsync");
int FailingClose(int descriptor) asm("close");
int FailingRename(const char* from, const char* to) asm("rename");
int CountedStat(const char* path, struct stat* status) asm("stat64");
time_t FrozenTime(time_t* result) asm("time");

ssize_t FailingWrite(int descriptor, const void* data, size_t bytes) {
  return WriteOrFail(descriptor, data, bytes, -1);
}

ssize_t FailingWriteAt(int descriptor, const void* data, size_t bytes, off_t offset) {
  return WriteOrFail(descriptor, data, bytes, offset);
}

int FailingCreate(char* pattern) {
  return Refuses(calls.Next(pattern, "create", 0)) ? -1 : mkostemp(pattern, 0);
}

// The tests have no need to wait for the disk.
int FailingSync(int descriptor) {
  return Refuses(calls.Next(PathOf(descriptor), "sync", 0)) ? -1 : 0;
}

// As on Linux, a descriptor is closed even by a call that fails.
int FailingClose(int descriptor) {
  const Mishap mishap = calls.Next(PathOf(descriptor), "close", 0);
  const auto result = static_cast<int>(syscall(SYS_close, descriptor));
  if (result != 0 && descriptor >= 0) ++closes_of_nothing;
  return Refuses(mishap) ? -1 : result;
}

int FailingRename(const char* from, const char* to) {
  return Refuses(calls.Next(to, "rename", 0)) ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int CountedStat(const char* path, struct stat* status) {
  ++lookups;
  return fstatat(AT_FDCWD, path, status, 0);
}

// The C++ library may call either name. On a 64-bit system they are one function.
#ifdef __LP64__
int AlsoCountedStat(const char* path, struct stat* status) asm("stat");
int AlsoCountedStat(const char* path, struct stat* status) { return CountedStat(path, status); }
#endif

// A PDF states when it was made, and the tests compare whole files. The time lies in the future,
// for Fontconfig would warn of any font that is newer.
time_t FrozenTime(time_t* result) {
  constexpr time_t kFrozen = 2'140'000'000;
  if (result != nullptr) *result = kFrozen;
  return kFrozen;
}
