// The part of Workers that is no template: how many threads the options give, which items each
// takes, and who runs them.

#include "base/workers.h"

#include <array>
#include <atomic>
#include <thread>

#include "base/failure.h"
#include "base/system/openmp.h"

namespace qft::internal {

namespace {

// Each thread has its own share of the workspace, so a wild value would ask for absurd memory.
constexpr size_t kMostThreads = 1024;
// A thread's fair share has kSlicesPerThread slices. It may lose up to kSharedSlices of them to
// its partner, or gain as many.
constexpr size_t kSlicesPerThread = 10;
constexpr size_t kSharedSlices = 3;

}  // namespace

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

void Workers::DivideAmongThreads(size_t count, size_t grain, size_t item_scalars,
                                 RangeBody ranges) const noexcept {
  const size_t grains = DivideUp(count, grain);
  const size_t worthwhile = count / DivideUp(kScalarsPerThread, item_scalars);
  const size_t tasks = std::max<size_t>(std::min({threads_, grains, worthwhile}), 1);
  const FloatModes modes = CurrentFloatModes() | AddedModes();
  // Cores differ in speed, so the tasks work in pairs. Each does the part of its fair share that
  // is far from its partner, and then takes slices from the items around their common boundary,
  // until the two meet. So each keeps to much the same items from call to call, and to its own
  // cache.
  const size_t slice = grains / tasks / kSlicesPerThread * grain;
  std::array<std::atomic<uint8_t>, kMostThreads / 2> slices_taken{};  // by each pair
  auto task = [&](size_t index) {
    const ScopedFloatModes scope(modes);
    const auto run = [&](size_t begin, size_t end) { ranges.call(ranges.body, begin, end, index); };
    const auto start = [&](size_t i) {  // the first item of the fair share of task i
      const size_t grains_before = grains / tasks * i + std::min(i, grains % tasks);
      return std::min(grains_before * grain, count);
    };
    const size_t partner = index ^ 1;
    if (slice == 0 || partner == tasks) {
      run(start(index), start(index + 1));
      return;
    }
    const auto take_slice = [&] {
      return slices_taken[index / 2].fetch_add(1, std::memory_order_relaxed) < 2 * kSharedSlices;
    };
    if (index % 2 == 0) {  // The lower task of a pair works upwards.
      size_t edge = start(index + 1) - kSharedSlices * slice;
      run(start(index), edge);
      for (; take_slice(); edge += slice) run(edge, edge + slice);
    } else {
      size_t edge = start(index) + kSharedSlices * slice;
      run(edge, start(index + 1));
      for (; take_slice(); edge -= slice) run(edge - slice, edge);
    }
  };
  Dispatch([](void* data, size_t index) { (*static_cast<decltype(task)*>(data))(index); }, &task,
           tasks);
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
