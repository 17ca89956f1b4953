// The first step of a real transform, for every target: from the rows of samples to the strips of
// real_pass.h. It loads one vector from each of `radix` rows, applies any window, and runs a real
// codelet down the columns. WriteColumns is its transpose, and the last step of the way back.

#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/pass.h"
#include "kernels/fft/real_pass.h"
#include "kernels/simd/edges-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Loads or stores one vector of each of a block's rows, from `first` on. It loads if User is const.
// With kHalves, a row is shorter than a vector and moves as two halves: see ColumnLanes.
template <bool kHalves, class Length, class User, class V>
HWY_INLINE void MoveSamples(Length radix, Stride& rows, User* first,
                            [[maybe_unused]] size_t columns, V* x) {
  if constexpr (kHalves) {
    rows.Walk(radix, first, first + columns - V::kLanes / 2,
              [&](size_t i, User* a, User* b) QFT_LAMBDA {
                if constexpr (std::is_const_v<User>) {
                  x[i] = LoadHalves<V>(a, b);
                } else {
                  StoreHalves(x[i], a, b);
                }
              });
  } else if constexpr (std::is_const_v<User>) {
    LoadAll(radix, rows, first, x);
  } else {
    StoreAll(radix, rows, first, x);
  }
}

// The loops that both directions share. For each signal, start(its first row) returns a body. That
// body is then called for each vector of each block, as body(place in the rows, place in the
// strip).
template <bool kHalves, class T, class Row, class Cell, class Start>
HWY_INLINE void ForEachVector(const RealColumnArgs<T>& args, size_t radix, Row* first, Cell* strips,
                              const Start& start) {
  constexpr size_t kLanes = Reals<T>::kLanes;
  const size_t strip = args.blocks * radix * kLanes;
  const size_t last = kHalves ? 0 : args.columns - kLanes;
  const Portion portion = args.portion.UpTo(args.blocks);
  const uint32_t* const begin = args.order + portion.begin;
  const uint32_t* const end = args.order + portion.end;
  const ptrdiff_t skipped = static_cast<ptrdiff_t>(portion.begin) * args.row_stride;
  for (size_t left = args.count; left > 0; --left, first += args.distance) {
    auto body = start(first);
    Row* row = first + skipped;
    for (const uint32_t* block = begin; block != end; ++block, row += args.row_stride) {
      Cell* cell = strips + *block;
      for (size_t at = 0;; at = std::min(at + kLanes, last), cell += strip) {
        body(row + at, cell);
        if (at == last) break;
      }
    }
    strips += strip * DivideUp(args.columns, kLanes);
  }
}

// The window of the portion's first block, or null.
template <class T>
HWY_INLINE const T* WindowOfPortion(const RealColumnArgs<T>& args, size_t radix) {
  if (args.window == nullptr) return nullptr;
  return args.window + args.portion.begin * radix * RoundUp(args.columns, Reals<T>::kLanes);
}

template <class T, size_t kRadix, bool kHalves, bool kPadded>
void ReadColumns(const RealColumnArgs<T>& args) {
  using V = Reals<T>;
  constexpr size_t kCosines = kRadix / 2 + 1;
  Stride rows = Stride::Of<T>(static_cast<ptrdiff_t>(args.blocks) * args.row_stride);
  Ahead ahead = args.ahead;
  const T* window = nullptr;
  ForEachVector<kHalves>(args, kRadix, args.in, args.out, [&](const T* first) QFT_LAMBDA {
    window = WindowOfPortion(args, kRadix);
    return [&, padded = PaddedRow<V, kPadded>(first, args.given)](const T* row, T* to) QFT_LAMBDA {
      V x[kRadix];
      V y[kRadix];
      FetchAhead<sizeof(x) / 2>(ahead);
      if constexpr (kPadded) {
        padded.LoadAll(rows, row, x);
      } else {
        MoveSamples<kHalves>(Known<kRadix>(), rows, row, args.columns, x);
      }
      if (window != nullptr) {
        For(Known<kRadix>(),
            [&](size_t i) QFT_LAMBDA { x[i] = x[i] * V::LoadAligned(window + i * V::kLanes); });
        window += kRadix * V::kLanes;
      }
      const auto store = [&](size_t i) QFT_LAMBDA { y[i].Store(to + i * V::kLanes); };
      HalfcomplexCodelet<true>(x, y, [&]() QFT_LAMBDA { For(Known<kCosines>(), store); });
      For(Known<kRadix - kCosines>(), [&](size_t i) QFT_LAMBDA { store(kCosines + i); });
    };
  });
}

