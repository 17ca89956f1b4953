// The complex codelet: a whole DFT of a few vectors of interleaved complex values, in registers.
// Every complex pass and fold is built around it. A power of two takes the AM-QFT, a power of
// another prime the any-length QFT, and any other length two shorter codelets.

#if defined(QFT_KERNELS_CODELET_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_CODELET_INL_H_
#undef QFT_KERNELS_CODELET_INL_H_
#else
#define QFT_KERNELS_CODELET_INL_H_
#endif

#include <bit>
#include <cstddef>

#include "algorithms/am_qft-inl.h"
#include "algorithms/any_length_qft-inl.h"
#include "algorithms/dft-inl.h"
#include "kernels/fft/pass.h"
#include "kernels/simd/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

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

// The DFT of N complex vectors, in place and in registers. `signs` is the DirectionSigns.
template <Variant kVariant = kCodeletVariant, size_t N, class V>
HWY_INLINE void ComplexCodelet(V (&x)[N], V signs) {
  using T = typename V::Scalar;
  constexpr size_t kA = CoprimeFactor(N);
  constexpr size_t kB = N / kA;
  if constexpr (std::has_single_bit(N)) {
    V parts[N];
    InterleavedDft(Known<N>(), x, parts, signs, QftSums<kVariant, InRegisters<T>>());
  } else if constexpr (kB == 1) {
    V parts[N];
    InterleavedDft(Known<N>(), x, parts, signs, AnyLengthSums<T>{kCircle<T, N>.data()});
  } else {
    // Coprime factors need no twiddles: times go by a kB + b kA, and harmonics by their remainders.
    V rows[kA][kB];
    For(Known<kB>(), [&](size_t b) QFT_LAMBDA {
      V column[kA];
      For(Known<kA>(), [&](size_t a) QFT_LAMBDA { column[a] = x[(a * kB + b * kA) % N]; });
      ComplexCodelet(column, signs);
      For(Known<kA>(), [&](size_t a) QFT_LAMBDA { rows[a][b] = column[a]; });
    });
    For(Known<kA>(), [&](size_t a) QFT_LAMBDA { ComplexCodelet(rows[a], signs); });
    For(Known<N>(), [&](size_t k) QFT_LAMBDA { x[k] = rows[k % kA][k % kB]; });
  }
}

// The DFT of a prime length that has no codelet, through the stack. `circle` is as in kCircle.
template <class V>
HWY_INLINE void PrimeDft(size_t prime, V* x, V signs, const typename V::Scalar* circle) {
  V parts[kLargestDirectPrime];
  InterleavedDft(prime, x, parts, signs, AnyLengthSums<typename V::Scalar>{circle});
}

// Calls body(Known<n>) if n is a codelet's length on this target.
template <class Body>
HWY_INLINE void WithCodeletLength(size_t n, const Body& body) {
  WithListedLength<kCodeletLengths>(n, [&]<size_t N>(Known<N> length) QFT_LAMBDA {
    if constexpr (HasCodelet(kTarget, N)) body(length);
  });
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
