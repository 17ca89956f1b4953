// The kernels that cells.h describes, for every target.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/frames/cells.h"
#include "kernels/simd/memory.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Loads a square whose row i is at row(i), and leaves its columns in x. A wide vector is loaded in
// halves, from rows half a square apart. That does the dearest round of shuffles in the load unit.
template <class T, class Row>
HWY_INLINE void LoadTransposed(const Row& row, Reals<T>* x) {
  using V = Reals<T>;
  if constexpr (sizeof(V) >= 32) {
#if HWY_TARGET != HWY_SCALAR
    constexpr size_t kHalf = V::kLanes / 2;
    For(Known<2>(), [&](size_t half) QFT_LAMBDA {
      const size_t first = half * kHalf;
      For(Known<kHalf>(), [&](size_t i) QFT_LAMBDA {
        x[first + i] = LoadHalves<V>(row(i) + first, row(i + kHalf) + first);
      });
      Transpose<1, 2>(x + first);
    });
#endif
  } else {
    For(Known<V::kLanes>(), [&](size_t i) QFT_LAMBDA { x[i] = V::Load(row(i)); });
    Transpose<1>(x);
  }
}

template <class T>
HWY_INLINE void LoadCellsTransposed(const T* cells, Reals<T>* x) {
  LoadTransposed<T>([&](size_t i) QFT_LAMBDA { return cells + i * Reals<T>::kLanes; }, x);
}

// Calls move(at) for squares that cover `count` scalars, which fill one at least. The last square
// may overlap the one before.
template <size_t kLanes, class Move>
HWY_INLINE void ForEachSquare(size_t count, const Move& move) {
  const size_t last = count - kLanes;
  for (size_t at = 0; at < last; at += kLanes) move(Opaque(at));
  move(last);
}

// Calls store(the columns of a square, its first scalar) for each square of the lanes' rows.
template <class T, class Store>
HWY_INLINE void ForEachSquareOfRows(const T* const* rows, ptrdiff_t first, size_t count,
                                    const Store& store) {
  using V = Reals<T>;
  constexpr Known<V::kLanes> kLanes;
  const T* from[kLanes];
  For(kLanes, [&](size_t lane) QFT_LAMBDA { from[lane] = rows[lane] + first; });
  ForEachSquare<kLanes>(count, [&](size_t at) QFT_LAMBDA {
    V x[kLanes];
    LoadTransposed([&](size_t lane) QFT_LAMBDA { return from[lane] + at; }, x);
    store(x, at);
  });
}

template <class T>
void RowsToCells(const T* const* rows, ptrdiff_t first, size_t count, T* cells) {
  constexpr Known<Reals<T>::kLanes> kLanes;
  ForEachSquareOfRows(rows, first, count, [&](const Reals<T>* x, size_t at) QFT_LAMBDA {
    T* const square = Opaque(cells + at * kLanes);
    For(kLanes, [&](size_t i) QFT_LAMBDA { x[i].Store(square + i * kLanes); });
  });
}

// A square must hold whole pairs, so the scalar target, which has no job in lanes, cannot use this.
template <class T>
void PairsToCells(const T* const* rows, ptrdiff_t first, size_t count, T* cells, size_t apart) {
  constexpr Known<Reals<T>::kLanes> kLanes;
  ForEachSquareOfRows(rows, first, 2 * count, [&](const Reals<T>* x, size_t at) QFT_LAMBDA {
    T* const halves[] = {Opaque(cells + at / 2 * kLanes), Opaque(cells + apart + at / 2 * kLanes)};
    For(kLanes, [&](size_t i) QFT_LAMBDA { x[i].Store(halves[i % 2] + i / 2 * kLanes); });
  });
}

