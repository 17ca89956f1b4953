// The steps between a transform's output and the caller's rows.

#include <cstring>

#include "base/parts.h"
#include "kernels/signal/pointwise.h"
#include "plan/steps.h"

namespace qft::internal {

namespace {

template <class T>
Step<T> ChooseBins(const Bins& bins) {
  const size_t scalars = 2 * bins.count;
  if (bins.list.empty()) {
    return EachRow<T>(scalars, false, [scalars, first = bins.first](const T* in, T* out) {
      std::copy_n(in + 2 * first, scalars, out);
    });
  }
  return EachRow<T>(scalars, false,
                    [list = std::vector(bins.list.begin(), bins.list.end())](const T* in, T* out) {
                      for (size_t i = 0; i < list.size(); ++i)
                        std::memcpy(out + 2 * i, in + 2 * list[i], 2 * sizeof(T));
                    });
}

// A step that calls map(in, out, values) on whole rows of `scalars` values. Packed rows go in one
// call, which fills the vectors however short they are.
template <class T, class Map>
Step<T> EachValue(size_t scalars, bool in_place, Map map) {
  const auto run = [=](const Batch<T>& batch) {
    const size_t rows = batch.out.distance == static_cast<ptrdiff_t>(scalars) ? batch.count : 1;
    for (size_t i = 0; i < batch.count; i += rows)
      map(batch.in.From(i).even, batch.out.From(i).even, rows * scalars);
  };
  return {run, scalars, in_place};
}

}  // namespace

template <class T>
std::vector<Step<T>> SinkSteps(const Problem& job, const Problem& solved) {
  const Needs needs = StepsAround(job, solved);
  const Sink& sink = job.sink;
  const size_t scalars = job.OutputScalars();
  const PointwiseKernels<T> kernels = ChoosePointwise<T>(job.target);
  std::vector<Step<T>> steps;
  if ((needs & kChosenBins) != 0) steps.push_back(ChooseBins<T>(sink.bins));
  if ((needs & kPack) != 0) {
    steps.push_back(EachRow<T>(scalars, false, [=](const T* in, T* out) {
      std::copy_n(in, scalars, out);
      out[1] = in[scalars];
    }));
  }
  if ((needs & kPowers) != 0) steps.push_back(EachValue<T>(scalars, false, kernels.powers));
  if ((needs & kCentre) != 0) {
    const size_t positive = DivideUp(job.n, 2) * scalars / job.n;
    steps.push_back(EachRow<T>(scalars, true, [=](const T* /*in*/, T* out) {
      std::rotate(out, out + positive, out + scalars);
    }));
  }
  if ((needs & kOutputGain) != 0) {
    const size_t parts = job.GivesPowers() ? 1 : 2;
    const auto gain = static_cast<T>(sink.unpaired_gain * (parts == 1 ? sink.unpaired_gain : 1));
    steps.push_back(EachRow<T>(scalars, true, [=, n = job.n](const T* /*in*/, T* out) {
      ScaleUnpairedBins(out, n, parts, gain);
    }));
  }
  if ((needs & kLevels) != 0) {
    const auto floor = static_cast<T>(sink.floor_db);
    steps.push_back(EachValue<T>(scalars, true, [=, kind = sink.kind](const T*, T* out, size_t n) {
      kind == QFT_SPECTRUM_DB ? kernels.to_decibels(out, n, floor) : kernels.to_magnitudes(out, n);
    }));
  }
  if ((needs & kOverlapAdd) != 0) {
    steps.push_back(EachRow<T>(
        scalars, false, [=, window = RoundedTable<T>(sink.overlap_window)](const T* in, T* out) {
          kernels.add_products(in, window.data(), out, scalars);
        }));
  }
  if ((needs & kSum) != 0) {
    const auto add = [=](const Batch<T>& rows) {
      kernels.accumulate(rows.in.even, rows.in.distance, rows.count,
                         reinterpret_cast<double*>(rows.out.even), scalars);
    };
    steps.push_back({add, scalars});
  }
  return steps;
}

template std::vector<Step<float>> SinkSteps(const Problem&, const Problem&);
#if QFT_DOUBLE
template std::vector<Step<double>> SinkSteps(const Problem&, const Problem&);
#endif

}  // namespace qft::internal
