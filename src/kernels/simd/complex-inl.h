// Arithmetic on interleaved complex values, and the complex codelet.

#if defined(QFT_KERNELS_COMPLEX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_COMPLEX_INL_H_
#undef QFT_KERNELS_COMPLEX_INL_H_
#else
#define QFT_KERNELS_COMPLEX_INL_H_
#endif

#include <hwy/highway.h>

#include <bit>
#include <cstddef>

#include "algorithms/am_qft-inl.h"
#include "algorithms/any_length_qft-inl.h"
#include "algorithms/dft-inl.h"
#include "algorithms/sequence-inl.h"
#include "kernels/fft/pass.h"
#include "kernels/simd/shuffle-inl.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// a * b - c in the real parts, a * b + c in the imaginary ones. Highway 1.0.3 has no name for it.
template <class V>
HWY_INLINE V MulAddSub(V a, V b, V c) {
  using T = typename V::Scalar;
#if HWY_TARGET == HWY_AVX3
  if constexpr (sizeof(T) == 4) {
    return V(decltype(V::vec){_mm512_fmaddsub_ps(a.vec.raw, b.vec.raw, c.vec.raw)});
  } else {
    return V(decltype(V::vec){_mm512_fmaddsub_pd(a.vec.raw, b.vec.raw, c.vec.raw)});
  }
#elif HWY_TARGET == HWY_AVX2
  if constexpr (sizeof(T) == 4) {
    return V(decltype(V::vec){_mm256_fmaddsub_ps(a.vec.raw, b.vec.raw, c.vec.raw)});
  } else {
    return V(decltype(V::vec){_mm256_fmaddsub_pd(a.vec.raw, b.vec.raw, c.vec.raw)});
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

  // One value per pair. Loading twice, through a pointer and its Opaque twin, lets x86 duplicate
  // the parts in its load unit.
  static HWY_INLINE Factor Load(const T* values, const T* twin, size_t offset) {
    return {DuplicatePart<0>(Complexes<T>::Load(values + offset)),
            DuplicatePart<1>(Complexes<T>::Load(twin + offset))};
  }
  static HWY_INLINE Factor Load(const T* values) { return Load(values, Opaque(values), 0); }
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

// The DFT of n complex vectors, in place. To the QFT, the real and the imaginary lanes are real
// signals like any other; only the last step, X(k) = re(k) + i im(k), crosses between them.
// `parts` is room for n vectors.
template <class Length, class V, class Sums>
HWY_INLINE void InterleavedDft(Length n, V* x, V* parts, V signs, const Sums& sums) {
  V* const re = parts;
  V* const im = parts + n / 2 + 1;
  RealDft(n, Strided<V>{x}, Strided<V>{re}, Strided<V>{im}, sums);
  x[0] = re[0];
  if (n % 2 == 0) x[n / 2] = re[n / 2];
  For(InnerPoints(n), [&](size_t i) QFT_LAMBDA {
    const V swapped = SwapParts(im[i]);
    x[i + 1] = MulAdd(swapped, signs, re[i + 1]);
    x[n - 1 - i] = NegMulAdd(swapped, signs, re[i + 1]);
  });
}

// The same in registers.
template <Variant kVariant = kCodeletVariant, size_t N, class V>
HWY_INLINE void ComplexCodelet(V (&x)[N], V signs) {
  using T = typename V::Scalar;
  constexpr size_t kA = CoprimeFactor(N);
  constexpr size_t kB = N / kA;
  if constexpr (std::has_single_bit(N)) {
    V parts[N];
    InterleavedDft(Fixed<N>(), x, parts, signs, QftSums<kVariant, InRegisters<T>>());
  } else if constexpr (kB == 1) {
    V parts[N];
    InterleavedDft(Fixed<N>(), x, parts, signs, AnyLengthSums<T>{kCircle<T, N>.data()});
  } else {
    // Coprime factors need no twiddles: times go by a kB + b kA, and harmonics by their remainders.
    V rows[kA][kB];
    For(Fixed<kB>(), [&](size_t b) QFT_LAMBDA {
      V column[kA];
      For(Fixed<kA>(), [&](size_t a) QFT_LAMBDA { column[a] = x[(a * kB + b * kA) % N]; });
      ComplexCodelet(column, signs);
      For(Fixed<kA>(), [&](size_t a) QFT_LAMBDA { rows[a][b] = column[a]; });
    });
    For(Fixed<kA>(), [&](size_t a) QFT_LAMBDA { ComplexCodelet(rows[a], signs); });
    For(Fixed<N>(), [&](size_t k) QFT_LAMBDA { x[k] = rows[k % kA][k % kB]; });
  }
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
