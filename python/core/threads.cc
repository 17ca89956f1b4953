// The module's own thread pool, which the library calls in the place of OpenMP, and the flag that
// stops it. qft/_long_calls.py says how they serve Ctrl-C.

#include "threads.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace qft::python {

namespace {

// One thread sets the flag, to tell another that the result of its call is not wanted.
struct StopFlag {
  std::shared_ptr<std::atomic<bool>> is_set = std::make_shared<std::atomic<bool>>(false);
};

// The flag that this thread's calls obey, if they obey one.
thread_local std::shared_ptr<const std::atomic<bool>> obeyed_flag;

// A qft_parallel_for, whose `pool` is no address but the number of threads. The caller's thread is
// one of them, and it takes on the share of any that cannot be started.
void RunTasks(void* pool, qft_task task, void* data, size_t count) {
  const std::atomic<bool>* const stop = obeyed_flag.get();
  std::atomic<size_t> next_task = 0;
  const auto take_tasks = [&] {
    for (size_t index = next_task++; index < count; index = next_task++) {
      if (stop != nullptr && *stop) return;
      task(data, index);
    }
  };
  const size_t helper_count = std::min<size_t>(reinterpret_cast<uintptr_t>(pool), count) - 1;
  std::vector<std::thread> helpers;
  try {
    helpers.reserve(helper_count);
    while (helpers.size() < helper_count) helpers.emplace_back(take_tasks);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
  }
  take_tasks();
  for (std::thread& helper : helpers) helper.join();
}

// Puts its thread to sleep for good, if it is destroyed before it is dismissed.
class SleepOnUnwinding {
 public:
  SleepOnUnwinding() = default;
  SleepOnUnwinding(const SleepOnUnwinding&) = delete;
  SleepOnUnwinding& operator=(const SleepOnUnwinding&) = delete;
  ~SleepOnUnwinding() {
    while (!dismissed_) std::this_thread::sleep_for(std::chrono::hours(1));
  }

  void Dismiss() { dismissed_ = true; }

 private:
  bool dismissed_ = false;
};

}  // namespace

Options DividedAs(Division division) {
  const auto [threads, tasks] = division;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): RunTasks turns it back into a number
  void* const pool = reinterpret_cast<void*>(static_cast<uintptr_t>(threads));
  return {.threads = tasks, .parallel_for = RunTasks, .pool = pool};
}

// The system gives a large block fresh pages each time, and the faults of small pages can take
// longer than the transform. So it is asked for huge ones, as numpy asks for its arrays.
std::unique_ptr<std::byte[]> NewWorkspace(size_t bytes) {
  std::unique_ptr<std::byte[]> workspace(new std::byte[bytes]);
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePageBytes = 2 << 20;
  void* start = workspace.get();
  if (std::align(kHugePageBytes, kHugePageBytes, start, bytes) != nullptr)
    madvise(start, bytes - bytes % kHugePageBytes, MADV_HUGEPAGE);
#endif
  return workspace;
}

// Up to version 3.13, Python ends a thread that asks for the lock during the program's exit, by
// unwinding its stack. That would abort the program in the first function that is noexcept.
void Relock(PyThreadState* state) {
  SleepOnUnwinding guard;
  PyEval_RestoreThread(state);
  guard.Dismiss();
}

void BindThreads(nb::module_& module) {
  nb::class_<StopFlag>(module, "StopFlag")
      .def(nb::init<>())
      .def("obey_on_this_thread", [](const StopFlag& self) { obeyed_flag = self.is_set; })
      .def("set", [](StopFlag& self) { *self.is_set = true; });
}

}  // namespace qft::python
