// The gathering and scattering that tile_io.h describes, for every target. Mover::Run picks the
// fastest way that the caller's layout allows, and falls back to moving values one by one. Each way
// is written once for both directions: a batch of `const T` is gathered, and a batch of `T` is
// scattered. A value takes kCell lanes: 1 if it is real, and 2 if it is complex.

#include "kernels/simd/each_target.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <type_traits>

#include "kernels/move/tile_io.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class User, size_t kCell>
class Mover {
 public:
  using T = std::remove_const_t<User>;

  HWY_INLINE Mover(const Signals<User>& signals, size_t scalars, size_t count, const Tile<T>& tile)
      : signals_(signals),
        tile_(tile),
        scalars_(scalars),
        count_(count),
        cell_bytes_(tile.width * sizeof(V)),
        rows_(Stride::Of<T>(signals.distance)),
        cells_(Stride::Of<char>(Signed(cell_bytes_))) {}

  HWY_INLINE void Run() const {
    const size_t full = count_ / kSignals;
    const bool interleaved = signals_.odd == signals_.even + 1 && signals_.distance == 2;
    if (signals_.IsRows() && scalars_ >= V::kLanes) {
      for (size_t vector = 0; vector < full; ++vector) MoveRows<true>(vector);
      if (full < tile_.width) MoveRows<false>(full);
      return;
    }
    if (signals_.distance == 1) {
      MoveChannels<false>(full);
      return;
    }
    if (interleaved && scalars_ % 2 == 0) {
      MoveChannels<true>(full);
      return;
    }
    const bool moved_full_vectors = MovePackedRows(full) || MoveMaskedRows(full);
    for (size_t vector = moved_full_vectors ? full : 0; vector < tile_.width; ++vector)
      MoveOneByOne(vector, 0);
  }

 private:
  using V = std::conditional_t<kCell == 1, Reals<T>, Complexes<T>>;
  static constexpr bool kGather = std::is_const_v<User>;
  static constexpr bool kOrdered = kGather && kCell == 2;
  static constexpr size_t kSignals = V::kLanes / kCell;  // per vector

  static HWY_INLINE ptrdiff_t Signed(size_t value) { return static_cast<ptrdiff_t>(value); }

  HWY_INLINE T* At(size_t cell, size_t vector) const {
    if constexpr (kOrdered) cell = tile_.order[cell];
    return AddBytes(tile_.data + vector * V::kLanes, Signed(cell * cell_bytes_));
  }

  // Calls body(i, address) for kCount cells from `cell` on.
  template <size_t kCount, class Body>
  HWY_INLINE void WalkCells(size_t cell, size_t vector, const Body& body) const {
    if constexpr (kOrdered) {
      T* const column = Opaque(tile_.data + vector * V::kLanes);
      const uint32_t* const order = tile_.order + cell;
      For(Known<kCount>(),
          [&](size_t i) QFT_LAMBDA { body(i, AddBytes(column, Signed(order[i] * cell_bytes_))); });
    } else {
      cells_.Walk(Known<kCount>(), At(cell, vector), body);
    }
  }

  // Moves kCount vectors between the caller's memory and as many cells, shuffling them on the way.
  template <size_t kCount, class WalkUser, class Shuffle>
  HWY_INLINE void MoveVectors(const WalkUser& walk_user, size_t cell, size_t vector,
                              const Shuffle& shuffle) const {
    V v[kCount];
    const auto load = [&](size_t i, const T* at) QFT_LAMBDA { v[i] = V::Load(at); };
    const auto store = [&](size_t i, T* at) QFT_LAMBDA { v[i].Store(at); };
    if constexpr (kGather) {
      walk_user(load);
      shuffle(v);
      WalkCells<kCount>(cell, vector, store);
    } else {
      WalkCells<kCount>(cell, vector, load);
      shuffle(v);
      walk_user(store);
    }
  }

