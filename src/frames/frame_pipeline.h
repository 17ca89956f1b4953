// The one way that frames take, from their samples to spectra or to features.
//
// A call brings runs of frames, from one signal or from many. The pipeline lays them end to end and
// gives each lane an equal part, which the lanes work through together. The few frames that are
// left over go through a Pipeline as rows, as do all the frames of a job that gains nothing from
// lanes. Either way gives a frame the same bits.

#pragma once

#include <memory>
#include <optional>

#include "frames/band_sink.h"
#include "frames/frame_design.h"
#include "frames/frames_in_lanes.h"
#include "frames/runs.h"
#include "kernels/move/tile_io.h"
#include "kernels/signal/pointwise.h"
#include "plan/pipeline.h"

namespace qft::internal {

template <class T>
class FramePipeline {
 public:
  using Walk = typename FramesInLanes<T>::Walk;

  // With `bands` the results are features. A pipeline `like` this one has the same recipe and
  // source, and lends its tables.
  FramePipeline(const Design& design, size_t hop, const Bands* bands = nullptr,
                const FramePipeline* like = nullptr);

  size_t Lanes() const { return lanes_; }
  size_t OutputScalars() const { return out_scalars_; }  // of one frame
  // Calls with a multiple of this many frames run at full speed.
  size_t Grain() const { return grain_; }
  size_t WorkspaceScalars() const { return workspace_scalars_; }

  // The two ways to a frame's spectrum. InLanes() is null if the job has only the first.
  const Pipeline<T>& AsRows() const { return rows_; }
  const FramesInLanes<T>* InLanes() const { return in_lanes_.get(); }

  // Runs on this thread. The workspace must be aligned to a cache line.
  void Run(const FrameRuns<T>& frames, T* workspace) const noexcept;

  // Takes the walk's next step, and leaves in `cells` what AsRows() gives for those frames.
  void NextSpectra(Walk& walk, T* cells) const noexcept;

 private:
  size_t StepsInLanes(const FrameRuns<T>& frames) const;
  void RunInLanes(const FrameRuns<T>& frames, size_t steps, T* workspace) const;
  void RunAsRows(const FrameRuns<T>& frames, size_t first, T* workspace) const;
  void RowsToBands(const FrameRuns<T>& frames, RunCursor<T> cursor, size_t count,
                   T* workspace) const;

  size_t lanes_, frame_scalars_, n_;
  size_t hop_scalars_, spectrum_scalars_, out_scalars_;
  Sink sink_;
  Pipeline<T> rows_;
  std::shared_ptr<const FramesInLanes<T>> in_lanes_;
  std::optional<BandSink<T>> bands_;
  // Lanes gain from runs of this many frames, where those lie a hop apart. For frames that lie
  // otherwise, they gain only if this is 1.
  size_t shortest_run_;
  size_t grain_;
  // The workspace holds that of either transform, then room for a tile's spectra, and the bands'.
  size_t spectra_offset_, bands_offset_, workspace_scalars_;
  PointwiseKernels<T> pointwise_;
  CellKernels<T> cells_;
  TileIo<T> tiles_;
};

}  // namespace qft::internal