template <class T>
void CellsToRows(const T* cells, size_t count, T* const* rows, ptrdiff_t first) {
  using V = Reals<T>;
  constexpr Known<V::kLanes> kLanes;
  T* to[kLanes];
  For(kLanes, [&](size_t lane) QFT_LAMBDA { to[lane] = rows[lane] + first; });
  const auto from_highest_lane = [&](const auto& body) QFT_LAMBDA {
    For(kLanes, [&](size_t i) QFT_LAMBDA { body(kLanes - 1 - i); });
  };
  // A few cells, such as the Nyquist bin, cost less one by one than one more square.
  const size_t rest = count % kLanes;
  const size_t in_squares = count < kLanes || rest <= kLanes / 4 ? count - rest : count;
  if (in_squares > 0) {
    ForEachSquare<kLanes>(in_squares, [&](size_t at) QFT_LAMBDA {
      V x[kLanes];
      // Each store of a whole line's width needs a new line, and stores wait for theirs in turn.
      if constexpr (sizeof(V) == kAlignmentBytes) {
        For(kLanes, [&](size_t lane) QFT_LAMBDA {
          PrefetchLine(reinterpret_cast<uintptr_t>(to[lane] + at) + 2 * kAlignmentBytes);
        });
      }
      LoadCellsTransposed(Opaque(cells + at * kLanes), x);
      from_highest_lane([&](size_t lane) QFT_LAMBDA { x[lane].Store(to[lane] + at); });
    });
  }
  for (size_t at = in_squares; at < count; ++at) {
    const T* const cell = cells + at * kLanes;
    from_highest_lane([&](size_t lane) QFT_LAMBDA { to[lane][at] = cell[lane]; });
  }
}

template <class T>
bool AddLanes(T* cells, size_t count, double* sums) {
  using V = Reals<T>;
  constexpr Known<V::kLanes> kLanes;
  T* const totals = cells;
  V zero_if_finite = V::Set(0);
  for (size_t at = 0; at < count; at += kLanes) {
    V x[kLanes];
    LoadCellsTransposed(cells + at * kLanes, x);
    const V total = PairwiseSum(kLanes, x);
    total.Store(totals + at);
    zero_if_finite = MulAdd(total, V::Set(0), zero_if_finite);
  }
  T checks[kLanes];
  zero_if_finite.Store(checks);
  for (const T check : checks) {
    if (check != 0) return false;
  }
  for (size_t at = 0; at < count; at += Doubles::kLanes)
    (Doubles::Load(sums + at) + LoadAsDoubles(totals + at)).Store(sums + at);
  return true;
}

template <class T, bool kCross>
HWY_INLINE void AddProductsOfTiles(const T* a, const T* b, size_t bins, size_t tiles, T* out) {
  using V = Reals<T>;
  constexpr size_t kBin = 2 * V::kLanes;
  const size_t tile = bins * kBin;
  for (size_t bin = 0; bin < tile; bin += kBin) {
    V re = V::Set(0);
    V im = V::Set(0);
    for (size_t at = bin; at < tiles * tile; at += tile) {
      const V x[] = {V::LoadOnce(a + at), V::LoadOnce(a + at + V::kLanes)};
      const V y[] = {kCross ? V::LoadOnce(b + at) : x[0],
                     kCross ? V::LoadOnce(b + at + V::kLanes) : x[1]};
      re = re + MulAdd(x[0], y[0], x[1] * y[1]);
      if constexpr (kCross) im = im + (x[0] * y[1] - x[1] * y[0]);
    }
    re.Store(std::exchange(out, out + V::kLanes));
    if constexpr (kCross) im.Store(std::exchange(out, out + V::kLanes));
  }
}

template <class T>
void AddCrossPowers(const T* a, const T* b, size_t bins, size_t tiles, T* out) {
  AddProductsOfTiles<T, true>(a, b, bins, tiles, out);
}

template <class T>
void AddPowers(const T* a, size_t bins, size_t tiles, T* out) {
  AddProductsOfTiles<T, false>(a, a, bins, tiles, out);
}

template <class T>
CellKernels<T> ChooseCellKernels() {
  return {.take = &RowsToCells<T>,
          .take_pairs = &PairsToCells<T>,
          .give = &CellsToRows<T>,
          .add_lanes = &AddLanes<T>,
          .add_cross_powers = &AddCrossPowers<T>,
          .add_powers = &AddPowers<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(CellKernels, ChooseCellKernels, (Target target), )
