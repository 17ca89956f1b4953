// Replaces glibc's allocator and lock entry points, and forbids system calls with seccomp.

#include "hosts/trap.h"

#include <dlfcn.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstddef>
#include <iterator>

namespace qft::test {

long allocations_until_failure = 0;
size_t allocated_bytes = 0;

namespace {

thread_local bool armed = false;

void Forbid(Offence offence) {
  if (armed) _exit(static_cast<int>(offence));
}

bool MayAllocate(size_t bytes) {
  Forbid(Offence::kAllocation);
  allocated_bytes += bytes;
  return allocations_until_failure <= 0 || --allocations_until_failure > 0;
}

void* Callback(void* body) {
  sock_filter only_exit[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
  };
  const sock_fprog program{std::size(only_exit), only_exit};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
    _exit(static_cast<int>(Offence::kCrash));
  }
  armed = true;
  const bool right = (*static_cast<const std::function<bool()>*>(body))();
  _exit(static_cast<int>(right ? Offence::kNone : Offence::kReturnedFalse));
}

}  // namespace

Offence RunTrapped(const std::function<bool()>& body) {
  const pid_t child = fork();
  if (child == 0) {
    // A stack of our own: glibc would reuse a larger one, and some ports refuse one this small.
    constexpr size_t kStack = 64 << 10;
    constexpr size_t kFence = 1 << 20;
    auto* const memory = static_cast<char*>(
        mmap(nullptr, kFence + kStack, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    mprotect(memory + kFence, kStack, PROT_READ | PROT_WRITE);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, memory, kFence + kStack);
    pthread_t thread{};
    if (pthread_create(&thread, &attributes, Callback, const_cast<std::function<bool()>*>(&body)) ==
        0)
      pthread_join(thread, nullptr);
    _exit(static_cast<int>(Offence::kCrash));
  }
  int status = 0;
  waitpid(child, &status, 0);
  if (WIFEXITED(status)) return static_cast<Offence>(WEXITSTATUS(status));
  return WTERMSIG(status) == SIGSYS ? Offence::kSystemCall : Offence::kCrash;
}

}  // namespace qft::test

// NOLINTBEGIN: glibc's names and declarations
using qft::test::MayAllocate;
using qft::test::Offence;

extern "C" {
void* __libc_malloc(size_t);
void* __libc_calloc(size_t, size_t);
void* __libc_realloc(void*, size_t);
void* __libc_memalign(size_t, size_t);
void __libc_free(void*);

void* malloc(size_t bytes) { return MayAllocate(bytes) ? __libc_malloc(bytes) : nullptr; }
void* calloc(size_t count, size_t bytes) {
  return MayAllocate(count * bytes) ? __libc_calloc(count, bytes) : nullptr;
}
void* realloc(void* old, size_t bytes) {
  return MayAllocate(bytes) ? __libc_realloc(old, bytes) : nullptr;
}
void* aligned_alloc(size_t alignment, size_t bytes) {
  return MayAllocate(bytes) ? __libc_memalign(alignment, bytes) : nullptr;
}
void free(void* memory) {
  qft::test::Forbid(Offence::kAllocation);
  __libc_free(memory);
}
}

#define QFT_TRAP_LOCK(name, Lock)                                           \
  extern "C" int name(Lock* lock) {                                         \
    qft::test::Forbid(Offence::kLock);                                      \
    return reinterpret_cast<int (*)(Lock*)>(dlsym(RTLD_NEXT, #name))(lock); \
  }
QFT_TRAP_LOCK(pthread_mutex_lock, pthread_mutex_t)
QFT_TRAP_LOCK(pthread_mutex_trylock, pthread_mutex_t)
QFT_TRAP_LOCK(pthread_rwlock_rdlock, pthread_rwlock_t)
QFT_TRAP_LOCK(pthread_rwlock_wrlock, pthread_rwlock_t)
QFT_TRAP_LOCK(pthread_spin_lock, pthread_spinlock_t)
QFT_TRAP_LOCK(__cxa_guard_acquire, int64_t)
// NOLINTEND
