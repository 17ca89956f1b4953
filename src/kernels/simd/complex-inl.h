// Arithmetic on interleaved complex values: even lanes hold real parts, and odd lanes imaginary
// ones. A product takes a swap of the parts, a multiplication and one MulAddSub, for which x86 has
// an instruction.

#if defined(QFT_KERNELS_COMPLEX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_COMPLEX_INL_H_
#undef QFT_KERNELS_COMPLEX_INL_H_
#else
#define QFT_KERNELS_COMPLEX_INL_H_
#endif

#include "kernels/simd/shuffle-inl.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// a * b - c in the real parts, a * b + c in the imaginary ones. Highway 1.0.3 has no name for it.
template <class V>
HWY_INLINE V MulAddSub(V a, V b, V c) {
  using T = typename V::Scalar;
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  const auto x = a.vec.raw;
  const auto y = b.vec.raw;
  const auto z = c.vec.raw;
  if constexpr (sizeof(V) == 32 && sizeof(T) == 4)
    return decltype(V::vec){_mm256_fmaddsub_ps(x, y, z)};
  if constexpr (sizeof(V) == 32 && sizeof(T) == 8)
    return decltype(V::vec){_mm256_fmaddsub_pd(x, y, z)};
#if HWY_TARGET == HWY_AVX3
  if constexpr (sizeof(V) == 64 && sizeof(T) == 4)
    return decltype(V::vec){_mm512_fmaddsub_ps(x, y, z)};
  if constexpr (sizeof(V) == 64 && sizeof(T) == 8)
    return decltype(V::vec){_mm512_fmaddsub_pd(x, y, z)};
#endif
#elif HWY_TARGET == HWY_SSE4
  if constexpr (sizeof(T) == 4) return decltype(V::vec){_mm_addsub_ps((a * b).vec.raw, c.vec.raw)};
  if constexpr (sizeof(T) == 8) return decltype(V::vec){_mm_addsub_pd((a * b).vec.raw, c.vec.raw)};
#endif
  return MulAdd(a, b, c * SetComplex<T, V>(-1, 1));
}

// a + i b, and the conjugate of a - i b. `conjugate` is 1 - i in each pair of lanes.
template <class V>
HWY_INLINE void JoinParts(V a, V b, [[maybe_unused]] V conjugate, V& plus, V& minus) {
#if HWY_TARGET == HWY_SSE4
  const V one = V::Set(1);  // products with it are compiled away
  plus = MulAddSub(a, one, SwapParts(b));
  minus = SwapParts(MulAddSub(b, one, SwapParts(a)));
#else
  plus = NegMulAdd(SwapParts(b), conjugate, a);
  minus = MulAdd(a, conjugate, SwapParts(b));
#endif
}

// A complex factor, with each part in both lanes of its pair.
template <class T, class V = Complexes<T>>
struct Twiddle {
  V re, im;

  // The same value in every pair.
  static HWY_INLINE Twiddle Broadcast(const T* value) {
    return {V::Set(value[0]), V::Set(value[1])};
  }

  // One value per pair. Loading twice, through a pointer and its Opaque twin, lets x86 duplicate
  // the parts in its load unit.
  static HWY_INLINE Twiddle Load(const T* values, const T* twin, size_t offset) {
    return {DuplicatePart<0>(V::Load(values + offset)), DuplicatePart<1>(V::Load(twin + offset))};
  }
  static HWY_INLINE Twiddle Load(const T* values) { return Load(values, Opaque(values), 0); }
};

template <class T, class V>
HWY_INLINE V Times(V x, Twiddle<T, V> w) {
  return MulAddSub(x, w.re, SwapParts(x) * w.im);
}

// SwapParts(x) * DirectionSigns(sign) is i x forwards, with the sign -1, and -i x backwards.
template <class T>
HWY_INLINE Complexes<T> DirectionSigns(T sign) {
  return SetComplex(sign, static_cast<T>(-sign));
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
