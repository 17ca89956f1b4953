// The kernel that phases.h describes, for every target.

#include "kernels/simd/each_target.h"

#include <algorithm>
#include <limits>

#include "kernels/signal/phases.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Takes one bin in each lane. A bin is divided by the larger of its parts first, so that their
// squares neither overflow nor vanish.
template <class T>
HWY_INLINE void GiveMagnitudes(const T* bins, const T* magnitudes, T* out) {
  using V = Reals<T>;
  const auto one_over = [](V v) QFT_LAMBDA { return V{hn::Div(V::Set(1).vec, v.vec)}; };
  const V low = V::Load(bins);
  const V high = V::Load(bins + V::kLanes);
  V re = Permute<Unzip<0>>(low, high);
  V im = Permute<Unzip<1>>(low, high);
  const V larger{hn::Max(hn::Abs(re.vec), hn::Abs(im.vec))};
  const V shrink = one_over(larger + V::Set(std::numeric_limits<T>::min()));
  re = re * shrink;
  im = im * shrink;
  const V size = Sqrt(MulAdd(re, re, im * im));
  const V unit = one_over({hn::Max(size.vec, V::Set(std::numeric_limits<T>::epsilon()).vec)});
  re = re * unit * V::Load(magnitudes);
  im = im * unit * V::Load(magnitudes);
  if constexpr (V::kLanes == 1) {
    re.Store(out);
    im.Store(out + 1);
  } else {
    Permute<Zip<0>>(re, im).Store(out);
    Permute<Zip<1>>(re, im).Store(out + V::kLanes);
  }
}

template <class T>
void KeepPhases(const T* bins, const T* magnitudes, T* out, size_t n) {
  constexpr size_t kLanes = Reals<T>::kLanes;
  size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) GiveMagnitudes(bins + 2 * i, magnitudes + i, out + 2 * i);
  if (i == n) return;
  T last_bins[2 * kLanes] = {};
  T last_magnitudes[kLanes] = {};
  std::copy(bins + 2 * i, bins + 2 * n, last_bins);
  std::copy(magnitudes + i, magnitudes + n, last_magnitudes);
  GiveMagnitudes(last_bins, last_magnitudes, last_bins);
  std::copy_n(last_bins, 2 * (n - i), out + 2 * i);
}

template <class T>
PhasesKernel<T> ChoosePhases() {
  return &KeepPhases<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(PhasesKernel, ChoosePhases, (Target target), )
