// The only file that knows of OpenMP. Running a parallel loop takes two lines. The rest keeps
// OpenMP's runtime from harming the host program: the runtime crashes if it is unloaded under its
// idle threads, hangs in a forked child, and ends the process if a thread cannot start.

#include "base/system/openmp.h"

#ifndef _OPENMP

size_t qft::internal::ReserveOpenMp(size_t /*wanted*/) { return 1; }
bool qft::internal::RunOnOpenMp(qft_task /*task*/, void* /*data*/, size_t /*tasks*/) noexcept {
  return false;
}
int qft_has_openmp() { return 0; }

#else

#include <omp.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string_view>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>
#endif
#ifdef __linux__
#include <link.h>
#endif

namespace qft::internal {

namespace {

const void* Runtime() { return reinterpret_cast<const void*>(&omp_get_num_procs); }

#ifdef _WIN32

void KeepLoaded(const void* address) {
  HMODULE module = nullptr;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     static_cast<const char*>(address), &module);
}

bool MayHaveLostThreads() { return false; }
bool CanStartThreads(size_t /*count*/) { return true; }

#else

void KeepLoaded(const void* address) {
  Dl_info module;
  if (dladdr(address, &module) == 0) return;
  if (void* handle = dlopen(module.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE))
    dlclose(handle);
}

#ifdef __GLIBC__

// Whether OpenMP's runtime was loaded before this library was.
bool RuntimeIsOlder() {
  const auto module_of = [](const void* address) {
    Dl_info unused;
    void* module = nullptr;
    dladdr1(address, &unused, &module, RTLD_DL_LINKMAP);
    return static_cast<const link_map*>(module);
  };
  const link_map* const runtime = module_of(Runtime());
  const link_map* older = module_of(reinterpret_cast<const void*>(&RuntimeIsOlder));
  while (older != nullptr && older != runtime) older = older->l_prev;
  return older != nullptr;
}

// Whether this process is a fork that has run no program since. If the kernel does not say, the
// safe answer is yes.
bool IsForkWithoutExec() {
  char line[256] = {};
  if (std::FILE* const file = std::fopen("/proc/self/stat", "re")) {
    const size_t length = std::fread(line, 1, sizeof(line) - 1, file);
    line[length] = '\0';
    std::fclose(file);
  }
  constexpr unsigned kForkedWithoutExec = 0x40;  // PF_FORKNOEXEC
  unsigned flags = kForkedWithoutExec;
  // The flags are the seventh field after the program's name, which may itself hold a ')'.
  const size_t name_end = std::string_view(line).rfind(')');
  if (name_end != std::string_view::npos)
    std::sscanf(line + name_end, ") %*c %*d %*d %*d %*d %*d %u", &flags);
  return (flags & kForkedWithoutExec) != 0;
}

// Whether the runtime may have started threads in a parent process, before this library loaded.
bool InheritedTheRuntime() { return RuntimeIsOlder() && IsForkWithoutExec(); }

#else

bool InheritedTheRuntime() { return false; }

#endif

// Threads do not survive a fork, and GCC's runtime would wait for them in the child. This is the
// one process that may use the runtime, or -1 for none. It is 0 until static initialisation reaches
// it.
const pid_t kSafeProcess = InheritedTheRuntime() ? -1 : getpid();
bool MayHaveLostThreads() { return kSafeProcess != 0 && getpid() != kSafeProcess; }

// The bytes that OMP_STACKSIZE asks for, or 0 if it is not set. A number with no unit is in KiB.
size_t StackBytes() {
  const char* const text = std::getenv("OMP_STACKSIZE");
  size_t number = 0;
  char unit = 'k';
  if (text == nullptr || std::sscanf(text, "%zu %c", &number, &unit) < 1) return 0;
  const size_t power_of_1024 = std::string_view("bkmgBKMG").find(unit) % 4;
  return number << (10 * power_of_1024);
}

// The runtime ends the process if a thread fails to start, so this tries that many threads of its
// own first. They wait at a gate until all have started.
bool CanStartThreads(size_t count) {
  static constexpr auto kWait = [](void* gate) -> void* {
    const std::lock_guard passing(*static_cast<std::mutex*>(gate));
    return nullptr;
  };
  auto* const threads = static_cast<pthread_t*>(std::malloc(count * sizeof(pthread_t)));
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  if (const size_t bytes = StackBytes()) pthread_attr_setstacksize(&attributes, bytes);
  std::mutex gate;
  gate.lock();
  size_t started = 0;
  while (threads != nullptr && started < count &&
         pthread_create(&threads[started], &attributes, kWait, &gate) == 0)
    ++started;
  gate.unlock();
  for (size_t i = 0; i < started; ++i) pthread_join(threads[i], nullptr);
  pthread_attr_destroy(&attributes);
  std::free(threads);
  return started == count;
}

#endif

}  // namespace

size_t ReserveOpenMp(size_t wanted) {
  // Idle workers spin in the runtime's code, so the runtime must stay loaded. So must this library,
  // which remembers the process that those workers are in.
  KeepLoaded(Runtime());
  KeepLoaded(reinterpret_cast<const void*>(&ReserveOpenMp));
  return (std::min)(wanted == 0 ? static_cast<size_t>(omp_get_max_threads()) : wanted,
                    static_cast<size_t>(omp_get_num_procs()));
}

bool RunOnOpenMp(qft_task task, void* data, size_t tasks) noexcept {
  // For each thread that calls it, the runtime keeps the latest team alive, so only the threads
  // beyond that team are new. The trial starts one more than those, because the system may still
  // count a thread that has just ended.
  thread_local size_t team = 1;
  if (MayHaveLostThreads() || (tasks > team && !CanStartThreads(tasks - team + 1))) return false;
  team = tasks;
  const int count = static_cast<int>(tasks);
#pragma omp parallel for num_threads(count) schedule(static, 1)
  for (int index = 0; index < count; ++index) task(data, static_cast<size_t>(index));
  return true;
}

}  // namespace qft::internal

int qft_has_openmp() { return 1; }

#endif
