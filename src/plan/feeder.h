// Feeds a caller's batch to a transform. If it is rows too large for the caches, each group
// prefetches the next.

#pragma once

#include "plan/transform.h"
#include "plan/tuning.h"

namespace qft::internal {

class Feeder {
 public:
  Feeder() = default;
  Feeder(const Problem& problem, size_t group)
      : in_bytes_(problem.InputScalars() * problem.scalar_bytes),
        out_bytes_(problem.OutputScalars() * problem.scalar_bytes) {
    if (problem.IsRows() && group * in_bytes_ <= kL1Bytes)
      fewest_ = kPrefetchFromBytes / in_bytes_ + 1;
  }

  template <class T>
  void Run(const Transform<T>& transform, const Batch<T>& batch, T* workspace) const noexcept {
    if (batch.count < fewest_) return transform.Run(batch, workspace);
    const size_t group = transform.Group();
    const auto next = [&](const auto& rows, size_t bytes) {
      const bool dense =
          rows.distance > 0 && static_cast<size_t>(rows.distance) * sizeof(T) <= 2 * bytes;
      return dense ? reinterpret_cast<uintptr_t>(rows.From(group).even) : 0;
    };
    for (size_t first = 0; first < batch.count; first += group) {
      Batch<T> slice = batch.Slice(first, group);
      if (first + group < batch.count)
        slice.ahead = {next(slice.in, in_bytes_), next(slice.out, out_bytes_)};
      transform.Run(slice, workspace);
    }
  }

 private:
  size_t in_bytes_ = 0, out_bytes_ = 0;  // per signal
  size_t fewest_ = SIZE_MAX;             // signals that do not fit the caches
};

}  // namespace qft::internal
