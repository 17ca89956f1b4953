// The kernels that detrend.h describes for rows, for every target. The trends come from mean-inl.h
// and line-inl.h.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/signal/detrend.h"
#include "kernels/signal/line-inl.h"
#include "kernels/signal/mean-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// out[i] = rest(in[i], i), on vectors of both. The last vector overlaps its neighbour.
template <class T, class Rest>
HWY_INLINE void Subtract(const T* in, T* out, size_t n, const Rest& rest) {
  using V = Reals<T>;
  const auto one = [&]<class U>(size_t i, U /*type*/) QFT_LAMBDA {
    rest(U::Load(in + i), LaneNumbers<U>() + U::Set(static_cast<T>(static_cast<int>(i))))
        .Store(out + i);
  };
  if (n < V::kLanes) {
    For(n, [&](size_t i) QFT_LAMBDA { one(i, Reals<T, 1>()); });
    return;
  }
  constexpr size_t kAtOnce = 4;
  constexpr size_t kStep = kAtOnce * V::kLanes;
  size_t i = 0;
  for (V times = LaneNumbers<V>(); i + kStep <= n; i += kStep, times = times + V::Set(kStep)) {
    For(Known<kAtOnce>(), [&](size_t c) QFT_LAMBDA {
      const size_t at = c * V::kLanes;
      rest(V::Load(in + i + at), c == 0 ? times : times + V::Set(static_cast<T>(at)))
          .Store(out + i + at);
    });
  }
  for (; i < n; i += V::kLanes) one(std::min(i, n - V::kLanes), V());
}

template <class T, bool kAsInLanes>
struct RowMean {
  T rounded, rest;

  static HWY_INLINE RowMean Of(const T* row, size_t n) {
    if constexpr (kAsInLanes) {
      const Mean<Reals<T>> mean = FindMean</*kInLanes=*/false, /*kEnergy=*/false>(row, n);
      return {.rounded = hn::GetLane(mean.rounded.vec), .rest = hn::GetLane(mean.rest.vec)};
    } else {
      const double mean = FitLine(row, n).mean;
      return {.rounded = static_cast<T>(mean), .rest = static_cast<T>(mean - static_cast<T>(mean))};
    }
  }

  HWY_INLINE void Remove(const T* in, T* out, size_t n) const {
    Subtract(in, out, n, [*this]<class V>(V value, V /*times*/) QFT_LAMBDA {
      return value - V::Set(rounded) - V::Set(rest);
    });
  }
};

template <class T>
struct RowLine {
  Line line;

  static HWY_INLINE RowLine Of(const T* row, size_t n) { return {FitLine(row, n)}; }

  HWY_INLINE void Remove(const T* in, T* out, size_t n) const {
    for (size_t first = 0; first < n; first += kLineBlock) {
      const size_t count = std::min(kLineBlock, n - first);
      const SplitLine<T> block = Split<T>(line, n, first, count);
      Subtract(in + first, out + first, count, [&]<class V>(V value, V times) QFT_LAMBDA {
        return LessLine(value, times,
                        {V::Set(block.start), V::Set(block.slope), V::Set(block.rest_start),
                         V::Set(block.rest_slope)});
      });
    }
  }
};

// Fitting a few rows before the first is needed hides the wait for their totals.
template <class T, class Fit>
void Detrend(const Signals<const T>& in, const Signals<T>& out, size_t n, size_t count) {
  constexpr size_t kAhead = 8;
  for (size_t first = 0; first < count; first += kAhead) {
    const size_t rows = std::min(kAhead, count - first);
    Fit trends[kAhead];
    for (size_t i = 0; i < rows; ++i) trends[i] = Fit::Of(in.From(first + i).even, n);
    for (size_t i = 0; i < rows; ++i)
      trends[i].Remove(in.From(first + i).even, out.From(first + i).even, n);
  }
}

template <class T>
DetrendKernel<T> ChooseDetrend(Trend trend) {
  const DetrendKernel<T> by_trend[] = {&Detrend<T, RowMean<T, false>>,
                                       &Detrend<T, RowMean<T, true>>, &Detrend<T, RowLine<T>>};
  return by_trend[static_cast<size_t>(trend)];
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(DetrendKernel, ChooseDetrend, (Target target, Trend trend), trend)
