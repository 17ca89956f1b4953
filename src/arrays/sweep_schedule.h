// The order of the sweeps over an array. Those along the finer axes take a slice at a time, so that
// each finds what the one before has left in the cache.

#pragma once

#include "arrays/sweep.h"

namespace qft::internal {

template <class T>
class SweepSchedule {
 public:
  SweepSchedule(const Geometry& geometry, const qft_options& options);

  size_t WorkspaceScalars() const { return workspace_scalars_; }
  const std::string& Description() const { return description_; }

  // On this thread.
  void Run(const Origins<T>& origins, T* workspace) const noexcept {
    Run(root_, origins, 1, workspace);
  }
  void Run(const Origins<T>& origins, const Workers& workers, void* workspace) const noexcept {
    Run(root_, origins, 1, workers, workspace);
  }

 private:
  // A sweep; or its parts in turn, on each piece of an axis.
  struct Stage {
    std::optional<Sweep<T>> sweep = {};
    std::vector<Stage> parts = {};
    ArrayAxis axis = {1, std::nullopt, {}};
    size_t piece = 1;  // in slices
    size_t piece_scalars = 0;
  };

  // The array's axes, with the lengths that are left of them.
  struct Subarray {
    std::vector<ArrayAxis> axes;
    std::optional<size_t> sliced = {};  // the one whose length Run is told
  };

  Stage Plan(std::span<const size_t> order, const Subarray& block);
  Stage PlanSweep(size_t index, const Subarray& block);
  void Run(const Stage& stage, const Origins<T>& origins, size_t slices,
           T* workspace) const noexcept;
  void Run(const Stage& stage, const Origins<T>& origins, size_t slices, const Workers& workers,
           void* workspace) const noexcept;

  const Geometry& geometry_;
  qft_options options_;
  size_t first_axis_ = 0;  // that is swept
  size_t workspace_scalars_ = 0;
  std::string description_;
  Stage root_;
};

}  // namespace qft::internal
