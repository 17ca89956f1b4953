// Stores one bin of the frames in a tile's lanes, in the form that LaneBins names.

#if defined(QFT_KERNELS_LANE_BINS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_LANE_BINS_INL_H_
#undef QFT_KERNELS_LANE_BINS_INL_H_
#else
#define QFT_KERNELS_LANE_BINS_INL_H_
#endif

#include "kernels/frames/lane_fft.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

template <class T, LaneBins kBins>
struct BinCells {
  using V = Reals<T>;
  static constexpr size_t kScalars = (kBins == LaneBins::kComplex ? 2 : 1) * V::kLanes;

  static HWY_INLINE void Put(V re, V im, T* bin) {
    if constexpr (kBins == LaneBins::kComplex) {
      re.Store(bin);
      im.Store(bin + V::kLanes);
    } else if constexpr (kBins == LaneBins::kSums) {
      MulAdd(re, re, MulAdd(im, im, V::LoadAligned(bin))).Store(bin);
    } else {
      MulAdd(re, re, im * im).Store(bin);
    }
  }

  // For a bin that a row's kernel takes on its own, and so squares with no fused operation.
  static HWY_INLINE void PutUnfused(V re, V im, T* bin) {
    if constexpr (kBins == LaneBins::kComplex) {
      Put(re, im, bin);
    } else {
      const V power = re * re + im * im;
      (kBins == LaneBins::kSums ? power + V::LoadAligned(bin) : power).Store(bin);
    }
  }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