  // kCount vectors of whole signals, packed  <->  kCount cells.
  template <size_t kCount>
  HWY_INLINE void MovePacked(User* packed, size_t cell, size_t vector) const {
    const auto walk = [&](const auto& body) QFT_LAMBDA {
      For(Known<kCount>(), [&](size_t i) QFT_LAMBDA { body(i, packed + i * V::kLanes); });
    };
    MoveVectors<kCount>(walk, cell, vector,
                        [](V* v) QFT_LAMBDA { Regroup<kCell, kCount, kGather>(v); });
  }

  // Contiguous signals, by square transposes. Spare lanes read the last signal again.
  template <bool kFull>
  HWY_INLINE void MoveRows(size_t vector) const {
    User* const first = signals_.From(vector * kSignals).even;
    const size_t last = count_ - 1 - vector * kSignals;
    const uintptr_t ahead = tile_.ahead;
    const size_t rest = scalars_ % V::kLanes;
    // A few cells, such as the Nyquist bin, cost less one by one than one more transpose.
    const size_t end = rest <= V::kLanes / 4 ? scalars_ - rest : scalars_;
    for (size_t next = 0; next < end; next += V::kLanes) {
      const size_t start = std::min(next, scalars_ - V::kLanes);
      FetchAhead<kSignals * sizeof(V)>(tile_.ahead);
      const auto walk = [&](const auto& body) QFT_LAMBDA {
        if constexpr (kFull) {
          rows_.Walk(Known<kSignals>(), first + start, body);
        } else {
          const ptrdiff_t distance = Opaque(signals_.distance);
          For(Known<kSignals>(), [&](size_t i) QFT_LAMBDA {
            if (kGather || i <= last) body(i, first + start + Signed(std::min(i, last)) * distance);
          });
        }
      };
      MoveVectors<kSignals>(walk, start / kCell, vector,
                            [](V* v) QFT_LAMBDA { Transpose<kCell>(v); });
    }
    if (tile_.ahead != 0) {
      FetchAhead<kSignals * sizeof(V) / 4>(tile_.ahead);  // for the cells beyond the last square
      tile_.ahead = ahead + kSignals * scalars_ * sizeof(T);
    }
    if (!kFull && end < scalars_) {
      MoveOneByOne(vector, end);
      return;
    }
    for (size_t scalar = end; scalar < scalars_; scalar += kCell) {
      T* const lanes = At(scalar / kCell, vector);
      rows_.Walk(Known<kSignals>(), first + scalar,
                 [&](size_t i, User* at) QFT_LAMBDA { MoveScalars<kCell>(at, lanes + i * kCell); });
    }
  }

  // Moves packed rows that are shorter than a vector, if their length divides it or is very short.
  // Returns whether it did.
  HWY_INLINE bool MovePackedRows(size_t vectors) const {
    if (!signals_.IsRows() || signals_.distance != Signed(scalars_)) return false;
    const auto move = [&]<size_t kCells>(Known<kCells>) QFT_LAMBDA {
      if constexpr (kCells < kSignals &&
                    (std::has_single_bit(kCells) || std::is_floating_point_v<T>)) {
        if (scalars_ != kCells * kCell) return false;
        for (size_t vector = 0; vector < vectors; ++vector)
          MovePacked<kCells>(signals_.even + vector * kCells * V::kLanes, 0, vector);
        return true;
      }
      return false;
    };
    return move(Known<2>()) || move(Known<3>()) || move(Known<4>()) || move(Known<5>()) ||
           move(Known<6>()) || move(Known<8>());
  }

