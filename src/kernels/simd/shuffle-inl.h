// Every shuffle that the kernels use. Highway 1.0.3 has no two-vector lane lookup, so each shuffle
// is written as a lane map, Permute applies it, and the compiler picks the instruction. The second
// half of the file builds transposes and other regroupings of several vectors from those maps.

#if defined(QFT_KERNELS_SHUFFLE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_SHUFFLE_INL_H_
#undef QFT_KERNELS_SHUFFLE_INL_H_
#else
#define QFT_KERNELS_SHUFFLE_INL_H_
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "algorithms/sequence-inl.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// A lane map has Origin(i, n): where lane i of n comes from, counting through a and on through b.

#if HWY_TARGET == HWY_SCALAR

template <class Map, size_t kCell = 1, class T>
HWY_INLINE Reals<T> Permute(Reals<T> a, Reals<T> b) {
  return Map::Origin(0, 1) == 0 ? a : b;
}

template <class Map, size_t kCell = 1, class T>
HWY_INLINE Complexes<T> Permute(Complexes<T> a, Complexes<T> b) {
  if constexpr (kCell == 2) {
    return Map::Origin(0, 1) == 0 ? a : b;
  } else {
    const T lanes[] = {a.re, a.im, b.re, b.im};
    return {lanes[Map::Origin(0, 2)], lanes[Map::Origin(1, 2)]};
  }
}

template <class T>
HWY_INLINE Complexes<T> LoadZipped(const T* a, const T* b) {
  return {*a, *b};
}

template <class T>
HWY_INLINE void StoreHalves(Complexes<T> v, T* a, T* b) {
  *a = v.re;
  *b = v.im;
}

#else

// A lane as wide as two floats.
using PairLane = std::conditional_t<HWY_HAVE_FLOAT64 != 0, double, int64_t>;

#if QFT_GNU

// A vector may be narrower than its register, whose other lanes stay as they are.
template <class Map, size_t kCell, size_t N>
constexpr size_t RegisterOrigin(size_t lane, size_t register_lanes) {
  if (lane >= N) return lane;
  const size_t origin = Map::Origin(lane / kCell, N / kCell) * kCell + lane % kCell;
  return origin % N + origin / N * register_lanes;
}

template <class Map, size_t kCell, class T, size_t N, size_t... kLane>
HWY_INLINE Reals<T, N> PermuteLanes(Reals<T, N> a, Reals<T, N> b,
                                    std::index_sequence<kLane...> /*lanes*/) {
  typedef T Lanes __attribute__((vector_size(sizeof(a))));  // x86 types all integer vectors alike
  const Lanes moved = __builtin_shufflevector(
      reinterpret_cast<Lanes>(a.vec.raw), reinterpret_cast<Lanes>(b.vec.raw),
      RegisterOrigin<Map, kCell, N>(kLane, sizeof...(kLane))...);
  return {decltype(a.vec){reinterpret_cast<decltype(a.vec.raw)>(moved)}};
}

#else

template <class Map, size_t kCell, class T, size_t N, size_t... kLane>
HWY_INLINE Reals<T, N> PermuteLanes(Reals<T, N> a, Reals<T, N> b,
                                    std::index_sequence<kLane...> /*lanes*/) {
  using Index = hwy::MakeSigned<T>;
  static constexpr Index kOrigins[] = {
      static_cast<Index>(Map::Origin(kLane % N / kCell, N / kCell) * kCell + kLane % kCell)...};
  if constexpr (sizeof(T) == 2) {  // Highway 1.0.3 cannot look these up
    T lanes[2 * N];
    a.Store(lanes);
    b.Store(lanes + N);
    const T moved[] = {lanes[kOrigins[kLane]]...};
    return Reals<T, N>::Load(moved);
  } else {
    const typename Reals<T, N>::Tag tag;
    const auto origins = Reals<Index, N>::Load(kOrigins).vec;
    const auto last = Reals<Index, N>::Set(N - 1).vec;
    const auto indices = hn::IndicesFromVec(tag, hn::And(origins, last));
    return {hn::IfThenElse(hn::RebindMask(tag, hn::Gt(origins, last)),
                           hn::TableLookupLanes(b.vec, indices),
                           hn::TableLookupLanes(a.vec, indices))};
  }
}

