// Spreads work over threads, by OpenMP or by the caller's pool. Workers also divides the workspace
// among the threads, and runs each of them in the caller's floating-point modes. A small job stays
// on the calling thread.

#pragma once

#include <algorithm>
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

  // Whether so much work would neither be divided, nor need other floating-point modes.
  bool AreIdleOn(size_t scalars) const {
    return !flush_denormals_ && (threads_ == 1 || scalars < 2 * kScalarsPerThread);
  }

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
      DivideWithShares<T>(count, grain, item_scalars, workspace, body);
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
  friend class Team;

  // A body of Divide, without its type. It is told the number of its thread.
  struct RangeBody {
    void (*call)(const void* body, size_t begin, size_t end, size_t thread);
    const void* body;

    template <class Body>
    static RangeBody Of(const Body& typed) {
      return {
          .call = [](const void* erased, size_t begin, size_t end,
                     size_t thread) { (*static_cast<const Body*>(erased))(begin, end, thread); },
          .body = &typed};
    }
  };

  template <class T, class Body>
  QFT_NOINLINE void DivideWithShares(size_t count, size_t grain, size_t item_scalars,
                                     void* workspace, const Body& body) const noexcept {
    const auto on_thread = [&](size_t begin, size_t end, size_t thread) {
      body(begin, end, Share<T>(workspace, thread));
    };
    DivideAmongThreads(count, grain, item_scalars, RangeBody::Of(on_thread));
  }

  void DivideAmongThreads(size_t count, size_t grain, size_t item_scalars,
                          RangeBody ranges) const noexcept;
  void Dispatch(qft_task task, void* data, size_t tasks) const noexcept;

  size_t threads_ = 1;
  size_t thread_bytes_ = 0;
  bool flush_denormals_;
  qft_parallel_for parallel_for_;
  void* pool_;
};

}  // namespace qft::internal
