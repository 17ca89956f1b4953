// A real signal's M + 1 bins, taken in pairs k and M - k: untangled, and stored or squared.

#if defined(QFT_KERNELS_BINS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_BINS_INL_H_
#undef QFT_KERNELS_BINS_INL_H_
#else
#define QFT_KERNELS_BINS_INL_H_
#endif

#include "kernels/simd/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Bins k and M - k, with k rising along the lanes.
template <class T, class V = Complexes<T>>
struct Partners {
  V low, high;
};

// The step of untangle.h.
template <class T, class V = Complexes<T>>
class Untangler {
 public:
  HWY_INLINE explicit Untangler(T gain)
      : minus_conjugate_(SetComplex<T, V>(-1, 1)), conjugate_(SetComplex<T, V>(gain, -gain)) {}

  HWY_INLINE Partners<T, V> operator()(Partners<T, V> z, Twiddle<T, V> factor) const {
    const V product = Times(MulAdd(z.high, minus_conjugate_, z.low), factor);
    return {MulAdd(z.high, conjugate_, product), MulAddSub(z.low, conjugate_, product)};
  }

 private:
  V minus_conjugate_, conjugate_;
};

// `low` and `high` are where the lowest bin of each vector goes.
template <class T>
struct ToBins {
  static constexpr size_t kScalars = 2;  // per bin

  template <class V = Complexes<T>>
  static HWY_INLINE void Store(Partners<T, V> bins, T* low, T* high) {
    bins.low.Store(low);
    Reverse<2>(bins.high).Store(high);
  }
  static HWY_INLINE void StoreBin(const T* bin, T* to) { __builtin_memcpy(to, bin, 2 * sizeof(T)); }
  static HWY_INLINE void StoreRealBin(T bin, T* to) {
    to[0] = bin;
    to[1] = 0;
  }
};

template <class T>
struct ToPowers {
  static constexpr size_t kScalars = 1;

  template <class V = Complexes<T>>
  static HWY_INLINE void Store(Partners<T, V> bins, T* low, T* high) {
    const V re = Permute<UnzipMirrored<0>>(bins.low, bins.high);
    const V im = Permute<UnzipMirrored<1>>(bins.low, bins.high);
    StoreHalves(MulAdd(re, re, im * im), low, high);
  }
  static HWY_INLINE void StoreBin(const T* bin, T* to) { *to = bin[0] * bin[0] + bin[1] * bin[1]; }
  static HWY_INLINE void StoreRealBin(T bin, T* to) { *to = bin * bin; }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