#endif

// Applies the map to cells of kCell lanes.
template <class Map, size_t kCell = 1, class T, size_t N>
HWY_INLINE Reals<T, N> Permute(Reals<T, N> a, Reals<T, N> b) {
  if constexpr (kCell == N) {
    return Map::Origin(0, 1) == 0 ? a : b;
  } else if constexpr (sizeof(T) < sizeof(double) && kCell % 2 == 0) {
    // GCC finds the instructions for wide lanes only when they have a wide type.
    using Wide = Reals<std::conditional_t<sizeof(T) == 2, float, PairLane>, N / 2>;
    const typename Wide::Tag wide;
    const Wide moved =
        Permute<Map, kCell / 2>(Wide{hn::BitCast(wide, a.vec)}, Wide{hn::BitCast(wide, b.vec)});
    return {hn::BitCast(typename Reals<T, N>::Tag(), moved.vec)};
  } else {
    return PermuteLanes<Map, kCell>(a, b, std::make_index_sequence<sizeof(a) / sizeof(T)>());
  }
}

#endif

// a0 a1 a2 a3, b0 b1 b2 b3  ->  a0 a2 b0 b2 (kFirst = 0) or a1 a3 b1 b3 (kFirst = 1)
template <size_t kFirst>
struct Unzip {
  static constexpr size_t Origin(size_t i, size_t /*n*/) { return 2 * i + kFirst; }
};

// a0 a1 a2 a3, b0 b1 b2 b3  ->  a0 b0 a1 b1 (kHalf = 0) or a2 b2 a3 b3 (kHalf = 1)
template <size_t kHalf>
struct Zip {
  static constexpr size_t Origin(size_t i, size_t n) {
    return (kHalf * n + i) / 2 + (kHalf * n + i) % 2 * n;
  }
};

// Applies the map within each block of kBlock lanes, or to the whole vector if that is 0.
template <class Map, size_t kBlock>
struct InBlocks {
  static constexpr size_t Origin(size_t i, size_t n) {
    const size_t block = kBlock == 0 ? n : kBlock;
    const size_t origin = Map::Origin(i % block, block);
    return i / block * block + origin % block + origin / block * n;
  }
};

// a0 a1 a2 a3  ->  lane i takes lane (i & kKeep) ^ kFlip
template <size_t kKeep, size_t kFlip>
struct LaneBits {
  static constexpr size_t Origin(size_t i, size_t n) { return ((i & kKeep) ^ kFlip) % n; }
};
inline constexpr size_t kAllBits = ~size_t{0};

// a0 a1 a2 a3, b0 b1 b2 b3  ->  a0 b1 a2 b3
struct Alternate {
  static constexpr size_t Origin(size_t i, size_t n) { return i + i % 2 * n; }
};

// r0 i0 r1 i1  ->  i0 r0 i1 r1
template <class V>
HWY_INLINE V SwapParts(V v) {
  return Permute<LaneBits<kAllBits, 1>>(v, v);
}

