// The kernels that bands.h describes, for every target: a sparse matrix times a tile, which applies
// a filterbank or a DCT, and the logarithm that turns the bands into levels.

#include "kernels/simd/each_target.h"

#include "kernels/signal/bands.h"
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

// Levels for Min and Max to compare with `bounds`. Both give their second operand if the first is
// NaN, except on 32-bit Arm, where they would keep the NaN. IsFinite tests bits, whereas GCC would
// compare floats there a lane at a time.
template <class V>
HWY_INLINE auto Comparable(V levels, [[maybe_unused]] V bounds) {
#if QFT_ARM32
  return hn::IfThenElse(hn::IsFinite(levels.vec), levels.vec, bounds.vec);
#else
  return levels.vec;
#endif
}

// Calls finish(level, value) for the level of each cell's value, and stores what that returns.
template <class T, class Finish>
HWY_INLINE void ForEachLevel(T* cells, size_t count, const LogScale<T>& scale,
                             const Finish& finish) {
  using V = Reals<T>;
  const V floor = V::Set(scale.floor);
  const ScaledLog<T> log(scale.factor, scale.offset);
  for (T* const end = cells + count * V::kLanes; cells != end; cells += kRowsAtOnce * V::kLanes) {
    const auto value = [&](size_t i) QFT_LAMBDA { return V::LoadAligned(cells + i * V::kLanes); };
    V levels[kRowsAtOnce];
    For(Known<kRowsAtOnce>(),
        [&](size_t i) QFT_LAMBDA { levels[i].vec = hn::Max(value(i).vec, floor.vec); });
    log.Apply(levels);
    For(Known<kRowsAtOnce>(),
        [&](size_t i) QFT_LAMBDA { finish(levels[i], value(i)).Store(cells + i * V::kLanes); });
  }
}

template <class T>
void ToLevels(T* cells, size_t count, const LogScale<T>& scale, T* ranges) {
  using V = Reals<T>;
  // The floor and the logarithm may lose a value that is not finite. Adding zero times the value
  // makes its level NaN on every target.
  const auto keep_nan = [](V level, V value) QFT_LAMBDA { return MulAdd(value, V::Set(0), level); };
  if (ranges == nullptr) {
    ForEachLevel(cells, count, scale, keep_nan);
    return;
  }
  const V lowest = V::Load(ranges + kLowestLevels * V::kLanes);
  V troughs = V::Load(ranges + kTroughs * V::kLanes);
  V peaks = V::Load(ranges + kPeaks * V::kLanes);
  ForEachLevel(cells, count, scale, [&](V unraised, V value) QFT_LAMBDA {
    const V level = keep_nan(hn::Max(unraised.vec, lowest.vec), value);
    troughs.vec = hn::Min(Comparable(level, troughs), troughs.vec);
    peaks.vec = hn::Max(Comparable(level, peaks), peaks.vec);
    return level;
  });
  troughs.Store(ranges + kTroughs * V::kLanes);
  peaks.Store(ranges + kPeaks * V::kLanes);
}

template <class T>
void MirrorCells(T* cells, size_t count) {
  using V = Reals<T>;
  T* early = cells;
  for (T* late = cells + (count - 1) * V::kLanes; early < late;
       early += V::kLanes, late -= V::kLanes) {
    const V a = V::LoadOnce(early);
    const V b = V::LoadOnce(late);
    (a + b).Store(early);
    (a - b).Store(late);
  }
}

template <class T>
BandKernels<T> ChooseBandKernels() {
  return {.multiply = &MultiplySparse<T>, .to_levels = &ToLevels<T>, .mirror = &MirrorCells<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(BandKernels, ChooseBandKernels, (Target target), )
