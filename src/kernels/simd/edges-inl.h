// Loads and stores where a row ends inside a vector.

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

// The first `count` lanes, and zeros.
template <class V>
HWY_INLINE V FirstLanes(V v, size_t count) {
  const V end = V::Set(static_cast<typename V::Scalar>(static_cast<int>(count)));
  return {hn::IfThenElseZero(hn::Lt(LaneNumbers<V>().vec, end.vec), v.vec)};
}

// The whole vectors of a row that has `given` scalars, at least one vector's worth, and then zeros.
template <class V, bool kUsed = true>
class PaddedRow {
 public:
  using T = typename V::Scalar;

  HWY_INLINE PaddedRow(const T* row, size_t given) : tail_at_(row + given - given % V::kLanes) {
    if constexpr (kUsed) {
      const typename V::Tag tag;
      using Indices = Reals<hwy::MakeSigned<T>, V::kLanes>;
      const size_t rest = given % V::kLanes;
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
    if (full) return HWY_NAMESPACE::LoadAll(Known<N>(), stride, first, x);
    For(Known<N>(), [&](size_t i) QFT_LAMBDA { x[i] = V::Set(0); });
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
                 (size - V::kLanes) * sizeof(T)))
    return v.Store(to);
  const auto at = static_cast<size_t>(to - row);  // it wraps round if it is negative
  if (at + V::kLanes - 1 >= size + V::kLanes - 1) return;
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