// r0 i0 r1 i1  ->  r0 r0 r1 r1 (kPart = 0) or i0 i0 i1 i1 (kPart = 1)
template <size_t kPart, class V>
HWY_INLINE V DuplicatePart(V v) {
  // GCC overlooks these forms, which cost nothing beyond the load of their operand.
  [[maybe_unused]] constexpr bool kFloat = sizeof(typename V::Scalar) == 4 && sizeof(V) > 16;
  [[maybe_unused]] constexpr bool kDouble = sizeof(typename V::Scalar) == 8 && sizeof(V) > 16;
#if HWY_TARGET == HWY_AVX3
  if constexpr (kFloat)
    return V(decltype(V::vec){kPart == 0 ? _mm512_moveldup_ps(v.vec.raw)
                                         : _mm512_movehdup_ps(v.vec.raw)});
  if constexpr (kDouble && kPart == 0) return V(decltype(V::vec){_mm512_movedup_pd(v.vec.raw)});
#elif HWY_TARGET == HWY_AVX2
  if constexpr (kFloat)
    return V(decltype(V::vec){kPart == 0 ? _mm256_moveldup_ps(v.vec.raw)
                                         : _mm256_movehdup_ps(v.vec.raw)});
  if constexpr (kDouble && kPart == 0) return V(decltype(V::vec){_mm256_movedup_pd(v.vec.raw)});
#endif
  return Permute<LaneBits<~size_t{1}, kPart>>(v, v);
}

// Reverses the order of the cells of kCell lanes.
template <size_t kCell, class V>
HWY_INLINE V Reverse(V v) {
  return Permute<LaneBits<kAllBits, kAllBits>, kCell>(v, v);
}

// re im re im
template <class T, class V = Complexes<T>>
HWY_INLINE V SetComplex(T re, T im) {
  return Permute<Alternate>(V::Set(re), V::Set(im));
}

#if HWY_TARGET != HWY_SCALAR

// a0 a1  ->  a0 a1 a0 a1
template <class T, class V = Reals<T>>
HWY_INLINE V BroadcastPair(const T* pair) {
  const typename V::Tag tag;
  if constexpr (sizeof(T) == sizeof(double)) {
    return {hn::LoadDup128(tag, pair)};
  } else {
    PairLane both = 0;
    std::memcpy(&both, pair, sizeof(both));
    return {hn::BitCast(tag, Reals<PairLane, V::kLanes / 2>::Set(both).vec)};
  }
}

// Half a vector from each of a and b  ->  a0 b0 a1 b1
template <class T>
HWY_INLINE Complexes<T> LoadZipped(const T* a, const T* b) {
  const typename Reals<T>::Tag full;
  const hn::Half<typename Reals<T>::Tag> half;
  return Permute<Zip<0>>(Reals<T>{hn::ZeroExtendVector(full, hn::LoadU(half, a))},
                         Reals<T>{hn::ZeroExtendVector(full, hn::LoadU(half, b))});
}

// a0 a1 a2 a3  ->  a0 a1 (kHalf = 0) or a2 a3 (kHalf = 1)
template <size_t kHalf, class T, size_t N>
HWY_INLINE Reals<T, N / 2> HalfOf(Reals<T, N> v) {
  const typename Reals<T, N / 2>::Tag half;
  return {kHalf == 0 ? hn::LowerHalf(half, v.vec) : hn::UpperHalf(half, v.vec)};
}

template <class V, class T>
HWY_INLINE V LoadHalves(const T* a, const T* b) {
  using Half = Reals<T, V::kLanes / 2>;
  return {hn::Combine(typename V::Tag(), Half::Load(b).vec, Half::Load(a).vec)};
}

template <class T, size_t N>
HWY_INLINE void StoreHalves(Reals<T, N> v, T* a, T* b) {
  HalfOf<0>(v).Store(a);
  HalfOf<1>(v).Store(b);
}

#endif

// a0 b0 a1 b1  ->  a0 a1 b0 b1
struct Separate {
  static constexpr size_t Origin(size_t i, size_t n) { return 2 * i % n + 2 * i / n; }
};

// a0 b0 a1 b1  ->  half a vector to each of a and b
template <class T>
HWY_INLINE void StoreUnzipped(Complexes<T> v, T* a, T* b) {
  StoreHalves(Permute<Separate>(v, v), a, b);
}

