// Feeds a caller's batch to a transform. If it is rows too large for the caches, each group
// prefetches the next.

#pragma once

#include <algorithm>

#include "base/table.h"
#include "planner/machine.h"
#include "transforms/transform.h"

namespace qft::internal {

class Feeder {
 public:
  Feeder() = default;
  explicit Feeder(const Recipe& recipe)
      : in_bytes_(recipe.problem.InputScalars() * recipe.problem.scalar_bytes),
        out_bytes_(recipe.problem.OutputScalars() * recipe.problem.scalar_bytes) {
    const Problem& problem = recipe.problem;
    const size_t lanes =
        RunsAcrossSignals(recipe) ? RealLanes(problem.target, problem.scalar_bytes) : 1;
    group_ = std::min(RoundUp(DivideUp(kStreamedGroupBytes, in_bytes_), lanes), recipe.group);
    if (problem.IsRows() && group_ * in_bytes_ <= kL1Bytes)
      fewest_ = kPrefetchFromBytes / in_bytes_ + 1;
  }

  template <class T>
  void Run(const Transform<T>& transform, const Batch<T>& batch, T* workspace) const noexcept {
    if (batch.count < fewest_) return transform.Run(batch, workspace);
    const auto next = [&](const auto& rows, size_t bytes) {
      const bool dense =
          rows.distance > 0 && static_cast<size_t>(rows.distance) * sizeof(T) <= 2 * bytes;
      return dense ? reinterpret_cast<uintptr_t>(rows.From(group_).even) : 0;
    };
    for (size_t first = 0; first < batch.count; first += group_) {
      Batch<T> slice = batch.Slice(first, group_);
      if (first + group_ < batch.count)
        slice.ahead = {next(slice.in, in_bytes_), next(slice.out, out_bytes_)};
      transform.Run(slice, workspace);
    }
  }

 private:
  size_t in_bytes_ = 0, out_bytes_ = 0;  // per signal
  size_t group_ = 1;
  size_t fewest_ = SIZE_MAX;  // signals that do not fit the caches
};

}  // namespace qft::internal
