// The steps between a transform's output and the caller's rows.
//
// Some steps move their rows, and the others work in place on what the step before has written.
// The pipeline lets the last step that moves them write the caller's array, so that no copy is left
// to make. In each function, `scalars` is the count in one row of the job's output.

#include <algorithm>
#include <cstring>

#include "base/parts.h"
#include "kernels/signal/pointwise.h"
#include "plan/steps.h"

namespace qft::internal {

namespace {

// A step that calls do_values(in, out, count) on whole rows. Rows that have no gap between them go
// in one call, which fills the vectors however short the rows are.
template <class T, class DoValues>
Step<T> EachValue(size_t scalars, DoValues do_values) {
  const auto run = [=](const Batch<T>& batch) {
    const bool has_no_gaps = batch.out.distance == static_cast<ptrdiff_t>(scalars);
    const size_t rows_per_call = has_no_gaps ? batch.count : 1;
    for (size_t i = 0; i < batch.count; i += rows_per_call)
      do_values(batch.in.From(i).even, batch.out.From(i).even, rows_per_call * scalars);
  };
  return {.run = run, .row_scalars = scalars};
}

template <class T>
Step<T> OnlyInPlace(Step<T> step) {
  step.only_in_place = true;
  return step;
}

template <class T>
Step<T> ChosenBinsStep(const Bins& bins) {
  const size_t scalars = 2 * bins.count;
  if (bins.list.empty()) {
    return EachRow<T>(scalars, [scalars, first = bins.first](const T* in, T* out) {
      std::copy_n(in + 2 * first, scalars, out);
    });
  }
  // The caller's list lasts only until the plan is made, so the step keeps a copy.
  std::vector<size_t> copied(bins.list.begin(), bins.list.end());
  return EachRow<T>(scalars, [list = std::move(copied)](const T* in, T* out) {
    for (size_t i = 0; i < list.size(); ++i)
      std::memcpy(out + 2 * i, in + 2 * list[i], 2 * sizeof(T));
  });
}

// Moves Nyquist from the last bin to the imaginary part of DC.
template <class T>
Step<T> PackStep(size_t scalars) {
  return EachRow<T>(scalars, [=](const T* in, T* out) {
    std::copy_n(in, scalars, out);
    out[1] = in[scalars];
  });
}

// Puts the negative frequencies first.
template <class T>
Step<T> CentreStep(const Problem& job, size_t scalars) {
  const size_t first_negative_bin = DivideUp(job.n, 2);
  const size_t first_negative = first_negative_bin * scalars / job.n;  // in scalars
  return OnlyInPlace(EachRow<T>(scalars, [=](const T* /*in*/, T* out) {
    std::rotate(out, out + first_negative, out + scalars);
  }));
}

template <class T>
Step<T> OutputGainStep(const Problem& job, size_t scalars) {
  const auto gain = static_cast<T>(job.sink.UnpairedFactor());
  const size_t bin_scalars = job.GivesPowers() ? 1 : 2;
  return OnlyInPlace(EachRow<T>(scalars, [=, n = job.n](const T* /*in*/, T* out) {
    ScaleUnpairedBins(out, n, bin_scalars, gain);
  }));
}

// Turns powers into decibels or into magnitudes.
template <class T>
Step<T> LevelsStep(const Sink& sink, size_t scalars, const PointwiseKernels<T>& kernels) {
  const bool gives_decibels = sink.kind == QFT_SPECTRUM_DB;
  const auto floor_db = static_cast<T>(sink.floor_db);
  const auto power_addend = static_cast<T>(sink.power_addend);
  return OnlyInPlace(EachValue<T>(scalars, [=](const T* /*in*/, T* out, size_t count) {
    if (gives_decibels) {
      kernels.to_decibels(out, count, floor_db);
    } else {
      kernels.to_magnitudes(out, count, power_addend);
    }
  }));
}

// Multiplies each row by a window, and adds it to the output, whose rows overlap.
template <class T>
Step<T> OverlapAddStep(const Sink& sink, size_t scalars, const PointwiseKernels<T>& kernels) {
  return EachRow<T>(scalars,
                    [=, window = RoundedTable<T>(sink.overlap_window)](const T* in, T* out) {
                      kernels.add_products(in, window.data(), out, scalars);
                    });
}

// Adds all the rows to one row of doubles, whose address stands in for the output's.
template <class T>
Step<T> SumStep(size_t scalars, const PointwiseKernels<T>& kernels) {
  const auto run = [=](const Batch<T>& rows) {
    auto* const sums = reinterpret_cast<double*>(rows.out.even);
    kernels.accumulate(rows.in.even, rows.in.distance, rows.count, sums, scalars);
  };
  return {.run = run, .row_scalars = scalars};
}

}  // namespace

template <class T>
QFT_COLD std::vector<Step<T>> SinkSteps(const Problem& job, const Problem& solved) {
  const Needs needs = StepsAround(job, solved);
  const size_t scalars = job.OutputScalars();
  const PointwiseKernels<T> kernels = ChoosePointwise<T>(job.target);
  std::vector<Step<T>> steps;
  if ((needs & kChosenBins) != 0) steps.push_back(ChosenBinsStep<T>(job.sink.bins));
  if ((needs & kPack) != 0) steps.push_back(PackStep<T>(scalars));
  if ((needs & kPowers) != 0) steps.push_back(EachValue<T>(scalars, kernels.powers));
  if ((needs & kCentre) != 0) steps.push_back(CentreStep<T>(job, scalars));
  if ((needs & kOutputGain) != 0) steps.push_back(OutputGainStep<T>(job, scalars));
  if ((needs & kLevels) != 0) steps.push_back(LevelsStep(job.sink, scalars, kernels));
  if ((needs & kOverlapAdd) != 0) steps.push_back(OverlapAddStep(job.sink, scalars, kernels));
  if ((needs & kSum) != 0) steps.push_back(SumStep(scalars, kernels));
  return steps;
}

template std::vector<Step<float>> SinkSteps(const Problem&, const Problem&);
#if QFT_DOUBLE
template std::vector<Step<double>> SinkSteps(const Problem&, const Problem&);
#endif

}  // namespace qft::internal