// a0 a1, b0 b1  ->  a0 b0 a1 b1 in memory, for pairs that fill a vector at most; or with kZip
// false, back. GCC 12 for NEON never finishes compiling Highway's interleaved loads and stores.
template <size_t kCount, bool kZip, class Pairs, class Part>
HWY_INLINE void MovePairs(Pairs* pairs, Part* a, Part* b) {
#if QFT_GNU
  using T = std::remove_const_t<Part>;
  typedef T Half __attribute__((vector_size(kCount * sizeof(T))));
  typedef T Whole __attribute__((vector_size(2 * kCount * sizeof(T))));
  Half first;
  Half second;
  Whole zipped;
  if constexpr (kZip) {
    std::memcpy(&first, a, sizeof(Half));
    std::memcpy(&second, b, sizeof(Half));
    [&]<size_t... kLane>(std::index_sequence<kLane...>) QFT_LAMBDA {
      zipped = __builtin_shufflevector(first, second, (kLane / 2 + kLane % 2 * kCount)...);
    }
    (std::make_index_sequence<2 * kCount>());
    std::memcpy(pairs, &zipped, sizeof(Whole));
  } else {
    std::memcpy(&zipped, pairs, sizeof(Whole));
    [&]<size_t... kLane>(std::index_sequence<kLane...>) QFT_LAMBDA {
      first = __builtin_shufflevector(zipped, zipped, (2 * kLane)...);
      second = __builtin_shufflevector(zipped, zipped, (2 * kLane + 1)...);
    }
    (std::make_index_sequence<kCount>());
    std::memcpy(a, &first, sizeof(Half));
    std::memcpy(b, &second, sizeof(Half));
  }
#else
  For(Known<2 * kCount>(), [&](size_t i) QFT_LAMBDA {
    Part* const part = i % 2 == 0 ? a : b;
    if constexpr (kZip) {
      pairs[i] = part[i / 2];
    } else {
      part[i / 2] = pairs[i];
    }
  });
#endif
}

// a0 a1 a2 a3, b0 b1 b2 b3  ->  a0 a2 b2 b0 (kFirst = 0) or a1 a3 b3 b1 (kFirst = 1)
template <size_t kFirst>
struct UnzipMirrored {
  static constexpr size_t Origin(size_t i, size_t n) {
    return (2 * i < n ? 2 * i : 3 * n - 2 - 2 * i) + kFirst;
  }
};

// From the order in which InBlocks<Unzip, kBlock> leaves them, to that of UnzipMirrored.
template <size_t kBlock>
struct MirrorUnzippedBlocks {
  static constexpr size_t Origin(size_t i, size_t n) {
    const size_t value = 2 * i < n ? i : n - 1 - i;
    return value / (kBlock / 2) * kBlock + value % (kBlock / 2) + (2 * i < n ? 0 : kBlock / 2);
  }
};

// Takes one cell from each of kRows vectors in turn, the inverse of Deal. It works within each
// block of kBlock cells, or on the whole vector if that is 0.
template <size_t kCell, size_t kRows, size_t kBlock = 0, size_t kRounds = std::countr_zero(kRows),
          class V>
HWY_INLINE void Collect([[maybe_unused]] Strided<V> rows) {
  if constexpr (kRounds > 0) {
    V next[kRows];
    For(Known<kRows / 2>(), [&](size_t i) QFT_LAMBDA {
      next[2 * i] = Permute<InBlocks<Zip<0>, kBlock>, kCell>(rows[i], rows[i + kRows / 2]);
      next[2 * i + 1] = Permute<InBlocks<Zip<1>, kBlock>, kCell>(rows[i], rows[i + kRows / 2]);
    });
    Copy(Known<kRows>(), Strided<V>{next}, rows);
    Collect<kCell, kRows, kBlock, kRounds - 1>(rows);
  }
}

// Deals the cells of kRows consecutive vectors out to kRows vectors, like cards. With as many
// vectors as cells in each, that is a transpose.
template <size_t kCell, size_t kRows, size_t kBlock = 0, size_t kRounds = std::countr_zero(kRows),
          class V>
