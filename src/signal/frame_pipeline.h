// Takes frames through window, transform and level, a few at a time, while they are in the cache.

#pragma once

#include <cstddef>
#include <vector>

#include "base/table.h"
#include "kernels/move/restride.h"
#include "kernels/signal/pointwise.h"
#include "qft/spectrum.h"
#include "transforms/transform.h"

namespace qft::internal {

template <class T>
class FramePipeline {
 public:
  // `recipe` is the r2c transform of rows, at the padded length.
  FramePipeline(const Recipe& recipe, const std::vector<double>& window,
                const qft_spectrum_options& options);

  size_t Group() const { return transform_->Group(); }
  size_t WorkspaceScalars() const {
    return frames_scalars_ + bins_scalars_ + transform_->WorkspaceScalars();
  }

  // Writes a row of the given kind for each frame. `out` is rows.
  void Run(const Batch<T>& frames, qft_spectrum_kind kind, T* workspace) const noexcept;

  const PointwiseKernels<T>& Pointwise() const { return pointwise_; }

 private:
  // Replaces the batch's input by what the transform can read.
  void Prepare(Batch<T>& batch, T* rows) const noexcept;

  // Turns what the transform left into the kind's values in `out`.
  void Finish(const Batch<T>& done, const Signals<T>& out, qft_spectrum_kind kind) const noexcept;

  size_t frame_length_, n_, bins_;
  size_t read_length_;  // by the transform: n_, or the frame alone if it is pruned
  qft_detrend detrend_;
  T floor_db_;
  T unpaired_gain_ = 1;  // takes back what the window's gain gave DC and Nyquist for a twin
  T unpaired_power_gain_ = 1;
  Table<T> window_;  // times the scaling's gain
  size_t frames_scalars_, bins_scalars_;
  TransformPtr<T> transform_;
  PointwiseKernels<T> pointwise_;
  RestrideKernels<T> restride_;
};

}  // namespace qft::internal
