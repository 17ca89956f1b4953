// The steps between the caller's rows and a transform's input.
//
// The first step reads the caller's rows and writes to the workspace, and the others work there. In
// each function, `given` is the count of scalars in a row of the caller's, and `taken` the count
// that the transform reads, which may be more.

#include <algorithm>

#include "base/parts.h"
#include "kernels/move/restride.h"
#include "kernels/signal/detrend.h"
#include "kernels/signal/pointwise.h"
#include "plan/steps.h"

namespace qft::internal {

namespace {

// Moves Nyquist from the imaginary part of DC to a bin of its own.
template <class T>
Step<T> UnpackStep(size_t given, size_t taken) {
  return EachRow<T>(taken, [given](const T* in, T* out) {
    std::copy_n(in, given, out);
    out[given] = in[1];
    out[given + 1] = 0;
    out[1] = 0;
  });
}

Trend TrendOf(const Problem& job) {
  if (job.source.detrend == QFT_DETREND_LINEAR) return Trend::kLine;
  return job.matches_lanes ? Trend::kMeanAsInLanes : Trend::kMean;
}

template <class T>
Step<T> DetrendStep(const Problem& job, size_t given, size_t taken) {
  const auto detrend = ChooseDetrend<T>(job.target, TrendOf(job));
  if (!IsComplex(job.kind)) {
    const auto run = [=](const Batch<T>& rows) { detrend(rows.in, rows.out, given, rows.count); };
    return {.run = run, .row_scalars = taken};
  }

  // The kernel takes real rows. So the two parts of n complex samples are taken apart into two
  // rows, detrended into two more rows behind those, and interleaved again. That needs twice the
  // room.
  const RestrideKernels<T> restride = ChooseRestride<T>(job.target);
  return EachRow<T>(std::max(taken, 2 * given), [=, n = given / 2](const T* in, T* out) {
    constexpr size_t kParts = 2;
    const auto separated = Signals<T>::Rows(out, n);
    const auto detrended = separated.From(kParts);
    restride.to_rows(Signals<const T>::Reals(in, kParts, 1), separated, n, kParts);
    detrend(separated.Const(), detrended, n, kParts);
    restride.from_rows(Signals<T>::Reals(out, kParts, 1), detrended, n, kParts);
  });
}

template <class T>
Step<T> PreemphasisStep(const Problem& job, size_t given, size_t taken) {
  const auto emphasise = ChoosePointwise<T>(job.target).emphasise;
  const auto factor = static_cast<T>(job.source.preemphasis);
  return EachRow<T>(taken, [=](const T* in, T* out) { emphasise(in, factor, out, given); });
}

template <class T>
Step<T> InputGainStep(const Problem& job, size_t given, size_t taken) {
  const auto gain = static_cast<T>(job.source.unpaired_gain);
  return EachRow<T>(taken, [=, n = job.n](const T* in, T* out) {
    if (in != out) std::copy_n(in, given, out);
    ScaleUnpairedBins(out, n, /*bin_scalars=*/2, gain);
  });
}

template <class T>
Step<T> WindowStep(const Problem& job, size_t given, size_t taken) {
  const auto multiply = ChoosePointwise<T>(job.target).multiply;
  return EachRow<T>(taken, [=, window = RoundedTable<T>(job.source.window)](const T* in, T* out) {
    multiply(in, window.data(), out, given);
  });
}

template <class T>
Step<T> ZeroPaddingStep(size_t given, size_t taken) {
  return EachRow<T>(taken, [=](const T* in, T* out) {
    if (in != out) std::copy_n(in, given, out);
    std::fill(out + given, out + taken, T{0});
  });
}

}  // namespace

template <class T>
QFT_COLD std::vector<Step<T>> SourceSteps(const Problem& job, const Problem& solved) {
  const Needs needs = StepsAround(job, solved);
  const size_t given = job.InputScalars();
  const size_t taken = solved.InputScalars();
  std::vector<Step<T>> steps;
  if ((needs & kUnpack) != 0) steps.push_back(UnpackStep<T>(given, taken));
  if ((needs & kDetrend) != 0) steps.push_back(DetrendStep<T>(job, given, taken));
  if ((needs & kPreemphasis) != 0) steps.push_back(PreemphasisStep<T>(job, given, taken));
  if ((needs & kInputGain) != 0) steps.push_back(InputGainStep<T>(job, given, taken));
  if ((needs & kWindow) != 0) steps.push_back(WindowStep<T>(job, given, taken));
  if ((needs & kZeros) != 0) steps.push_back(ZeroPaddingStep<T>(given, taken));
  return steps;
}

template std::vector<Step<float>> SourceSteps(const Problem&, const Problem&);
#if QFT_DOUBLE
template std::vector<Step<double>> SourceSteps(const Problem&, const Problem&);
#endif

}  // namespace qft::internal