HWY_INLINE void Deal([[maybe_unused]] Strided<V> rows) {
  if constexpr (kRounds > 0) {
    V next[kRows];
    For(Known<kRows / 2>(), [&](size_t i) QFT_LAMBDA {
      next[i] = Permute<InBlocks<Unzip<0>, kBlock>, kCell>(rows[2 * i], rows[2 * i + 1]);
      next[i + kRows / 2] =
          Permute<InBlocks<Unzip<1>, kBlock>, kCell>(rows[2 * i], rows[2 * i + 1]);
    });
    Copy(Known<kRows>(), Strided<V>{next}, rows);
    Deal<kCell, kRows, kBlock, kRounds - 1>(rows);
  }
}

// A step of Deal, or with kDeal false of Collect, for any number of rows. Output vector kTo starts
// as row 0, and takes its cells from each other row in turn; this map takes those of row kFrom.
// That is a shuffle for every pair of vectors, so it repays only for a few rows.
template <size_t kRows, bool kDeal, size_t kTo, size_t kFrom>
struct TakeCells {
  static constexpr size_t Origin(size_t i, size_t n) {
    const size_t packed = kDeal ? i * kRows + kTo : kTo * n + i;
    const size_t row = kDeal ? packed / n : packed % kRows;
    const size_t cell = kDeal ? packed % n : packed / kRows;
    if (row == kFrom) return n + cell;
    if (row == 0 && kFrom == 1)
      return cell;  // The first step also puts row 0's own cells in place.
    return i;
  }
};

template <size_t kCell, size_t kRows, bool kDeal, size_t kTo, size_t kFrom = kRows - 1, class V>
HWY_INLINE V TakeFromRows(const V* rows) {
  if constexpr (kFrom == 0) {
    return rows[0];
  } else {
    return Permute<TakeCells<kRows, kDeal, kTo, kFrom>, kCell>(
        TakeFromRows<kCell, kRows, kDeal, kTo, kFrom - 1>(rows), rows[kFrom]);
  }
}

// Deal or Collect, by the cheaper way.
template <size_t kCell, size_t kRows, bool kDeal, class V>
HWY_INLINE void Regroup(V* rows) {
  if constexpr (!std::has_single_bit(kRows)) {
    [&]<size_t... kTo>(std::index_sequence<kTo...>) QFT_LAMBDA {
      const V next[] = {TakeFromRows<kCell, kRows, kDeal, kTo>(rows)...};
      Copy(Known<kRows>(), Strided<const V>{next}, Strided<V>{rows});
    }
    (std::make_index_sequence<kRows>());
  } else if constexpr (kDeal) {
    Deal<kCell, kRows>(Strided<V>{rows});
  } else {
    Collect<kCell, kRows>(Strided<V>{rows});
  }
}

// Transposes a square of cells of kCell lanes: first inside the 128-bit blocks, where shuffles are
// cheapest, then the blocks themselves. Neither step needs an index vector. With kSquares, that
// many lie side by side.
template <size_t kCell, size_t kSquares = 1, class V>
HWY_INLINE void Transpose(V* rows) {
  constexpr size_t kBlockLanes = std::min(V::kLanes, 16 / sizeof(typename V::Scalar));
  constexpr size_t kBlocks = V::kLanes / kSquares / kBlockLanes;
  constexpr size_t kBlockCells = kBlockLanes / kCell;
  For(Known<kBlocks>(), [&](size_t i) QFT_LAMBDA {
    const Strided<V> block{rows + i * kBlockCells};
    // Deal and Collect both transpose a square. On four floats, Intel's cores have twice the pipes
    // for Deal's shuffles.
    if constexpr (kBlockCells == 4 && kCell == 1) {
      Deal<kCell, kBlockCells, kBlockCells>(block);
    } else {
      Collect<kCell, kBlockCells, kBlockCells>(block);
    }
  });
  For(Known<kBlockCells>(), [&](size_t i) QFT_LAMBDA {
    Deal<kBlockLanes, kBlocks, kBlocks>(Strided<V>{rows + i, kBlockCells});
  });
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