  // Moves other rows that are shorter than a vector, on a target whose masks are cheap and never
  // fault. Returns whether it did. Cells past the end are left out in quarters of a vector, so that
  // their shuffles are left out too.
  HWY_INLINE bool MoveMaskedRows([[maybe_unused]] size_t vectors) const {
#if HWY_TARGET == HWY_AVX3
    if (!signals_.IsRows() || scalars_ <= V::kLanes / 8) return false;
    const typename V::Tag tag;
    const auto mask = hn::FirstN(tag, scalars_);
    const size_t cells = scalars_ / kCell;
    return WithKnownLength<kSignals / 4, kSignals>(
        std::bit_ceil(cells), [&]<size_t kCells>(Known<kCells> most) QFT_LAMBDA {
          for (size_t vector = 0; vector < vectors; ++vector) {
            User* const first = signals_.From(vector * kSignals).even;
            const ptrdiff_t distance = Opaque(signals_.distance);
            V v[kSignals];
            if constexpr (kGather) {
              For(Known<kSignals>(), [&](size_t i) QFT_LAMBDA {
                v[i].vec = hn::MaskedLoad(mask, tag, first + Signed(i) * distance);
              });
              Transpose<kCell>(v);
              For(most, [&](size_t i) QFT_LAMBDA {
                if (i < cells) v[i].Store(At(i, vector));
              });
            } else {
              For(Known<kSignals>(), [&](size_t i) QFT_LAMBDA {
                v[i] = i < kCells ? V::Load(At(std::min(i, cells - 1), vector)) : v[i % kCells];
              });
              Transpose<kCell>(v);
              For(Known<kSignals>(), [&](size_t i) QFT_LAMBDA {
                hn::BlendedStore(v[i].vec, mask, tag, first + Signed(i) * distance);
              });
            }
          }
        });
#else
    return false;
#endif
  }

  // Signals that lie side by side already, as single scalars or as interleaved pairs.
  template <bool kInterleaved>
  HWY_INLINE void MoveChannels(size_t vectors) const {
    constexpr size_t kStep = kInterleaved ? 2 * kSignals : kSignals;
    const bool far = IsFar<T>(signals_.stride);
    if (vectors < tile_.width) {
      WithKnownLength<1, kSignals / 2>(
          std::bit_floor(count_ % kSignals),
          [&](auto piece) QFT_LAMBDA { MoveLastChannels<kInterleaved>(piece, vectors); });
    }
    for (size_t pair = 0; vectors > 0 && 2 * pair < scalars_; ++pair) {
      User* even = signals_.even + Signed(pair) * signals_.stride;
      User* odd = signals_.odd + Signed(pair) * signals_.stride;
      for (size_t at = 0; far && at < vectors * kStep; at += kAlignmentBytes / sizeof(T)) {
        Prefetch(even + at, kPrefetchCells * signals_.stride);
        if (!kInterleaved) Prefetch(odd + at, kPrefetchCells * signals_.stride);
      }
      T* lanes = At(pair * 2 / kCell, 0);
      for (User* const end = even + vectors * kStep; even != end;
           even += kStep, odd += kStep, lanes += V::kLanes) {
        if constexpr (kCell == 1 && kInterleaved) {
          MovePacked<2>(even, 2 * pair, static_cast<size_t>(lanes - At(2 * pair, 0)) / V::kLanes);
        } else if constexpr (kCell == 1 || kInterleaved) {
          MoveVector(even, lanes);
          if (kCell == 1 && 2 * pair + 1 < scalars_)
            MoveVector(odd, AddBytes(lanes, Signed(cell_bytes_)));
        } else if constexpr (kGather) {
          LoadZipped(even, odd).Store(lanes);
        } else {
          StoreUnzipped(V::Load(lanes), even, odd);
        }
      }
    }
  }

