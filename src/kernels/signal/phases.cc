// The kernel that phases.h describes, for every target.

#include "kernels/simd/each_target.h"

#include <limits>

#include "kernels/signal/phases.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// A bin is divided by the larger of its parts first, so that their squares neither overflow nor
// vanish.
template <class V, class T>
HWY_INLINE void GiveMagnitudes(const T* bins, const T* magnitudes, T* out) {
  const typename V::Tag tag;
  V re;
  V im;
  hn::LoadInterleaved2(tag, bins, re.vec, im.vec);
  const V larger =
      V{hn::Max(hn::Abs(re.vec), hn::Abs(im.vec))} + V::Set(std::numeric_limits<T>::min());
  const V shrink{hn::Div(V::Set(1).vec, larger.vec)};
  re = re * shrink;
  im = im * shrink;
  const auto size =
      hn::Max(hn::Sqrt(MulAdd(re, re, im * im).vec), V::Set(std::numeric_limits<T>::epsilon()).vec);
  const V unit{hn::Div(V::Set(1).vec, size)};
  const V wanted = V::Load(magnitudes);
  hn::StoreInterleaved2((re * unit * wanted).vec, (im * unit * wanted).vec, tag, out);
}

template <class T>
void KeepPhases(const T* bins, const T* magnitudes, T* out, size_t n) {
  size_t i = 0;
  for (; i + Reals<T>::kLanes <= n; i += Reals<T>::kLanes)
    GiveMagnitudes<Reals<T>>(bins + 2 * i, magnitudes + i, out + 2 * i);
  for (; i < n; ++i) GiveMagnitudes<Reals<T, 1>>(bins + 2 * i, magnitudes + i, out + 2 * i);
}

template <class T>
PhasesKernel<T> ChoosePhases() {
  return &KeepPhases<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(PhasesKernel, ChoosePhases, (Target target), )
