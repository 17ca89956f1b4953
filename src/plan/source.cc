// The steps between the caller's rows and a transform's input.

#include "base/parts.h"
#include "kernels/move/restride.h"
#include "kernels/signal/detrend.h"
#include "kernels/signal/pointwise.h"
#include "plan/steps.h"

namespace qft::internal {

namespace {

// The two parts of complex samples are taken apart for it, and so need twice the room.
template <class T>
Step<T> DetrendStep(const Problem& job, size_t read) {
  const size_t given = job.InputScalars();
  const auto detrend = ChooseDetrend<T>(job.target, job.source.detrend == QFT_DETREND_LINEAR);
  if (!IsComplex(job.kind))
    return {[=](const Batch<T>& rows) { detrend(rows.in, rows.out, given, rows.count); }, read};
  const RestrideKernels<T> restride = ChooseRestride<T>(job.target);
  return EachRow<T>(std::max(read, 2 * given), false, [=, n = given / 2](const T* in, T* out) {
    const auto parts = Signals<T>::Rows(out, n);
    restride.to_rows(Signals<const T>::Reals(in, 2, 1), parts, n, 2);
    detrend(parts.Const(), parts.From(2), n, 2);
    restride.from_rows(Signals<T>::Reals(out, 2, 1), parts.From(2), n, 2);
  });
}

}  // namespace

template <class T>
std::vector<Step<T>> SourceSteps(const Problem& job, const Problem& solved) {
  const Needs needs = StepsAround(job, solved);
  const size_t given = job.InputScalars();
  const size_t read = solved.InputScalars();
  std::vector<Step<T>> steps;
  const auto add = [&](auto row) { steps.push_back(EachRow<T>(read, false, std::move(row))); };
  if ((needs & kUnpack) != 0) {
    add([=](const T* in, T* out) {
      std::copy_n(in, given, out);
      out[given] = in[1];
      out[1] = out[given + 1] = 0;
    });
  }
  if ((needs & kDetrend) != 0) steps.push_back(DetrendStep<T>(job, read));
  if ((needs & kPreemphasis) != 0) {
    add([=, emphasise = ChoosePointwise<T>(job.target).emphasise,
         factor = static_cast<T>(job.source.preemphasis)](const T* in, T* out) {
      emphasise(in, factor, out, given);
    });
  }
  if ((needs & kInputGain) != 0) {
    add([=, n = job.n, gain = static_cast<T>(job.source.unpaired_gain)](const T* in, T* out) {
      if (in != out) std::copy_n(in, given, out);
      ScaleUnpairedBins(out, n, 2, gain);
    });
  }
  if ((needs & kWindow) != 0) {
    add([=, multiply = ChoosePointwise<T>(job.target).multiply,
         window = RoundedTable<T>(job.source.window)](const T* in, T* out) {
      multiply(in, window.data(), out, given);
    });
  }
  if ((needs & kZeros) != 0) {
    add([=](const T* in, T* out) {
      if (in != out) std::copy_n(in, given, out);
      std::fill(out + given, out + read, T{0});
    });
  }
  return steps;
}

template std::vector<Step<float>> SourceSteps(const Problem&, const Problem&);
#if QFT_DOUBLE
template std::vector<Step<double>> SourceSteps(const Problem&, const Problem&);
#endif

}  // namespace qft::internal
