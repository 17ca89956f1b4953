#include "cli/interrupts.h"

#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace qft::cli {

namespace {

// The signals by which a user, a closed pipe or a scheduler ends a program.
constexpr std::array kInterrupts = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU};

// A job has its output's draft, a second draft while a WAV becomes RF64, and for a moment the name
// of a scratch file.
constexpr size_t kNamesPerJob = 3;

// A signal handler may neither lock nor allocate, so the names lie in a fixed table.
struct NameSlot {
  std::atomic<bool> taken;
  std::atomic<bool> file_exists;
  std::array<char, PATH_MAX> path;
};
std::array<NameSlot, kNamesPerJob * kMostJobs> name_slots;

// The handler waits for the threads that are creating a file, and no thread starts to after it.
std::atomic<int> threads_creating = 0;
std::atomic<bool> interrupted = false;

void RemoveFilesAndEnd(int signal_number) {
  interrupted = true;
  while (threads_creating > 0) continue;
  for (const NameSlot& slot : name_slots) {
    if (slot.file_exists) unlink(slot.path.data());
  }
  std::signal(signal_number, SIG_DFL);
  std::raise(signal_number);
}

// While one of these lives, no handler gets between the making of a file and the record of it. The
// signals are blocked in this thread, where the handler would wait for itself.
class InterruptsHeld {
 public:
  InterruptsHeld() {
    sigset_t interrupts;
    sigemptyset(&interrupts);
    for (const int number : kInterrupts) sigaddset(&interrupts, number);
    pthread_sigmask(SIG_BLOCK, &interrupts, &earlier_mask_);
    ++threads_creating;
  }
  InterruptsHeld(const InterruptsHeld&) = delete;
  InterruptsHeld& operator=(const InterruptsHeld&) = delete;
  ~InterruptsHeld() {
    --threads_creating;
    pthread_sigmask(SIG_SETMASK, &earlier_mask_, nullptr);
  }

 private:
  sigset_t earlier_mask_{};
};

}  // namespace

void HandleInterrupts() {
  for (const int number : kInterrupts) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(number, RemoveFilesAndEnd) == SIG_IGN) std::signal(number, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on a file's size then makes a write fail
}

TemporaryName::TemporaryName() {
  while (name_slots[slot_].taken.exchange(true)) slot_ = (slot_ + 1) % name_slots.size();
}

TemporaryName::~TemporaryName() {
  NameSlot& slot = name_slots[slot_];
  if (slot.file_exists) unlink(slot.path.data());
  slot.file_exists = false;
  slot.taken = false;
}

int TemporaryName::Create(const std::filesystem::path& folder) {
  NameSlot& slot = name_slots[slot_];
  const std::string pattern = (folder / ".qft-XXXXXX").string();
  const InterruptsHeld held;
  if (interrupted || pattern.size() >= slot.path.size()) {
    errno = interrupted ? EINTR : ENAMETOOLONG;
    return -1;
  }
  pattern.copy(slot.path.data(), pattern.size());
  slot.path[pattern.size()] = '\0';
  const int descriptor = mkstemp(slot.path.data());
  slot.file_exists = descriptor >= 0;
  return descriptor;
}

bool TemporaryName::RenameTo(const std::filesystem::path& path) {
  NameSlot& slot = name_slots[slot_];
  if (std::rename(slot.path.data(), path.c_str()) != 0) return false;
  slot.file_exists = false;
  return true;
}

}  // namespace qft::cli
