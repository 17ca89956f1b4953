// A sweep does all the transforms along one axis of an array.
//
// To a pipeline, the signals along that axis are a batch like any other. But a batch has only one
// distance between its signals, and an array may have many other axes. So a sweep merges those into
// as few loops as it can. The innermost loop is the batch, and the others go from batch to batch.

#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "arrays/geometry.h"
#include "plan/pipeline.h"

namespace qft::internal {

// The address of element (0, 0, ...) of each array, or of the first element of a piece of it.
template <class T>
struct Origins {
  ByPlace<T*> re;
  ByPlace<T*> im;  // It is not used for a real array.

  // The origins of the piece that starts at `index` along an axis with those strides.
  Origins Moved(const ByPlace<ptrdiff_t>& strides, size_t index) const {
    Origins moved = *this;
    for (size_t place = 0; place < kPlaces; ++place) {
      moved.re[place] += strides[place] * static_cast<ptrdiff_t>(index);
      moved.im[place] += strides[place] * static_cast<ptrdiff_t>(index);
    }
    return moved;
  }
};

struct SweepRequest {
  ArrayAxis axis;  // to transform
  Place from, to;
  std::vector<ArrayAxis> other_axes;
  // One more axis, if the sweep takes a piece of the array that is several slices thick. Its `n` is
  // the usual thickness, but the last piece may be thinner, so each run is told its `slices`.
  std::optional<ArrayAxis> cut_axis;
};

template <class T>
class Sweep {
 public:
  // Of the options, it takes the normalization and the instruction set.
  Sweep(const Geometry& geometry, const SweepRequest& request, const qft_options& options);

  size_t WorkspaceScalars() const { return pipeline_->WorkspaceScalars(); }
  const std::string& Description() const { return description_; }

  // Runs on this thread, in this thread's share of the workspace.
  void Run(const Origins<T>& origins, size_t slices, T* workspace) const noexcept;
  // Runs on the workers' threads.
  void Run(const Origins<T>& origins, size_t slices, const Workers& workers,
           void* workspace) const noexcept;

 private:
  // A merged loop, with its strides in scalars.
  struct SweepLoop {
    size_t n;
    ptrdiff_t from_stride, to_stride;
    bool has_cut_axis;  // Then `n` counts its turns for each slice.

    size_t Turns(size_t slices) const { return has_cut_axis ? n * slices : n; }
  };

  static std::vector<SweepLoop> MakeLoops(const Geometry& geometry, const SweepRequest& request);
  size_t CountBatches(size_t slices) const;
  Batch<T> BatchAt(const Origins<T>& origins, size_t slices, size_t index) const;

  ArrayAxis axis_;
  Place from_, to_;
  bool reads_complex_, writes_complex_;
  std::vector<SweepLoop> loops_;  // The first is the innermost, which runs along a batch.
  std::optional<Pipeline<T>> pipeline_;
  std::string description_;
};

}  // namespace qft::internal
