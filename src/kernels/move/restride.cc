// The copies that restride.h describes, for every target. Each is written once for both directions:
// the caller's signals are read if their type, User, is `const T`, and written if it is `T`.
//
// A few interleaved channels come apart by shuffles, and more of them by square transposes. Those
// paths return how far they got, and Restride finishes each row one scalar at a time.

#include "kernels/simd/each_target.h"

#include <algorithm>
#include <type_traits>

#include "kernels/move/restride.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class User, class T>
HWY_INLINE void MoveScalar(User& user, T& row) {
  if constexpr (std::is_const_v<User>) {
    row = user;
  } else {
    user = row;
  }
}

// Moves between one sequence, in which kParts parts take turns with a cell each, and the separate
// sequences part(0) to part(kParts - 1). Returns the scalars done in each part.
template <size_t kCell, size_t kParts, class Whole, class Part>
HWY_INLINE size_t MoveAlternating(Whole* whole, const Part& part, size_t scalars) {
  using V = Complexes<std::remove_const_t<Whole>>;
  constexpr bool kSplits = std::is_const_v<Whole>;
  size_t done = 0;
  for (; done + V::kLanes <= scalars; done += V::kLanes) {
    const auto in_whole = [&](size_t i)
                              QFT_LAMBDA { return whole + kParts * done + i * V::kLanes; };
    const auto in_part = [&](size_t i) QFT_LAMBDA { return part(i) + done; };
    V v[kParts];
    For(Known<kParts>(),
        [&](size_t i) QFT_LAMBDA { v[i] = V::LoadOnce(kSplits ? in_whole(i) : in_part(i)); });
    Regroup<kCell, kParts, kSplits>(v);
    For(Known<kParts>(), [&](size_t i) QFT_LAMBDA {
      if constexpr (kSplits) {
        v[i].Store(in_part(i));
      } else {
        v[i].Store(in_whole(i));
      }
    });
  }
  return done;
}

// Split arrays of kCount channels are zipped a block at a time, and then move as complex values.
template <size_t kCount, class User, class T>
HWY_INLINE size_t MoveSplit(const Signals<User>& batch, const Signals<T>& rows, size_t scalars) {
  constexpr size_t kBlock = 2 * Reals<T>::kLanes;
  size_t done = 0;
  for (T zipped[kCount * kBlock]; done + kBlock <= scalars; done += kBlock) {
    const auto row = [&](size_t i) QFT_LAMBDA { return rows.From(i).even + done; };
    const auto part = [&](size_t i) QFT_LAMBDA {
      return (i == 0 ? batch.even : batch.odd) + done / 2 * kCount;
    };
    if constexpr (std::is_const_v<User>) MoveAlternating<1, 2>(zipped, part, kCount * kBlock / 2);
    MoveAlternating<2, kCount, User>(zipped, row, kBlock);
    if constexpr (!std::is_const_v<User>)
      MoveAlternating<1, 2, const T>(zipped, part, kCount * kBlock / 2);
  }
  return done;
}

// Any number of interleaved channels, by square transposes; the last square overlaps the one
// before. Fewer channels than a square has must be dense: their vectors run on into the next cells,
// which are written again later. Returns the scalars done in each row.
template <size_t kCell, size_t kSide, class User, class T>
HWY_INLINE size_t MoveSquares(const Signals<User>& batch, const Signals<T>& rows, size_t scalars,
                              size_t count) {
  using V = Reals<T, kCell * kSide>;
  const size_t channels = std::min(count, kSide);
  const size_t overrun =
      (kSide - 1) / channels * (batch.stride == static_cast<ptrdiff_t>(count) ? 2 : kCell);
  Stride pairs = Stride::Of<T>(batch.stride);
  Stride across = Stride::Of<T>(rows.distance);
  size_t done = 0;
  for (; done + V::kLanes + overrun <= scalars; done += V::kLanes) {
    for (size_t next = 0; next < count; next += kSide) {
      const size_t first = std::min(next, count - channels);
      const Signals<User> from = batch.From(first);
      const ptrdiff_t offset = static_cast<ptrdiff_t>(done / 2) * batch.stride;
      const auto walk_cells = [&](const auto& body) QFT_LAMBDA {
        if constexpr (kCell == 2) {
          pairs.Walk(Known<kSide>(), from.even + offset, body);
        } else {
          pairs.Walk(Known<kSide / 2>(), from.even + offset, from.odd + offset,
                     [&](size_t i, User* even, User* odd) QFT_LAMBDA {
                       body(2 * i, even);
                       body(2 * i + 1, odd);
                     });
        }
      };
      T* const row = rows.From(first).even + done;
      V v[kSide];
      if constexpr (std::is_const_v<User>) {
        walk_cells([&](size_t i, const T* at) QFT_LAMBDA { v[i] = V::LoadOnce(at); });
        Transpose<kCell>(v);
        across.Walk(Known<kSide>(), row, [&](size_t i, T* at) QFT_LAMBDA {
          if (i < channels) v[i].Store(at);
        });
      } else {
        across.Walk(Known<kSide>(), row, [&](size_t i, const T* at) QFT_LAMBDA {
          v[i] = i < channels ? V::Load(at) : V::Set(0);
        });
        Transpose<kCell>(v);
        walk_cells([&](size_t i, T* at) QFT_LAMBDA { v[i].Store(at); });
      }
    }
  }
  return done;
}

