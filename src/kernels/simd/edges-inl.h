// Loads and stores where a row ends inside a vector. They let a kernel keep to whole vectors when
// its input is followed by zeros that are not in memory, or when only a range of its output is
// wanted, and they touch no byte outside the row.

#if defined(QFT_KERNELS_EDGES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_EDGES_INL_H_
#undef QFT_KERNELS_EDGES_INL_H_
#else
#define QFT_KERNELS_EDGES_INL_H_
#endif

#include <utility>

#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// 0, 1, 2 and on. Highway 1.0.3 builds that through memory, a lane at a time.
template <class V>
HWY_INLINE V LaneNumbers() {
  static constexpr
      typename V::Scalar kNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return V::Load(kNumbers);
}

// The first `count` lanes of v, with zeros in the others.
template <class V>
HWY_INLINE V FirstLanes(V v, size_t count) {
  const V end = V::Set(static_cast<typename V::Scalar>(static_cast<int>(count)));
  return {hn::IfThenElseZero(hn::Lt(LaneNumbers<V>().vec, end.vec), v.vec)};
}

// Reads whole vectors from a row that has `given` scalars and then counts as zeros. `given` is at
// least one vector's worth. The constructor prepares the tail, the one vector in which the row
// ends. With kUsed false it prepares nothing, for a kernel that never reads through it.
template <class V, bool kUsed = true>
class PaddedRow {
 public:
  using T = typename V::Scalar;

  HWY_INLINE PaddedRow(const T* row, size_t given) : tail_at_(row + given - given % V::kLanes) {
    if constexpr (kUsed) {
      const typename V::Tag tag;
      using Indices = Reals<hwy::MakeSigned<T>, V::kLanes>;
      const size_t rest = given % V::kLanes;
      // The row's last whole vector, rotated so that its final `rest` scalars come first.
      const auto lanes =
          hn::And((LaneNumbers<Indices>() - Indices::Set(static_cast<int>(rest))).vec,
                  Indices::Set(V::kLanes - 1).vec);
      const V last = V::Load(row + given - V::kLanes);
      tail_ = FirstLanes(V{hn::TableLookupLanes(last.vec, hn::IndicesFromVec(tag, lanes))}, rest);
    }
  }

  HWY_INLINE V Load(const T* at) const {
    if (HWY_LIKELY(at < tail_at_)) return V::LoadOnce(at);
    return at == tail_at_ ? tail_ : V::Set(0);
  }

  // The vectors from `first` on, a stride apart. Most rows are nearly full or nearly empty.
  template <size_t N>
  HWY_INLINE void LoadAll(Stride& stride, const T* first, V (&x)[N]) const {
    const bool full = stride.Place(N - 1, first) < tail_at_;
    if (full) {
      HWY_NAMESPACE::LoadAll(Known<N>(), stride, first, x);
      return;
    }
    For(Known<N>(), [&](size_t i) QFT_LAMBDA { x[i] = V::Set(0); });
    // An unrolled loop that loads one vector after another, and stops once it has met the tail.
    [&]<size_t... kIndex>(std::index_sequence<kIndex...>) QFT_LAMBDA {
      const auto load = [&](V& v) QFT_LAMBDA {
        const T* const at = std::exchange(first, stride.Place(1, first));
        v = Load(at);
        return at < tail_at_;
      };
      static_cast<void>((load(x[kIndex]) && ...));
    }
    (std::make_index_sequence<N>());
  }

 private:
  const T* tail_at_;
  V tail_;
};

// Stores those pairs of lanes that fall among the `size` scalars from `row` on, which are no fewer
// than the lanes.
template <class V, class T>
HWY_INLINE void StoreWithin(V v, T* row, size_t size, T* to) {
  if (HWY_LIKELY(reinterpret_cast<uintptr_t>(to) - reinterpret_cast<uintptr_t>(row) <=
                 (size - V::kLanes) * sizeof(T))) {
    v.Store(to);
    return;
  }
  const auto at = static_cast<size_t>(to - row);  // it wraps round if it is negative
  const bool wholly_outside = at + V::kLanes - 1 >= size + V::kLanes - 1;
  if (wholly_outside) return;
#if HWY_TARGET == HWY_AVX3
  const typename V::Tag tag;
  const auto inside = to < row ? hn::Not(hn::FirstN(tag, 0 - at)) : hn::FirstN(tag, size - at);
  hn::BlendedStore(v.vec, inside, tag, to);
#else
  T lanes[V::kLanes];
  v.Store(lanes);
  For(Known<V::kLanes / 2>(), [&](size_t i) QFT_LAMBDA {
    if (at + 2 * i < size) std::memcpy(to + 2 * i, lanes + 2 * i, 2 * sizeof(T));
  });
#endif
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
