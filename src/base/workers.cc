// The part of Workers that is no template: how many threads the options give, and who runs them.

#include "base/workers.h"

#include <thread>

#include "base/failure.h"
#include "base/system/openmp.h"

namespace qft::internal {

Workers::Workers(const qft_options& options)
    : flush_denormals_(options.flush_denormals != 0),
      parallel_for_(options.parallel_for),
      pool_(options.pool) {
  Require(options.threads >= 0, QFT_ERROR_INVALID_ARGUMENT, "threads is ", options.threads,
          "; use 1 or more, or 0 for every core");
  if (options.threads == 1) return;
  const auto wanted = static_cast<size_t>(options.threads);
  if (parallel_for_ == nullptr) {
    threads_ = ReserveOpenMp(wanted);
  } else {
    const size_t asked = wanted == 0 ? std::thread::hardware_concurrency() : wanted;
    threads_ = std::clamp<size_t>(asked, 1, kMostThreads);
  }
}

void Workers::Reserve(size_t thread_bytes) {
  thread_bytes_ = thread_bytes + (threads_ > 1 ? kThreadGapBytes : 0);
  Require(thread_bytes_ < PTRDIFF_MAX / threads_, QFT_ERROR_OVERFLOW, "the workspace of ", threads_,
          " threads overflows");
}

void Workers::Dispatch(qft_task task, void* data, size_t tasks) const noexcept {
  if (tasks > 1 && parallel_for_ != nullptr) {
    parallel_for_(pool_, task, data, tasks);
    return;
  }
  if (tasks > 1 && RunOnOpenMp(task, data, tasks)) return;
  for (size_t index = 0; index < tasks; ++index) task(data, index);
}

}  // namespace qft::internal
