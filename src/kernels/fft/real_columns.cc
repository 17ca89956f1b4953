// The step between a real signal's rows and a tile, for every target.

#define HWY_TARGET_INCLUDE "kernels/fft/real_columns.cc"
#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/real_pass.h"
#include "kernels/simd/edges-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// One vector of each of a block's rows, from `first` on. See ColumnLanes for the two halves.
template <class User, class T, size_t kRadix>
HWY_INLINE void MoveSamples(Stride& rows, User* first, [[maybe_unused]] size_t columns,
                            Reals<T> (&x)[kRadix]) {
#if HWY_TARGET != HWY_SCALAR
  using V = Reals<T>;
  if constexpr (ColumnLanes::MayHalve(V::kLanes)) {
    if (columns < V::kLanes) {
      User* const second = first + columns - V::kLanes / 2;
      return rows.Walk(Known<kRadix>(), first, second, [&](size_t i, User* a, User* b) QFT_LAMBDA {
        if constexpr (std::is_const_v<User>) {
          x[i] = LoadHalves<V>(a, b);
        } else {
          StoreHalves(x[i], a, b);
        }
      });
    }
  }
#endif
  if constexpr (std::is_const_v<User>) {
    LoadAll(Known<kRadix>(), rows, first, x);
  } else {
    StoreAll(Known<kRadix>(), rows, first, x);
  }
}

// Calls body(offset in the rows, offset in the tile) for each vector of each block.
template <class T, class Body>
HWY_INLINE void ForEachVector(const RealColumnArgs<T>& args, size_t cell, const Body& body) {
  constexpr size_t kLanes = Reals<T>::kLanes;
  const size_t last = std::max(args.columns, kLanes) - kLanes;
  ptrdiff_t row = 0;
  for (const uint32_t* block = args.order; block != args.order + args.blocks; ++block) {
    size_t at = 0;
    do {
      body(row + static_cast<ptrdiff_t>(std::min(at, last)), *block * cell + at);
    } while ((at += kLanes) != cell);
    row += args.row_stride;
  }
}

template <class T, size_t kRadix, Samples kSamples>
void RealColumns(const RealColumnArgs<T>& args) {
  using V = Reals<T>;
  constexpr bool kForward = kSamples != Samples::kWritten;
  constexpr size_t kCosines = kRadix / 2 + 1;
  constexpr size_t kSines = kRadix - kCosines;
  const size_t cell = RoundUp(args.columns, V::kLanes);
  const auto tile_distance = static_cast<ptrdiff_t>(cell * args.blocks * kRadix);
  Stride rows = Stride::Of<T>(static_cast<ptrdiff_t>(args.blocks) * args.row_stride);
  Stride cells = Stride::Of<T>(static_cast<ptrdiff_t>(cell));
  Ahead ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  for (size_t left = args.tiles; left > 0; --left) {
    const T* window = args.window;
    [[maybe_unused]] const auto padded = PaddedRow<V, kSamples == Samples::kPadded>(in, args.given);
    ForEachVector(args, cell, [&](ptrdiff_t row, size_t place) QFT_LAMBDA {
      V x[kRadix];
      V y[kRadix];
      FetchAhead<sizeof(x) / 2>(ahead);
      if constexpr (kForward) {
        if constexpr (kSamples == Samples::kPadded) {
          rows.Walk(Known<kRadix>(), in + row,
                    [&](size_t i, const T* at) QFT_LAMBDA { x[i] = padded.Load(at); });
        } else {
          MoveSamples(rows, in + row, args.columns, x);
        }
        if (window != nullptr) {
          For(Known<kRadix>(),
              [&](size_t i) QFT_LAMBDA { x[i] = x[i] * V::LoadAligned(window + i * V::kLanes); });
          window += kRadix * V::kLanes;
        }
        T* const to = out + place;
        HalfcomplexCodelet<true>(x, y,
                                 [&]() QFT_LAMBDA { StoreAll(Known<kCosines>(), cells, to, y); });
        StoreAll(Known<kSines>(), cells, Opaque(to + kCosines * cell), y + kCosines);
      } else {
        const T* const from = in + place;
        LoadAll(Known<kCosines>(), cells, from, x);
        HalfcomplexCodelet<false>(x, y, [&]() QFT_LAMBDA {
          LoadAll(Known<kSines>(), cells, Opaque(from + kCosines * cell), x + kCosines);
        });
        MoveSamples(rows, out + row, args.columns, y);
      }
    });
    in += kForward ? args.distance : tile_distance;
    out += kForward ? tile_distance : args.distance;
  }
}

template <class T>
RealColumnKernel<T> ChooseRealColumns(size_t radix, Samples samples) {
  RealColumnKernel<T> kernel = nullptr;
  WithListedLength<kRealRadices>(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    if constexpr (IsFirstRealRadix(kTarget, kRadix)) {
      kernel = samples == Samples::kWritten ? &RealColumns<T, kRadix, Samples::kWritten>
                                            : &RealColumns<T, kRadix, Samples::kRead>;
      if constexpr (std::has_single_bit(kRadix)) {
        if (samples == Samples::kPadded) kernel = &RealColumns<T, kRadix, Samples::kPadded>;
      }
    }
  });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(RealColumnKernel, ChooseRealColumns, (Target target, size_t radix, Samples samples),
           radix, samples)
