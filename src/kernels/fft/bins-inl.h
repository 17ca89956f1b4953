// The last step of a real transform, which several kernels share. A signal of 2 M samples has M + 1
// bins, and they come out in pairs, k and M - k. The Untangler computes such a pair, and a writer
// stores it: as complex bins, as those of the bins that lie in a range, or as powers.

#if defined(QFT_KERNELS_BINS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_BINS_INL_H_
#undef QFT_KERNELS_BINS_INL_H_
#else
#define QFT_KERNELS_BINS_INL_H_
#endif

#include "kernels/fft/bins.h"
#include "kernels/simd/complex-inl.h"
#include "kernels/simd/edges-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// Bins k and M - k, with k rising along the lanes.
template <class T, class V = Complexes<T>>
struct Partners {
  V low, high;
};

// Computes the formulas at the top of untangle.h.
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

// The three writers of a row have the same functions, and take addresses as if the row held every
// bin and began at Origin(). `low` and `high` are the addresses of the lowest bin of each vector.
//
// This writer stores every bin.
template <class T>
struct ToBins {
  static constexpr size_t kScalars = 2;  // per bin

  HWY_INLINE ToBins(T* first, const BinPlaces& /*places*/) : row(first) {}

  HWY_INLINE T* Origin() const { return row; }
  template <class V>
  HWY_INLINE void StoreRising(V bins, T* low) const {
    bins.Store(low);
  }
  template <class V>
  HWY_INLINE void Store(Partners<T, V> bins, T* low, T* high) const {
    bins.low.Store(low);
    Reverse<2>(bins.high).Store(high);
  }
  HWY_INLINE void StoreBin(const T* bin, T* to) const { std::memcpy(to, bin, 2 * sizeof(T)); }
  HWY_INLINE void StoreRealBin(T bin, T* to) const {
    to[0] = bin;
    to[1] = 0;
  }

  T* row;
};

// Stores only the bins in the range that BinPlaces gives.
template <class T>
class ToSomeBins {
 public:
  static constexpr size_t kScalars = 2;

  HWY_INLINE ToSomeBins(T* row, const BinPlaces& places)
      : row_(row), first_(places.first), size_(2 * places.count) {}

  HWY_INLINE T* Origin() const { return row_ - 2 * first_; }
  template <class V>
  HWY_INLINE void StoreRising(V bins, T* low) const {
    StoreWithin(bins, row_, size_, low);
  }
  template <class V>
  HWY_INLINE void Store(Partners<T, V> bins, T* low, T* high) const {
    StoreRising(bins.low, low);
    StoreRising(Reverse<2>(bins.high), high);
  }
  HWY_INLINE void StoreBin(const T* bin, T* to) const {
    if (static_cast<size_t>(to - row_) < size_) std::memcpy(to, bin, 2 * sizeof(T));
  }
  HWY_INLINE void StoreRealBin(T bin, T* to) const {
    const T parts[] = {bin, 0};
    StoreBin(parts, to);
  }

 private:
  T* row_;
  size_t first_, size_;
};

// Stores the power of every bin.
template <class T>
struct ToPowers {
  static constexpr size_t kScalars = 1;

  HWY_INLINE ToPowers(T* first, const BinPlaces& /*places*/) : row(first) {}

  HWY_INLINE T* Origin() const { return row; }
  template <class V>
  HWY_INLINE void StoreRising(V bins, T* low) const {
    HalfOf<0>(Powers<V>({bins, bins})).Store(low);
  }
  template <class V>
  HWY_INLINE void Store(Partners<T, V> bins, T* low, T* high) const {
    StoreHalves(Powers(bins), low, high);
  }
  HWY_INLINE void StoreBin(const T* bin, T* to) const { *to = bin[0] * bin[0] + bin[1] * bin[1]; }
  HWY_INLINE void StoreRealBin(T bin, T* to) const { *to = bin * bin; }

  // The powers of both vectors of bins in one vector: those of `low`, then those of `high`
  // reversed.
  template <class V>
  static HWY_INLINE V Powers(Partners<T, V> bins) {
    // AVX2 takes three shuffles to choose any lanes of two vectors, and one within their halves.
    constexpr bool kInHalves = kTarget == Target::kAvx2 && sizeof(V) == 32;
    constexpr size_t kHalf = V::kLanes / 2;
    const auto part = [&]<size_t kPart>(Known<kPart>) QFT_LAMBDA {
      using Map =
          std::conditional_t<kInHalves, InBlocks<Unzip<kPart>, kHalf>, UnzipMirrored<kPart>>;
      return Permute<Map>(bins.low, bins.high);
    };
    const V re = part(Known<0>());
    const V im = part(Known<1>());
    V powers = MulAdd(re, re, im * im);
    if constexpr (kInHalves) powers = Permute<MirrorUnzippedBlocks<kHalf>>(powers, powers);
    return powers;
  }

  T* row;
};

// Stores the two real bins. Nyquist is bin `half`, or if `packed` the imaginary part of DC.
template <class Writer, class T>
HWY_INLINE void StoreRealBins(const Writer& writer, T dc, T nyquist, size_t half, bool packed) {
  writer.StoreRealBin(dc, writer.Origin());
  if (packed) {
    writer.Origin()[1] = nyquist;
  } else {
    writer.StoreRealBin(nyquist, writer.Origin() + Writer::kScalars * half);
  }
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
