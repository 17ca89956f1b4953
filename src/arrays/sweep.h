// The transforms along one axis of an array: a pipeline, in loops over the other axes.

#pragma once

#include "arrays/geometry.h"
#include "plan/pipeline.h"

namespace qft::internal {

// The origin of each array, or of a slice of it. `second` is that of the imaginary parts.
template <class T>
struct Origins {
  ByPlace<T*> first, second;

  Origins Moved(const ByPlace<ptrdiff_t>& strides, size_t steps) const {
    Origins moved = *this;
    for (size_t place = 0; place < kPlaces; ++place) {
      moved.first[place] += strides[place] * static_cast<ptrdiff_t>(steps);
      moved.second[place] += strides[place] * static_cast<ptrdiff_t>(steps);
    }
    return moved;
  }
};

// The axis, and the places that it reads and writes.
struct SweepRequest {
  ArrayAxis axis;
  Place from, to;
};

template <class T>
class Sweep {
 public:
  // Over the `others`. With `sliced`, Run is told the length of the last of those.
  Sweep(const Geometry& geometry, const SweepRequest& request, std::span<const ArrayAxis> others,
        bool sliced, const qft_options& options);

  size_t WorkspaceScalars() const { return pipeline_->WorkspaceScalars(); }
  const std::string& Description() const { return description_; }

  // On this thread.
  void Run(const Origins<T>& origins, size_t slices, T* workspace) const noexcept;
  void Run(const Origins<T>& origins, size_t slices, const Workers& workers,
           void* workspace) const noexcept;

 private:
  struct Loop {
    size_t n;  // if it is sliced, for each slice
    ptrdiff_t from, to;
    bool sliced;

    size_t Count(size_t slices) const { return sliced ? n * slices : n; }
  };

  void MakeLoops(const Geometry& geometry, std::span<const ArrayAxis> others, bool sliced);
  size_t Batches(size_t slices) const;
  Batch<T> BatchAt(const Origins<T>& origins, size_t slices, size_t index) const;

  SweepRequest request_;
  bool complex_from_, complex_to_;
  std::vector<Loop> loops_;  // the first runs along a batch, and the rest from one to the next
  std::optional<Pipeline<T>> pipeline_;
  std::string description_;
};

}  // namespace qft::internal
