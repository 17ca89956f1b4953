// The steps between the caller's rows and a transform's input.

#include "kernels/signal/pointwise.h"
#include "plan/steps.h"

namespace qft::internal {

namespace {

// Subtracts the mean or the least-squares line. Sums are double, as an offset may dwarf the signal.
template <class T>
void Detrend(qft_detrend detrend, const T* in, T* out, size_t n) {
  const auto length = static_cast<double>(n);
  const double centre = (length - 1) / 2;
  double sum = 0;
  double moment = 0;
  for (size_t i = 0; i < n; ++i) {
    sum += in[i];
    moment += (static_cast<double>(i) - centre) * in[i];
  }
  const double mean = sum / length;
  const double slope =
      detrend == QFT_DETREND_LINEAR && n > 1 ? 12 * moment / (length * (length * length - 1)) : 0;
  for (size_t i = 0; i < n; ++i)
    out[i] = static_cast<T>(in[i] - mean - slope * (static_cast<double>(i) - centre));
}

}  // namespace

template <class T>
std::vector<Step<T>> SourceSteps(const Problem& job, const Problem& solved) {
  const Needs needs = StepsAround(job, solved);
  const size_t given = job.InputScalars();
  const size_t read = solved.InputScalars();
  std::vector<Step<T>> steps;
  const auto add = [&](auto row) { steps.push_back(EachRow<T>(read, false, std::move(row))); };
  if ((needs & kDetrend) != 0) {
    add([=, detrend = job.source.detrend](const T* in, T* out) {
      Detrend(detrend, in, out, given);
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
template std::vector<Step<double>> SourceSteps(const Problem&, const Problem&);

}  // namespace qft::internal