  // The channels that do not fill a vector, as two pieces that may overlap.
  template <bool kInterleaved, size_t kPiece>
  HWY_INLINE void MoveLastChannels(Known<kPiece> /*channels*/, size_t vector) const {
    const Signals<User> last = signals_.From(vector * kSignals);
    const size_t second = count_ % kSignals - kPiece;
    const size_t scalars = scalars_;
    ptrdiff_t offset = 0;
    for (size_t scalar = 0; scalar < scalars; scalar += 2, offset += last.stride) {
      const bool whole_pair = kCell == 2 || kInterleaved || scalar + 1 < scalars;
      T* const lanes = At(scalar / kCell, vector);
      T* const next_lanes = AddBytes(lanes, Signed(cell_bytes_));
      if (kGather) V::Set(0).Store(lanes);
      if (kGather && kCell == 1 && whole_pair) V::Set(0).Store(next_lanes);
      For(Known<(kPiece > 1 ? 2 : 1)>(), [&](size_t i) QFT_LAMBDA {
        const size_t channel = i * second;
        const ptrdiff_t at = offset + Signed(kInterleaved ? 2 * channel : channel);
        if constexpr (kCell == 2 && kInterleaved) {
          MoveScalars<2 * kPiece>(last.even + at, lanes + 2 * channel);
        } else if constexpr (kCell == 2) {
          MovePairs<kPiece, kGather>(lanes + 2 * channel, last.even + at, last.odd + at);
        } else if constexpr (kInterleaved) {
          MovePairs<kPiece, !kGather>(last.even + at, lanes + channel, next_lanes + channel);
        } else {
          MoveScalars<kPiece>(last.even + at, lanes + channel);
          if (whole_pair) MoveScalars<kPiece>(last.odd + at, next_lanes + channel);
        }
      });
    }
  }

  static HWY_INLINE void MoveVector(User* user, T* lanes) {
    if constexpr (kGather) {
      V::Load(user).Store(lanes);
    } else {
      V::Load(lanes).Store(user);
    }
  }

  template <size_t kScalars>
  static HWY_INLINE void MoveScalars(User* user, T* lane) {
    if constexpr (kGather) {
      std::memcpy(lane, user, kScalars * sizeof(T));
    } else {
      std::memcpy(user, lane, kScalars * sizeof(T));
    }
  }

  // Any layout, from scalar `start` on.
  HWY_INLINE void MoveOneByOne(size_t vector, size_t start) const {
    const Signals<User> batch = signals_.From(vector * kSignals);
    const size_t count = std::min(kSignals, count_ - vector * kSignals);
    const bool adjacent = batch.odd == batch.even + 1;
    for (size_t scalar = start; scalar < scalars_; scalar += kCell) {
      T* const lanes = At(scalar / kCell, vector);
      const ptrdiff_t offset = Signed(scalar / 2) * batch.stride;
      User* const first = (scalar % 2 == 0 ? batch.even : batch.odd) + offset;
      const auto move = [&](size_t i) QFT_LAMBDA {
        MoveScalars<kCell>(first + Signed(i) * batch.distance, lanes + i * kCell);
      };
      if (kGather && count < kSignals) V::Set(0).Store(lanes);
      if (kCell == 2 && !adjacent) {
        for (size_t i = 0; i < count; ++i) {
          MoveScalars<1>(first + Signed(i) * batch.distance, lanes + 2 * i);
          MoveScalars<1>(batch.odd + offset + Signed(i) * batch.distance, lanes + 2 * i + 1);
        }
      } else if (count == kSignals) {
        For(Known<kSignals>(), move);
      } else {
        For(count, move);
      }
    }
  }

  Signals<User> signals_;
  mutable Tile<T> tile_;  // its prefetch stream moves on
  size_t scalars_;
  size_t count_;
  size_t cell_bytes_;
  mutable Stride rows_, cells_;  // walking changes no value
};

template <class User, size_t kCell>
void Move(const Signals<User>& signals, size_t scalars, size_t count,
          const Tile<std::remove_const_t<User>>& tile) {
  Mover<User, kCell>(signals, scalars, count, tile).Run();
}

template <class T>
TileIo<T> ChooseTileIo([[maybe_unused]] Lane lane) {
  if constexpr (std::is_floating_point_v<T>) {
    if (lane == Lane::kReal) return {.gather = &Move<const T, 1>, .scatter = &Move<T, 1>};
  }
  return {.gather = &Move<const T, 2>, .scatter = &Move<T, 2>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(TileIo, ChooseTileIo, (Target target, Lane lane), lane)
#if QFT_FIXED_POINT
QFT_EXPORT_FOR(int16_t, TileIo, ChooseTileIo, (Target target, Lane lane), lane)
QFT_EXPORT_FOR(int32_t, TileIo, ChooseTileIo, (Target target, Lane lane), lane)
#endif
