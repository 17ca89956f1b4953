// The one way that data takes: from a source, through a transform, to a sink.
//
// A pipeline takes a batch a group at a time, and runs all of its steps on one group before the
// next, so that the values stay in the first-level cache from the first step to the last. Plans,
// arrays, spectra and streams all use it, and differ only in the steps at its two ends.

#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/workers.h"
#include "kernels/move/restride.h"
#include "plan/steps.h"
#include "planner/planner.h"

namespace qft::internal {

template <class T>
class Pipeline {
 public:
  // Designs with the same recipe may share its `transform`.
  explicit Pipeline(const Design& design, std::shared_ptr<const Transform<T>> transform = nullptr);

  // Batches of a multiple of this many signals run at full speed.
  size_t Grain() const { return grain_; }
  size_t WorkspaceScalars() const { return workspace_scalars_; }
  const std::shared_ptr<const Transform<T>>& Inner() const { return transform_; }

  // A batch of up to this many signals is one call of the inner transform.
  size_t MostBareSignals() const { return most_bare_signals_; }

  // The kernel that is the whole pipeline for one signal, if there is one.
  Shortcut ForOneSignal() const {
    return most_bare_signals_ > 0 ? Inner()->ForOneSignal() : Shortcut();
  }

  // Runs on this thread. The workspace must be aligned to a cache line.
  void Run(const Batch<T>& batch, T* workspace) const noexcept {
    if (batch.count > most_bare_signals_) return RunGrains(batch, workspace);
    transform_->Run(batch, workspace);
  }

  // Runs on the workers' threads, for each of which WorkspaceScalars() must have been reserved.
  void Run(const Workers& workers, const Batch<T>& batch, void* workspace) const noexcept {
    if (SharesSignals(workers, batch.count)) return RunAsTeam(workers, batch, workspace);
    workers.Divide<T>(batch.count, grain_, n_, workspace, [&](size_t begin, size_t end, T* own) {
      Run(batch.Slice(begin, end - begin), own);
    });
  }

  // Whether `count` signals are long, and so few that they would leave half of the threads idle.
  // All the threads then work on one signal after another.
  bool SharesSignals(const Workers& workers, size_t count) const {
    return n_ >= kShortestSharedSignal && 2 * DivideUp(count, grain_) <= workers.Threads();
  }

 private:
  // Rows that lie in the workspace, from `offset` on and `pitch` apart. Both count scalars.
  struct WorkspaceRows {
    size_t offset = 0, pitch = 0;

    bool Exist() const { return pitch != 0; }
    Signals<T> In(T* workspace) const { return Signals<T>::Rows(workspace + offset, pitch); }
  };

  void PlanPrefetching(const Design& design);
  void AddSteps(const Design& design);
  void AddLayoutCopies(const Problem& job);
  void ReserveRowsOfSteps(const Problem& solved);
  WorkspaceRows Reserve(size_t pitch, size_t rows);

  void RunAsTeam(const Workers& workers, const Batch<T>& batch, void* workspace) const noexcept;
  void RunGrains(const Batch<T>& batch, T* workspace) const noexcept;
  void RunGroup(const Batch<T>& group, T* workspace) const noexcept;

  std::shared_ptr<const Transform<T>> transform_;
  size_t n_;
  size_t in_scalars_, out_scalars_;  // of one signal
  size_t group_, grain_;             // in signals
  size_t most_bare_signals_ = 0;     // 0 if there are steps

  // A batch that does not fit the caches goes in smaller groups, and each prefetches the next.
  size_t prefetching_group_ = 0;
  size_t least_signals_to_prefetch_ = SIZE_MAX;
  // One that only outgrows the first level may warm instead.
  Warming warming_ = Warming::kNothing;
  size_t least_signals_to_warm_ = SIZE_MAX;

  size_t workspace_scalars_;
  RestrideKernels<T> restride_ = {};
  WorkspaceRows grain_rows_;  // a grain of signals, as they are copied from or to another layout
  std::vector<Step<T>> source_, sink_;
  WorkspaceRows source_rows_;  // Every step of the source writes these.
  // What the transform writes, and then each step of the sink. Where these do not exist, it writes
  // the batch's own output.
  std::vector<WorkspaceRows> result_rows_;
};

}  // namespace qft::internal
