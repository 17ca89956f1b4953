#include "base/workers.h"

#include <thread>

#include "base/failure.h"

#ifdef _OPENMP
#include <omp.h>
#endif
#if defined(_OPENMP) && !defined(_WIN32)
#include <dlfcn.h>
#include <unistd.h>
#endif

namespace qft::internal {

namespace {

#if defined(_OPENMP) && !defined(_WIN32)

// OpenMP's threads do not survive a fork, and GCC's runtime would wait for them in the child.
const pid_t kLoadingProcess = getpid();
bool IsForkedChild() { return kLoadingProcess != 0 && getpid() != kLoadingProcess; }

void KeepLoaded(const void* address) {
  Dl_info module;
  if (dladdr(address, &module) == 0) return;
  if (void* handle = dlopen(module.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE))
    dlclose(handle);
}

// Idle workers spin in the runtime's code, so it must stay. So must this library: loaded afresh in
// a forked child, it would not know that the runtime's threads are gone.
void KeepOpenMpLoaded() {
  KeepLoaded(reinterpret_cast<void*>(&omp_get_num_procs));
  KeepLoaded(&kLoadingProcess);
}

#else

[[maybe_unused]] bool IsForkedChild() { return false; }
[[maybe_unused]] void KeepOpenMpLoaded() {}

#endif

}  // namespace

Workers::Workers(const qft_options& options)
    : flush_denormals_(options.flush_denormals != 0),
      parallel_for_(options.parallel_for),
      pool_(options.pool) {
  Require(options.threads >= 0, QFT_ERROR_INVALID_ARGUMENT, "threads is ", options.threads,
          "; use 1 or more, or 0 for every core");
  if (options.threads == 1) return;
  const auto wanted = static_cast<size_t>(options.threads);
  if (parallel_for_ != nullptr) {
    threads_ = std::clamp<size_t>(wanted == 0 ? std::thread::hardware_concurrency() : wanted, 1,
                                  kMostThreads);
    return;
  }
#ifdef _OPENMP
  const auto cores = static_cast<size_t>(omp_get_num_procs());
  threads_ = std::min(wanted == 0 ? static_cast<size_t>(omp_get_max_threads()) : wanted, cores);
  KeepOpenMpLoaded();
#endif
}

void Workers::Reserve(size_t thread_bytes) {
  thread_bytes_ = thread_bytes + (threads_ > 1 ? kThreadGapBytes : 0);
  Require(thread_bytes_ < PTRDIFF_MAX / threads_, QFT_ERROR_OVERFLOW, "the workspace of ", threads_,
          " threads overflows");
}

void Workers::Dispatch(qft_task task, void* data, size_t tasks) const noexcept {
  if (tasks > 1 && parallel_for_ != nullptr) return parallel_for_(pool_, task, data, tasks);
#ifdef _OPENMP
  if (tasks > 1 && !IsForkedChild()) {
#pragma omp parallel for num_threads(static_cast <int>(tasks)) schedule(static, 1)
    for (size_t index = 0; index < tasks; ++index) task(data, index);
    return;
  }
#endif
  for (size_t index = 0; index < tasks; ++index) task(data, index);
}

}  // namespace qft::internal

int qft_has_openmp() {
#ifdef _OPENMP
  return 1;
#else
  return 0;
#endif
}
