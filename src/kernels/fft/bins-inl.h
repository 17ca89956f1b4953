// The sinks of a real signal's spectrum of M + 1 bins, which take bins k and M - k together.

#if defined(QFT_KERNELS_BINS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_BINS_INL_H_
#undef QFT_KERNELS_BINS_INL_H_
#else
#define QFT_KERNELS_BINS_INL_H_
#endif

#include "kernels/simd/shuffle-inl.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Bins k and M - k, with k rising along the lanes.
template <class T>
struct Partners {
  Complexes<T> low, high;
};

// `low` and `high` are where the lowest bin of each vector goes.
template <class T>
struct ToBins {
  static constexpr size_t kScalars = 2;  // per bin

  static HWY_INLINE void Store(Partners<T> bins, T* low, T* high) {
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

  static HWY_INLINE void Store(Partners<T> bins, T* low, T* high) {
    const Complexes<T> re = Permute<UnzipMirrored<0>>(bins.low, bins.high);
    const Complexes<T> im = Permute<UnzipMirrored<1>>(bins.low, bins.high);
    StoreHalves(MulAdd(re, re, im * im), low, high);
  }
  static HWY_INLINE void StoreBin(const T* bin, T* to) { *to = bin[0] * bin[0] + bin[1] * bin[1]; }
  static HWY_INLINE void StoreRealBin(T bin, T* to) { *to = bin * bin; }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