// ReadColumns for a prime with no codelet, through the stack.
template <class T, bool kHalves>
void ReadPrimeColumns(const RealColumnArgs<T>& args) {
  using V = Reals<T>;
  const size_t radix = args.prime.radix;
  Stride rows = Stride::Of<T>(static_cast<ptrdiff_t>(args.blocks) * args.row_stride);
  const T* window = nullptr;
  ForEachVector<kHalves>(args, radix, args.in, args.out, [&](const T* /*first*/) QFT_LAMBDA {
    window = WindowOfPortion(args, radix);
    return [&](const T* row, T* to) QFT_LAMBDA {
      V x[kLargestDirectPrime];
      MoveSamples<kHalves>(radix, rows, row, args.columns, x);
      for (size_t i = 0; i < radix && window != nullptr; ++i, window += V::kLanes)
        x[i] = x[i] * V::LoadAligned(window);
      HalfcomplexSums(radix, x, reinterpret_cast<V*>(to), args.prime.circle);
    };
  });
}

template <class T, size_t kRadix, bool kHalves>
void WriteColumns(const RealColumnArgs<T>& args) {
  using V = Reals<T>;
  constexpr size_t kCosines = kRadix / 2 + 1;
  Stride rows = Stride::Of<T>(static_cast<ptrdiff_t>(args.blocks) * args.row_stride);
  Ahead ahead = args.ahead;
  ForEachVector<kHalves>(args, kRadix, args.out, args.in, [&](T* /*first*/) QFT_LAMBDA {
    return [&](T* row, const T* from) QFT_LAMBDA {
      V x[kRadix];
      V y[kRadix];
      FetchAhead<sizeof(x) / 2>(ahead);
      const auto load = [&](size_t i) QFT_LAMBDA { x[i] = V::LoadOnce(from + i * V::kLanes); };
      For(Known<kCosines>(), load);
      HalfcomplexCodelet<false>(x, y, [&]() QFT_LAMBDA {
        from = Opaque(from);
        For(Known<kRadix - kCosines>(), [&](size_t i) QFT_LAMBDA { load(kCosines + i); });
      });
      MoveSamples<kHalves>(Known<kRadix>(), rows, row, args.columns, y);
    };
  });
}

template <class T, size_t kRadix, bool kHalves>
RealColumnKernel<T> KernelFor(Samples samples) {
  if constexpr (std::has_single_bit(kRadix) && !kHalves) {
    if (samples == Samples::kPadded) return &ReadColumns<T, kRadix, false, true>;
  }
  return samples == Samples::kWritten ? &WriteColumns<T, kRadix, kHalves>
                                      : &ReadColumns<T, kRadix, kHalves, false>;
}

template <class T>
RealColumnKernel<T> ChooseRealColumns(size_t radix, Samples samples, bool halves) {
  constexpr bool kTakesHalves = TakesHalves(kTarget, sizeof(T));
  RealColumnKernel<T> kernel = nullptr;
  if constexpr (kTarget != Target::kScalar)
    kernel = halves ? &ReadPrimeColumns<T, kTakesHalves> : &ReadPrimeColumns<T, false>;
  WithListedLength<kRealRadices>(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    if constexpr (IsFirstRealRadix(kTarget, sizeof(T), kRadix)) {
      kernel = halves ? KernelFor<T, kRadix, kTakesHalves>(samples)
                      : KernelFor<T, kRadix, false>(samples);
    }
  });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(RealColumnKernel, ChooseRealColumns,
           (Target target, size_t radix, Samples samples, bool halves), radix, samples, halves)
