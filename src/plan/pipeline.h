// The one way for the data: from a source through a transform to a sink, a group at a time. Plans,
// spectra and streams differ only in their two ends.

#pragma once

#include "base/workers.h"
#include "kernels/move/restride.h"
#include "plan/band_sink.h"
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
  Shortcut ForOneSignal() const { return bare_count_ > 0 ? Inner()->ForOneSignal() : Shortcut(); }

  // With bands, Run reads and updates this part of its workspace.
  LevelRange<T>& Range(T* workspace) const {
    return *reinterpret_cast<LevelRange<T>*>(workspace + range_.offset);
  }

  // On this thread, with a workspace that is aligned to a cache line.
  void Run(const Batch<T>& batch, T* workspace) const noexcept {
    batch.count <= bare_count_ ? transform_->Run(batch, workspace) : RunGroups(batch, workspace);
  }

  // On the workers' threads, which have each reserved WorkspaceScalars().
  void Run(const Workers& workers, const Batch<T>& batch, void* workspace) const noexcept {
    workers.Divide<T>(batch.count, grain_, n_, workspace, [&](size_t begin, size_t end, T* own) {
      Run(batch.Slice(begin, end - begin), own);
    });
  }

 private:
  // Rows in the workspace; with no pitch, the batch's own output.
  struct WorkspaceRows {
    size_t offset = 0, pitch = 0;

    Signals<T> In(T* workspace) const { return Signals<T>::Rows(workspace + offset, pitch); }
  };

  WorkspaceRows Reserve(size_t pitch, size_t rows);
  void AddSteps(const Design& design);
  void RunGroups(const Batch<T>& batch, T* workspace) const noexcept;
  void RunToBands(const Batch<T>& batch, T* workspace) const noexcept;
  void RunSteps(const Batch<T>& group, T* workspace) const noexcept;

  std::shared_ptr<const Transform<T>> transform_;
  size_t n_, in_scalars_, out_scalars_;
  size_t group_, grain_;
  size_t bare_count_ = 0;  // the most signals that need the transform alone
  size_t prefetched_group_;
  size_t prefetched_count_ = SIZE_MAX;  // the fewest signals that do not fit the caches
  size_t warmed_count_ = SIZE_MAX;      // the fewest for which a group prefetches its own output
  size_t workspace_scalars_;
  RestrideKernels<T> restride_ = {};
  WorkspaceRows copies_;  // of a grain of signals in another layout, or on their way to bands
  std::vector<Step<T>> source_, sink_;
  WorkspaceRows input_;
  std::vector<WorkspaceRows> outputs_;  // of the transform, and of each step of the sink
  std::shared_ptr<const BandSink<T>> bands_;
  WorkspaceRows range_;
};

}  // namespace qft::internal
