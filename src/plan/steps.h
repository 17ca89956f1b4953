// The steps of a source and of a sink.
//
// A job may need more than a transform, such as a window before it or decibels after it. The
// transform's strategy fuses what it can of that into its own loads and stores. Each need that is
// left becomes one step, which works on a group of rows while they are in the first-level cache.

#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "transforms/transform.h"

namespace qft::internal {

template <class T>
struct Step {
  // Where a step follows another, the two may share a buffer, so the output may be the input.
  std::function<void(const Batch<T>&)> run;
  size_t row_scalars;  // that it writes
  // The step works on its output alone, so the step before it must have written there.
  bool only_in_place = false;
};

// The steps that `job` needs before and after a transform that solves `solved`, in their order.
// The copies between layouts are not among them, since the pipeline does those a grain at a time.
template <class T>
std::vector<Step<T>> SourceSteps(const Problem& job, const Problem& solved);
template <class T>
std::vector<Step<T>> SinkSteps(const Problem& job, const Problem& solved);

// A step that calls do_row(in, out) for each row.
template <class T, class DoRow>
Step<T> EachRow(size_t row_scalars, DoRow do_row) {
  const auto run = [do_row = std::move(do_row)](const Batch<T>& batch) {
    for (size_t i = 0; i < batch.count; ++i) do_row(batch.in.From(i).even, batch.out.From(i).even);
  };
  return {.run = run, .row_scalars = row_scalars};
}

// Scales DC and Nyquist, the two bins of a real signal that have no mirror image. The signal has
// length n, and each bin has `bin_scalars`, of which only the first is not 0.
template <class T>
void ScaleUnpairedBins(T* bins, size_t n, size_t bin_scalars, T gain) {
  bins[0] *= gain;
  if (n % 2 == 0) bins[n / 2 * bin_scalars] *= gain;
}

}  // namespace qft::internal
