// The transform of frames with one in each lane, from their samples to their bins.
//
// Each lane walks along a run of overlapping frames. The samples are transposed into a trail of
// cells as they come, so a step transposes only the hop that is new. From there the trend, the
// window and the transform are the same arithmetic in every lane, with no shuffle.
//
// I and Q each have a trail, and are transformed in turn as real frames. Their spectra are then
// joined.

#pragma once

#include <cstdint>
#include <vector>

#include "base/table.h"
#include "frames/frame_design.h"
#include "kernels/frames/cells.h"
#include "kernels/frames/iq.h"
#include "kernels/frames/lane_fft.h"
#include "kernels/signal/detrend.h"

namespace qft::internal {

template <class T>
class FramesInLanes {
 public:
  // The state of the lanes along their runs. It lives in a workspace of WorkspaceScalars().
  class Walk {
   public:
    // Each lane's frames start at its row, and lie `distance` scalars apart.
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
    void StepPart(const T* frames, LaneBins bins, T* out);

    const FramesInLanes& transform_;
    const T* const* rows_;
    ptrdiff_t distance_, first_;
    // The cells that a step adds to the trail, or 0 if the frames do not overlap.
    size_t hop_;
    size_t start_;  // the latest frames' first cell in the trail
    T *strips_, *detrended_, *measures_, *trails_;
  };

  // The design's job must have `matches_lanes`.
  FramesInLanes(const Design& design, bool energy);

  // The workspace holds the strips, a detrended frame, the measures, the trails, and for I/Q the
  // spectra of the two parts.
  size_t WorkspaceScalars() const {
    const size_t of_parts = parts_ * TrailCells() + (parts_ == 2 ? 2 * SpectrumCells() : 0);
    return AlignedCount<T>((2 * n_ + n_ + kMeasures + of_parts) * lanes_);
  }

 private:
  struct Pass {
    RealPassKernel<T> kernel;
    size_t blocks, span;
    Table<T> twiddles;
  };

  // A few cells more keep the trails of I and Q out of the same sets of the cache.
  static constexpr size_t kSetsApart = 4;

  // When the frames reach the trail's end, they start again at its beginning, and all their samples
  // are transposed. A longer trail does that less often, but takes more of the cache.
  size_t TrailCells() const { return 4 * n_ + kSetsApart; }
  size_t SpectrumCells() const { return 2 * (n_ / 2 + 1); }

  // Whether anything happens to a frame before its window.
  bool Conditions() const { return detrend_ != QFT_DETREND_NONE || preemphasis_ != 0; }

  void Transform(const T* frames, const T* means, size_t mean_parts, T* strips, LaneBins bins,
                 T* out) const;

  size_t lanes_, parts_;
  size_t frame_length_;  // in samples, each of which has that many parts
  size_t n_, rows_, blocks_;
  qft_detrend detrend_;
  T preemphasis_;
  bool measures_, centred_;
  CellKernels<T> cells_;
  FrameKernels<T> frames_;

  std::array<LaneColumnKernel<T>, kMostMeanParts + 1> columns_by_mean_parts_;
  std::vector<uint32_t> order_;
  Table<T> window_, twiddles_;
  std::vector<Pass> passes_;  // The last runs `last_pass_`, and not its own kernel.
  LanePassKernel<T> last_pass_ = nullptr;
  std::array<LaneRowKernel<T>, 3> rows_by_bins_;
  std::array<IqKernel<T>, 3> join_by_bins_;
};

}  // namespace qft::internal
