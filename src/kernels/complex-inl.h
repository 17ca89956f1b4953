// Arithmetic on interleaved complex values, and the complex codelet.

#if defined(QFT_KERNELS_COMPLEX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_COMPLEX_INL_H_
#undef QFT_KERNELS_COMPLEX_INL_H_
#else
#define QFT_KERNELS_COMPLEX_INL_H_
#endif

#include <hwy/highway.h>

#include <cstddef>

#include "algorithms/dft-inl.h"
#include "algorithms/sequence-inl.h"
#include "kernels/shuffle-inl.h"
#include "kernels/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// a * b - c in the real parts, a * b + c in the imaginary ones. Highway 1.0.3 has no name for it.
template <class V>
HWY_INLINE V MulAddSub(V a, V b, V c) {
  using T = typename V::Scalar;
#if HWY_TARGET == HWY_AVX3
  if constexpr (sizeof(T) == 4) {
    return {{_mm512_fmaddsub_ps(a.vec.raw, b.vec.raw, c.vec.raw)}};
  } else {
    return {{_mm512_fmaddsub_pd(a.vec.raw, b.vec.raw, c.vec.raw)}};
  }
#elif HWY_TARGET == HWY_AVX2
  if constexpr (sizeof(T) == 4) {
    return {{_mm256_fmaddsub_ps(a.vec.raw, b.vec.raw, c.vec.raw)}};
  } else {
    return {{_mm256_fmaddsub_pd(a.vec.raw, b.vec.raw, c.vec.raw)}};
  }
#else
  return MulAdd(a, b, c * SetComplex(T{-1}, T{1}));
#endif
}

// A complex factor, with each part in both lanes of its pair.
template <class T>
struct Factor {
  Complexes<T> re, im;

  // The same value in every pair.
  static HWY_INLINE Factor Broadcast(const T* value) {
    return {Complexes<T>::Set(value[0]), Complexes<T>::Set(value[1])};
  }

  // One value per pair. Loading twice lets x86 duplicate the parts in its load unit.
  static HWY_INLINE Factor Load(const T* values) {
    return {DuplicatePart<0>(Complexes<T>::Load(values)),
            DuplicatePart<1>(Complexes<T>::Load(Opaque(values)))};
  }
};

template <class T>
HWY_INLINE Complexes<T> Times(Complexes<T> x, Factor<T> w) {
  return MulAddSub(x, w.re, SwapParts(x) * w.im);
}

// SwapParts(x) * DirectionSigns(sign) is i x for the forward sign -1, and -i x for the backward
// one.
template <class T>
HWY_INLINE Complexes<T> DirectionSigns(T sign) {
  return SetComplex(sign, static_cast<T>(-sign));
}

// The DFT of N complex vectors, in place. To the QFT, the real and the imaginary lanes are real
// signals like any other; only the last step, X(k) = re(k) + i im(k), crosses between them.
template <Variant kVariant = kCodeletVariant, size_t N, class V>
HWY_INLINE void ComplexCodelet(V (&x)[N], V signs) {
  constexpr size_t kPairs = (N - 1) / 2;
  V re[N / 2 + 1];
  V im[kPairs + 1];  // never empty
  RealDft<kVariant>(Fixed<N>(), Strided<V>{x}, Strided<V>{re}, Strided<V>{im},
                    InRegisters<typename V::Scalar>());
  x[0] = re[0];
  if constexpr (N % 2 == 0) x[N / 2] = re[N / 2];
  For(Fixed<kPairs>(), [&](size_t i) QFT_LAMBDA {
    const V swapped = SwapParts(im[i]);
    x[i + 1] = MulAdd(swapped, signs, re[i + 1]);
    x[N - 1 - i] = NegMulAdd(swapped, signs, re[i + 1]);
  });
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
