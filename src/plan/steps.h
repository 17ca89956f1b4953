// The steps of a source and of a sink: what a job needs and its transform has not fused.

#pragma once

#include <functional>
#include <vector>

#include "transforms/transform.h"

namespace qft::internal {

// Works on a group of rows while they are in the first-level cache. `out` may be `in`.
template <class T>
struct Step {
  std::function<void(const Batch<T>&)> run;
  size_t scalars;         // that it writes per row
  bool in_place = false;  // `out` must be `in`
};

// All but the copies between layouts, which take several groups at once.
template <class T>
std::vector<Step<T>> SourceSteps(const Problem& job, const Problem& solved);
template <class T>
std::vector<Step<T>> SinkSteps(const Problem& job, const Problem& solved);

// A step that calls row(in, out) on each row.
template <class T, class Row>
Step<T> EachRow(size_t scalars, bool in_place, Row row) {
  const auto run = [row = std::move(row)](const Batch<T>& batch) {
    for (size_t i = 0; i < batch.count; ++i) row(batch.in.From(i).even, batch.out.From(i).even);
  };
  return {run, scalars, in_place};
}

// DC and Nyquist, in the bins of a real transform of length n, which have `parts` scalars each.
template <class T>
void ScaleUnpairedBins(T* bins, size_t n, size_t parts, T gain) {
  bins[0] *= gain;
  if (n % 2 == 0) bins[n / 2 * parts] *= gain;
}

}  // namespace qft::internal
