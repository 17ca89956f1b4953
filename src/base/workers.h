// Spreads work over threads, by OpenMP or by the caller's pool. Workers also divides the workspace
// among the threads, and runs each of them in the caller's floating-point modes. A small job stays
// on the calling thread.

#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "base/system/compiler.h"
#include "base/system/float_modes.h"
#include "base/table.h"
#include "qft/plan.h"

namespace qft::internal {

// Without a gap this wide, one thread's hardware prefetches run into the next one's share of the
// workspace and take its lines away.
inline constexpr size_t kThreadGapBytes = 16 << 10;

// A thread needs this many scalars, some ten microseconds of work, to repay waking it.
inline constexpr size_t kScalarsPerThread = 64 << 10;

class Workers {
 public:
  explicit Workers(const qft_options& options);

  size_t Threads() const { return threads_; }

  // What the options add to the caller's floating-point modes.
  FloatModes AddedModes() const { return flush_denormals_ ? kFlushDenormals : 0; }

  // The same workers, but on the calling thread only. They have no workspace yet.
  Workers Alone() const {
    Workers alone = *this;
    alone.threads_ = 1;
    return alone;
  }

  // Gives each thread that much of the workspace. Throws if the whole would overflow.
  void Reserve(size_t thread_bytes);
  size_t WorkspaceBytes() const { return threads_ * thread_bytes_ + kAlignmentBytes; }

  // A thread's share of a workspace, which starts on a cache line. Share Threads() is what follows.
  template <class T>
  T* Share(void* workspace, size_t thread) const {
    const size_t skip = (0 - reinterpret_cast<uintptr_t>(workspace)) % kAlignmentBytes;
    return reinterpret_cast<T*>(static_cast<std::byte*>(workspace) + skip + thread * thread_bytes_);
  }

  // Calls body(begin, end, share of the workspace) on disjoint ranges that cover `count` items of
  // `item_scalars` each. Ranges start at multiples of `grain`.
  template <class T, class Body>
  void Divide(size_t count, size_t grain, size_t item_scalars, void* workspace,
              const Body& body) const noexcept {
    const bool alone = threads_ == 1 || (count < 2 * kScalarsPerThread &&
                                         count * item_scalars < 2 * kScalarsPerThread);
    if (alone && !flush_denormals_) {
      body(size_t{0}, count, Share<T>(workspace, 0));
    } else if (!alone) {
      DivideAmongThreads<T>(count, grain, item_scalars, workspace, body);
    } else {
      const ScopedFloatModes scope(CurrentFloatModes() | kFlushDenormals);
      body(size_t{0}, count, Share<T>(workspace, 0));
    }
  }

  // Calls body(share of the workspace) on this thread, in the options' floating-point modes.
  template <class T, class Body>
  void RunHere(void* workspace, const Body& body) const noexcept {
    Divide<T>(1, 1, 1, workspace, [&](size_t /*begin*/, size_t /*end*/, T* own) { body(own); });
  }

 private:
  template <class T, class Body>
  QFT_NOINLINE void DivideAmongThreads(size_t count, size_t grain, size_t item_scalars,
                                       void* workspace, const Body& body) const noexcept {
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
      T* const own = Share<T>(workspace, index);
      const auto start = [&](size_t i) {  // the first item of the fair share of task i
        const size_t grains_before = grains / tasks * i + std::min(i, grains % tasks);
        return std::min(grains_before * grain, count);
      };
      const size_t partner = index ^ 1;
      if (slice == 0 || partner == tasks) {
        body(start(index), start(index + 1), own);
        return;
      }
      const auto take_slice = [&] {
        return slices_taken[index / 2].fetch_add(1, std::memory_order_relaxed) < 2 * kSharedSlices;
      };
      if (index % 2 == 0) {  // The lower task of a pair works upwards.
        size_t edge = start(index + 1) - kSharedSlices * slice;
        body(start(index), edge, own);
        for (; take_slice(); edge += slice) body(edge, edge + slice, own);
      } else {
        size_t edge = start(index) + kSharedSlices * slice;
        body(edge, start(index + 1), own);
        for (; take_slice(); edge -= slice) body(edge - slice, edge, own);
      }
    };
    Dispatch([](void* data, size_t index) { (*static_cast<decltype(task)*>(data))(index); }, &task,
             tasks);
  }

  // Each thread has its own share of the workspace, so a wild value would ask for absurd memory.
  static constexpr size_t kMostThreads = 1024;
  // A thread's fair share has kSlicesPerThread slices. It may lose up to kSharedSlices of them to
  // its partner, or gain as many.
  static constexpr size_t kSlicesPerThread = 10;
  static constexpr size_t kSharedSlices = 3;

  void Dispatch(qft_task task, void* data, size_t tasks) const noexcept;

  size_t threads_ = 1;
  size_t thread_bytes_ = 0;
  bool flush_denormals_;
  qft_parallel_for parallel_for_;
  void* pool_;
};

}  // namespace qft::internal