// Channels that are too few for the widest square take a narrower one, unless they are dense.
template <size_t kCell, class User, class T>
HWY_INLINE size_t MoveWidestSquares(const Signals<User>& batch, const Signals<T>& rows,
                                    size_t scalars, size_t count, bool dense) {
  constexpr size_t kWidest = Reals<T>::kLanes / kCell;
  size_t done = 0;
  WithKnownLength<std::clamp<size_t>(kWidest, 1, 2), kWidest>(
      dense ? kWidest : std::min(std::bit_floor(count), kWidest),
      [&]<size_t kSide>(Known<kSide>)
          QFT_LAMBDA { done = MoveSquares<kCell, kSide>(batch, rows, scalars, count); });
  return done;
}

// Interleaved channels: real, complex or in split arrays. Returns the scalars done in each row.
template <class User, class T>
HWY_INLINE size_t MoveChannels(const Signals<User>& batch, const Signals<T>& rows, size_t scalars,
                               size_t count) {
  const bool real =
      batch.distance == 1 && batch.stride % 2 == 0 && batch.odd == batch.even + batch.stride / 2;
  const bool complex = batch.distance == 2 && batch.odd == batch.even + 1 && scalars % 2 == 0;
  const bool split = batch.distance == 1 && !real && batch.stride > 1 && scalars % 2 == 0;
  const bool dense = batch.stride == (split ? 1 : 2) * static_cast<ptrdiff_t>(count);
  if (!(real || complex || split) || count == 1) return 0;
  if (!dense || count > MostShuffledChannels(kTarget)) {
    return complex ? MoveWidestSquares<2>(batch, rows, scalars, count, dense)
                   : MoveWidestSquares<1>(batch, rows, scalars, count, dense);
  }
  size_t done = 0;
  const auto row = [rows](size_t i) QFT_LAMBDA { return rows.From(i).even; };
  // Each count from 2 to MostShuffledChannels has its own code, and the one that matches runs.
  [&]<size_t... kExtra>(std::index_sequence<kExtra...>) QFT_LAMBDA {
    const auto move = [&]<size_t kCount>(Known<kCount>) QFT_LAMBDA {
      if (count != kCount) return;
      if (split) {
        done = MoveSplit<kCount>(batch, rows, scalars);
      } else if (real) {
        done = MoveAlternating<1, kCount>(batch.even, row, scalars);
      } else {
        done = MoveAlternating<2, kCount>(batch.even, row, scalars);
      }
    };
    (move(Known<2 + kExtra>()), ...);
  }
  (std::make_index_sequence<MostShuffledChannels(kTarget) - 1>());
  return done;
}

template <class User>
void Restride(const Signals<User>& batch, const Signals<std::remove_const_t<User>>& rows,
              size_t scalars, size_t count) {
  using Row = std::conditional_t<std::is_const_v<User>, std::remove_const_t<User>, const User>;
  size_t done = 0;
  if constexpr (Reals<std::remove_const_t<User>>::kLanes > 1)
    done = MoveChannels(batch, rows, scalars, count);
  for (size_t index = 0; index < count; ++index) {
    const Signals<User> signal = batch.From(index);
    Row* const row = rows.From(index).even;
    if (signal.IsRows()) {
      if constexpr (std::is_const_v<User>) {
        std::copy_n(signal.even, scalars, row);
      } else {
        std::copy_n(row, scalars, signal.even);
      }
      continue;
    }
    size_t i = done;
    const auto part = [&](size_t which)
                          QFT_LAMBDA { return which == 0 ? signal.even : signal.odd; };
    if (signal.stride == 1) i = 2 * MoveAlternating<1, 2>(row, part, scalars / 2);  // split arrays
    ptrdiff_t offset = static_cast<ptrdiff_t>(i / 2) * signal.stride;
    for (; i + 1 < scalars; i += 2, offset += signal.stride) {
      MoveScalar(signal.even[offset], row[i]);
      MoveScalar(signal.odd[offset], row[i + 1]);
    }
    if (i < scalars) MoveScalar(signal.even[offset], row[i]);
  }
}

template <class T>
RestrideKernels<T> ChooseRestride() {
  return {.to_rows = &Restride<const T>, .from_rows = &Restride<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(RestrideKernels, ChooseRestride, (Target target), )
