// The transform of frames with one in each lane, from their samples to their bins.
//
// Each lane walks along a run of overlapping frames. The samples are transposed into a trail of
// cells as they come, so a step transposes only the hop that is new. From there the trend, the
// window and the transform are the same arithmetic in every lane, with no shuffle.

#pragma once

#include <cstdint>
#include <vector>

#include "base/table.h"
#include "kernels/frames/cells.h"
#include "kernels/frames/lane_fft.h"
#include "kernels/signal/detrend.h"
#include "planner/planner.h"

namespace qft::internal {

template <class T>
class FramesInLanes {
 public:
  // The state of the lanes along their runs. It lives in a workspace of WorkspaceScalars().
  class Walk {
   public:
    // Each lane's frames start at its row, and lie `distance` samples apart.
    Walk(const FramesInLanes& transform, const T* const* rows, ptrdiff_t distance, T* workspace);

    // Transforms the next frame of each lane. Powers may go to Strips().
    void Step(LaneBins bins, T* out);

    // Where the latest frames start in their rows.
    ptrdiff_t First() const { return first_; }
    // Their measures, as in detrend.h, if the job removes the mean or asks for the `energy`.
    const T* Measures() const { return measures_; }
    T* Strips() const { return strips_; }

   private:
    const T* TakeFrames();

    const FramesInLanes& transform_;
    const T* const* rows_;
    ptrdiff_t distance_, first_;
    // The cells that a step adds to the trail, or 0 if the frames do not overlap.
    size_t hop_;
    size_t start_;  // the latest frames' first cell in the trail
    T *strips_, *trail_, *detrended_, *measures_;
  };

  // The design's job must have `matches_lanes`.
  FramesInLanes(const Design& design, bool energy);

  size_t WorkspaceScalars() const {
    return AlignedCount<T>((2 * n_ + TrailCells() + n_ + kMeasures) * lanes_);
  }

 private:
  struct Pass {
    RealPassKernel<T> kernel;
    size_t blocks, span;
    Table<T> twiddles;
  };

  // When the frames reach the trail's end, they start again at its beginning, and all their samples
  // are transposed. A longer trail does that less often, but takes more of the cache.
  size_t TrailCells() const { return 4 * n_; }

  // Whether anything happens to a frame before its window.
  bool Conditions() const { return detrend_ != QFT_DETREND_NONE || preemphasis_ != 0; }

  void Transform(const T* frames, const T* means, size_t mean_parts, T* strips, LaneBins bins,
                 T* out) const;

  size_t lanes_, frame_length_, n_, rows_, blocks_;
  qft_detrend detrend_;
  T preemphasis_;
  bool measures_;
  CellKernels<T> cells_;
  FrameKernels<T> frames_;

  std::array<LaneColumnKernel<T>, kMostMeanParts + 1> columns_by_mean_parts_;
  std::vector<uint32_t> order_;
  Table<T> window_, twiddles_;
  std::vector<Pass> passes_;  // The last runs `last_pass_`, and not its own kernel.
  LanePassKernel<T> last_pass_ = nullptr;
  std::array<LaneRowKernel<T>, 3> rows_by_bins_;
};

}  // namespace qft::internal
