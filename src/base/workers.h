// Spreads work over threads, by OpenMP or the caller's pool, in the caller's floating-point modes.

#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "base/float_modes.h"
#include "base/table.h"
#include "qft/plan.h"

namespace qft::internal {

// Farther than a stride prefetcher runs ahead in a tile.
inline constexpr size_t kThreadGapBytes = 16 << 10;

// A thread needs this many scalars, some ten microseconds of work, to repay waking it.
inline constexpr size_t kScalarsPerThread = 64 << 10;

class Workers {
 public:
  explicit Workers(const qft_options& options);

  size_t Threads() const { return threads_; }

  // The room that each thread takes for `scalars` of workspace. Without a gap, one thread's
  // hardware prefetches run into the next one's share and take its lines away.
  template <class T>
  size_t Share(size_t scalars) const {
    return scalars + (threads_ > 1 ? kThreadGapBytes / sizeof(T) : 0);
  }

  // Calls body(thread, begin, end) on disjoint ranges that cover `count` items of `item_scalars`
  // each. Ranges start at multiples of `grain`. Those that run at once differ in `thread`, which is
  // below Threads().
  template <class Body>
  void Split(size_t count, size_t grain, size_t item_scalars, const Body& body) const noexcept {
    const FloatModes flush = flush_denormals_ ? kFlushDenormals : 0;
    if (threads_ == 1 ||
        (count < 2 * kScalarsPerThread && count * item_scalars < 2 * kScalarsPerThread)) {
      if (flush == 0) return body(size_t{0}, size_t{0}, count);
      const ScopedFloatModes scope(CurrentFloatModes() | flush);
      return body(size_t{0}, size_t{0}, count);
    }
    const size_t grains = DivideUp(count, grain);
    const size_t worthwhile = count / DivideUp(kScalarsPerThread, item_scalars);
    const size_t tasks = std::max<size_t>(std::min({threads_, grains, worthwhile}), 1);
    const FloatModes modes = CurrentFloatModes() | flush;
    // Cores differ in speed, so neighbours share the steps around their boundary, and take them
    // from both ends. Each keeps to much the same items from call to call, and so to its own cache.
    const size_t step = grains / tasks / kStepsPerThread * grain;
    std::array<std::atomic<uint8_t>, kMostThreads / 2> taken{};
    auto task = [&](size_t index) {
      const ScopedFloatModes scope(modes);
      const auto start = [&](size_t i) {
        return std::min((grains / tasks * i + std::min(i, grains % tasks)) * grain, count);
      };
      if (step == 0 || (index ^ 1) == tasks) return body(index, start(index), start(index + 1));
      const bool rises = index % 2 == 0;
      size_t edge =
          rises ? start(index + 1) - kSharedSteps * step : start(index) + kSharedSteps * step;
      rises ? body(index, start(index), edge) : body(index, edge, start(index + 1));
      while (taken[index / 2].fetch_add(1, std::memory_order_relaxed) < 2 * kSharedSteps) {
        rises ? body(index, edge, edge + step) : body(index, edge - step, edge);
        edge = rises ? edge + step : edge - step;
      }
    };
    Dispatch([](void* data, size_t index) { (*static_cast<decltype(task)*>(data))(index); }, &task,
             tasks);
  }

 private:
  // Each thread has its own share of the workspace, so a wild value would ask for absurd memory.
  static constexpr size_t kMostThreads = 1024;
  // A thread's fair share has this many steps, of which it may give away, or gain, these.
  static constexpr size_t kStepsPerThread = 10;
  static constexpr size_t kSharedSteps = 3;

  void Dispatch(qft_task task, void* data, size_t tasks) const noexcept;

  size_t threads_ = 1;
  bool flush_denormals_;
  qft_parallel_for parallel_for_;
  void* pool_;
};

// The first cache-line boundary in a workspace, which is kAlignmentBytes longer to allow for it.
template <class T>
T* AlignWorkspace(void* workspace) {
  const size_t skip = (0 - reinterpret_cast<uintptr_t>(workspace)) % kAlignmentBytes;
  return reinterpret_cast<T*>(static_cast<std::byte*>(workspace) + skip);
}

}  // namespace qft::internal
