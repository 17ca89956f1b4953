// The kernels that bands.h describes, for every target: a sparse matrix times a tile, which applies
// a filterbank or a DCT, and the logarithm that turns the bands into levels.

#include "kernels/simd/each_target.h"

#include "kernels/signal/bands.h"
#include "kernels/simd/edges-inl.h"
#include "kernels/simd/log-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Sums kRowsAtOnce rows of the matrix at a time, each along its own span of cells.
template <class T>
void MultiplySparse(const SparseProduct<T>& product, T start) {
  using V = Reals<T>;
  const T* weights = product.weights;
  const T* const in = product.in;
  T* out = product.out;
  const RowSpans* const end = product.groups + product.group_count;
  for (const RowSpans* group = product.groups; group != end; ++group) {
    V sums[kRowsAtOnce];
    const T* cells[kRowsAtOnce];
    For(Known<kRowsAtOnce>(), [&](size_t i) QFT_LAMBDA {
      cells[i] = AddBytes(in, group->first[i]);
      sums[i] = MulAdd(V::Set(weights[i]), V::LoadAligned(cells[i]), V::Set(start));
    });
    weights += kRowsAtOnce;
    const ptrdiff_t length = group->length;
    for (ptrdiff_t at = sizeof(V); at != length;
         at += ptrdiff_t{sizeof(V)}, weights += kRowsAtOnce) {
      For(Known<kRowsAtOnce>(), [&](size_t i) QFT_LAMBDA {
        sums[i] = MulAdd(V::Set(weights[i]), V::LoadAligned(AddBytes(cells[i], at)), sums[i]);
      });
    }
    For(Known<kRowsAtOnce>(), [&](size_t i) QFT_LAMBDA { sums[i].Store(out + i * V::kLanes); });
    out += kRowsAtOnce * V::kLanes;
  }
}

// The higher of the two in each lane, and `peaks` where the level is NaN. Max does just that,
// except on 32-bit Arm, where it would keep the NaN. IsFinite tests bits, whereas GCC would compare
// floats there a lane at a time.
template <class V>
HWY_INLINE V RaisedPeaks(V peaks, V levels) {
#if QFT_ARM32
  return {hn::Max(hn::IfThenElse(hn::IsFinite(levels.vec), levels.vec, peaks.vec), peaks.vec)};
#else
  return {hn::Max(levels.vec, peaks.vec)};
#endif
}

// The floor and the logarithm may lose a value that is not finite. Adding zero times the value
// makes its level NaN on every target.
template <class T>
void ToLevels(T* cells, size_t count, const LogScale<T>& scale, size_t frames,
              LevelRange<T>& range) {
  using V = Reals<T>;
  const typename V::Tag tag;
  const V floor = V::Set(scale.floor);
  const ScaledLog<T> log(scale.factor, scale.offset);
  const V lowest = V::Set(range.lowest);
  V peaks = V::Set(range.peak);
  for (T* const end = cells + count * V::kLanes; cells != end; cells += kRowsAtOnce * V::kLanes) {
    const auto value = [&](size_t i) QFT_LAMBDA { return V::LoadAligned(cells + i * V::kLanes); };
    V levels[kRowsAtOnce];
    For(Known<kRowsAtOnce>(),
        [&](size_t i) QFT_LAMBDA { levels[i].vec = hn::Max(value(i).vec, floor.vec); });
    log.Apply(levels);
    For(Known<kRowsAtOnce>(), [&](size_t i) QFT_LAMBDA {
      const V level = MulAdd(value(i), V::Set(0), V{hn::Max(levels[i].vec, lowest.vec)});
      peaks = RaisedPeaks(peaks, level);
      level.Store(cells + i * V::kLanes);
    });
  }
  // The lanes beyond the last frame hold no frame of this call, and must not raise the peak.
  const V frame_count = V::Set(static_cast<T>(static_cast<int>(frames)));
  const auto used = hn::Lt(LaneNumbers<V>().vec, frame_count.vec);
  const auto candidates = hn::IfThenElse(used, peaks.vec, hn::Set(tag, range.peak));
  range.peak = hn::GetLane(hn::MaxOfLanes(tag, candidates));
}

template <class T>
BandKernels<T> ChooseBandKernels() {
  return {.multiply = &MultiplySparse<T>, .to_levels = &ToLevels<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(BandKernels, ChooseBandKernels, (Target target), )
