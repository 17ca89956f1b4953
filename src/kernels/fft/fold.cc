// The folding steps, for every target.

#define HWY_TARGET_INCLUDE "kernels/fft/fold.cc"
#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/fold.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, size_t kRadix, bool kWindowed>
void Fold(const FoldArgs<T>& args) {
  using V = Complexes<T>;
  constexpr size_t kColumns = V::kLanes / 2;
  const V signs = DirectionSigns(args.sign);
  const size_t columns = args.columns;
  const size_t last = columns - kColumns;
  Stride rows = Stride::Of<T>(static_cast<ptrdiff_t>(2 * columns));
  uintptr_t ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  for (size_t signal = args.count; signal > 0; --signal) {
    const T* twiddles = args.twiddles;
    for (size_t start = 0; start < columns; start += kColumns) {
      const size_t column = std::min(start, last);
      V x[kRadix];
      FetchAhead<sizeof(x)>(ahead);
      LoadAll(Fixed<kRadix>(), rows, in + 2 * column, x);
      if constexpr (kWindowed) {
        rows.Walk(Fixed<kRadix>(), args.window + 2 * column,
                  [&](size_t i, const T* at) QFT_LAMBDA { x[i] = x[i] * V::Load(at); });
      }
      ComplexCodelet(x, signs);
      const uint32_t* const places = args.places + column;
      const T* const same_twiddles = Opaque(twiddles);
      For(Fixed<kRadix / kColumns>(), [&](size_t square) QFT_LAMBDA {
        V* const part = x + square * kColumns;
        For(Fixed<kColumns>(), [&](size_t i) QFT_LAMBDA {
          const size_t k = square * kColumns + i;
          part[i] = k == 0 ? part[i] * args.scale
                           : Times(part[i],
                                   Twiddle<T>::Load(twiddles, same_twiddles, (k - 1) * V::kLanes));
        });
        Transpose<2>(part);
        For(Fixed<kColumns>(), [&](size_t i) QFT_LAMBDA {
          part[i].Store(AddBytes(out, places[i]) + square * V::kLanes);
        });
      });
      twiddles += (kRadix - 1) * V::kLanes;
    }
    in += args.in_distance;
    out += args.out_distance;
  }
}

template <class T>
FoldKernel<T> ChooseFold(size_t radix, bool windowed) {
  constexpr size_t kShortest = std::max(kShortestFold, Complexes<T>::kLanes / 2);
  FoldKernel<T> kernel = nullptr;
  WithFixedLength<kShortest, kLongestFold>(radix, [&]<size_t kRadix>(Fixed<kRadix>) QFT_LAMBDA {
    kernel = windowed ? &Fold<T, kRadix, true> : &Fold<T, kRadix, false>;
  });
  return kernel;
}

template <class T>
void TwiddleTile(const TileTwiddleArgs<T>& args) {
  using V = Complexes<T>;
  const auto [data, cells, width, fine, coarse] = args;
  for (size_t k = 0; k < cells; ++k) {
    const Twiddle<T> along_lanes = Twiddle<T>::Load(fine + k * V::kLanes);
    for (size_t v = 0; v < width; ++v) {
      T* const at = data + (k * width + v) * V::kLanes;
      Times(Times(V::Load(at), along_lanes), Twiddle<T>::Broadcast(coarse + 2 * (v * cells + k)))
          .Store(at);
    }
  }
}

template <class T>
TileTwiddleKernel<T> ChooseTileTwiddle() {
  return &TwiddleTile<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(FoldKernel, ChooseFold, (Target target, size_t radix, bool windowed), radix, windowed)
QFT_EXPORT(TileTwiddleKernel, ChooseTileTwiddle, (Target target), )
