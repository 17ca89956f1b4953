// The order in which the sweeps of a transform go over an array.
//
// One whole sweep after another would load a large array from memory once for each axis. So the
// schedule cuts the array into pieces across an axis that the next sweeps do not run along, and
// does all of those sweeps on one piece while it is in the cache. In a volume, for example, each
// plane has its rows and its columns transformed, and only the third axis takes the whole array.
//
// The schedule is a tree of stages, which is worked out once when the plan is made.

#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "arrays/sweep.h"

namespace qft::internal {

template <class T>
class SweepSchedule {
 public:
  // The geometry must outlive the schedule.
  SweepSchedule(const Geometry& geometry, const qft_options& options);

  size_t WorkspaceScalars() const { return workspace_scalars_; }
  const std::string& Description() const { return description_; }

  // Runs on this thread, in this thread's share of the workspace.
  void Run(const Origins<T>& origins, T* workspace) const noexcept {
    RunStage(root_, origins, 1, workspace);
  }
  // Runs on the workers' threads.
  void Run(const Origins<T>& origins, const Workers& workers, void* workspace) const noexcept {
    RunStage(root_, origins, 1, workers, workspace);
  }

 private:
  // A *slice* is what lies at one index along the axis, and a *piece* is a few slices in a row.
  struct Cut {
    ArrayAxis axis;
    size_t piece_slices;
    size_t piece_scalars;
  };

  // A stage is one of three things. With a `sweep`, it runs that. With a `cut`, it runs its only
  // child on each piece. With neither, it runs its children in turn.
  struct Stage {
    std::optional<Sweep<T>> sweep = {};
    std::optional<Cut> cut = {};
    std::vector<Stage> children = {};
  };

  // What a stage works on: the array's axes, of which those that were cut have a piece's length.
  struct Subarray {
    std::vector<ArrayAxis> axes;
    std::optional<size_t> cut_axis = {};  // the one whose pieces have several slices
  };

  // `swept` has the numbers of the axes that the stage must transform, with the finest first.
  Stage PlanStage(std::span<const size_t> swept, const Subarray& subarray);
  Stage PlanCut(std::span<const size_t> swept, const Subarray& subarray, size_t axis);
  Stage PlanSweep(size_t axis, const Subarray& subarray);
  size_t CountScalars(const Subarray& subarray) const;
  // A c2r of several axes must end with its halved axis, and so takes the axes in reverse.
  bool RunsCoarsestFirst() const { return geometry_.middle != kOutput; }

  // `slices` is the thickness of the piece that the stage is given.
  void RunStage(const Stage& stage, const Origins<T>& origins, size_t slices,
                T* workspace) const noexcept;
  void RunStage(const Stage& stage, const Origins<T>& origins, size_t slices,
                const Workers& workers, void* workspace) const noexcept;
  template <class... Where>
  void RunPieces(const Stage& stage, const Origins<T>& origins, size_t first_slice,
                 size_t end_slice, const Where&... where) const noexcept;

  const Geometry& geometry_;
  qft_options options_;
  size_t axis_that_reads_input_ = 0;
  size_t workspace_scalars_ = 0;
  std::string description_;
  Stage root_;
};

}  // namespace qft::internal
