// The real passes, for every target.

#define HWY_TARGET_INCLUDE "kernels/fft/real_pass.cc"
#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/real_pass.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// One column of a block, which starts at `from`, among the rows that start at `in`.
template <Samples kSamples, class T, size_t kRadix>
HWY_INLINE void ReadSamples(const RealColumnArgs<T>& args, Stride& rows, const T* in, const T* from,
                            [[maybe_unused]] size_t tile, Reals<T> (&x)[kRadix]) {
  using V = Reals<T>;
  if constexpr (kSamples == Samples::kPadded) {
    const T* const end = in + static_cast<ptrdiff_t>(args.filled) * args.row_stride;
    const T* const last_row = args.last_rows + tile * args.width * V::kLanes;
    rows.Walk(Known<kRadix>(), from, [&](size_t i, const T* at) QFT_LAMBDA {
      x[i] = at < end                     ? V::LoadOnce(at)
             : at < end + args.row_stride ? V::Load(last_row + (at - end))
                                          : V::Set(0);
    });
  } else {
    LoadAll(Known<kRadix>(), rows, from, x);
  }
  if constexpr (kSamples == Samples::kWindowed) {
    rows.Walk(Known<kRadix>(), args.window + (from - in),
              [&](size_t i, const T* at) QFT_LAMBDA { x[i] = x[i] * V::Load(at); });
  }
}

template <class T, size_t kRadix, Samples kSamples>
void RealColumns(const RealColumnArgs<T>& args) {
  using V = Reals<T>;
  constexpr bool kForward = kSamples != Samples::kWritten;
  constexpr size_t kCosines = kRadix / 2 + 1;
  constexpr size_t kSines = kRadix - kCosines;
  const size_t cell = args.width * V::kLanes;
  const ptrdiff_t row_stride = args.row_stride;
  const auto tile_distance = static_cast<ptrdiff_t>(cell * args.blocks * kRadix);
  const ptrdiff_t in_distance = kForward ? args.distance : tile_distance;
  const ptrdiff_t out_distance = kForward ? tile_distance : args.distance;
  const uint32_t* const last_block = args.order + args.blocks - 1;
  Stride rows = Stride::Of<T>(static_cast<ptrdiff_t>(args.blocks) * row_stride);
  Stride cells = Stride::Of<T>(static_cast<ptrdiff_t>(cell));
  Ahead ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  for (size_t left = args.tiles; left > 0; --left, in += in_distance, out += out_distance) {
    ptrdiff_t row = 0;
    for (const uint32_t* block = args.order; block <= last_block; ++block, row += row_stride) {
      const auto place = static_cast<ptrdiff_t>(*block * cell);
      const T* from = in + (kForward ? row : place);
      T* to = out + (kForward ? place : row);
      const T* const end = from + cell;
      do {
        V x[kRadix];
        V y[kRadix];
        FetchAhead<sizeof(x) / 2>(ahead);
        if constexpr (kForward) {
          ReadSamples<kSamples>(args, rows, in, from, args.tiles - left, x);
          HalfcomplexCodelet<true>(x, y,
                                   [&]() QFT_LAMBDA { StoreAll(Known<kCosines>(), cells, to, y); });
          StoreAll(Known<kSines>(), cells, Opaque(to + kCosines * cell), y + kCosines);
        } else {
          LoadAll(Known<kCosines>(), cells, from, x);
          HalfcomplexCodelet<false>(x, y, [&]() QFT_LAMBDA {
            LoadAll(Known<kSines>(), cells, Opaque(from + kCosines * cell), x + kCosines);
          });
          StoreAll(Known<kRadix>(), rows, to, y);
        }
        to += V::kLanes;
      } while ((from += V::kLanes) != end);
    }
  }
}

template <class T, size_t kRadix, bool kForward>
void RealPass(const RealPassArgs<T>& args) {
  using V = Reals<T>;
  const size_t cell = args.width * V::kLanes;
  const size_t leg = args.span * cell;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  T* first = args.data;
  for (size_t block = args.blocks; block > 0; --block, first += kRadix * leg) {
    T* const middle = first + leg / 2;
    for (size_t at = 0; at < cell; at += V::kLanes) {
      V x[kRadix];
      LoadAll(Known<kRadix>(), legs, first + at, x);
      HalfcomplexCodelet<kForward>(x);
      StoreAll(Known<kRadix>(), legs, first + at, x);
      LoadAll(Known<kRadix>(), legs, middle + at, x);
      ShiftedCodelet<kForward>(x);
      StoreAll(Known<kRadix>(), legs, middle + at, x);
    }
    const T* twiddles = args.twiddles;
    T* early = first + cell;
    T* late = first + leg - cell;
    for (; early != middle; late -= 2 * cell, twiddles += 2 * (kRadix - 1)) {
      for (T* const end = early + cell; early != end; early += V::kLanes, late += V::kLanes) {
        V up[kRadix];
        V down[kRadix];
        LoadAll(Known<kRadix>(), legs, early, up);
        LoadAll(Known<kRadix>(), legs, late, down);
        if constexpr (!kForward) MirroredCodelet<false>(up, down);
        const T* const factors = Opaque(twiddles);
        For(Known<kRadix - 1>(), [&](size_t i) QFT_LAMBDA {
          Rotate(up[i + 1], down[i + 1], V::Set(factors[2 * i]), V::Set(factors[2 * i + 1]));
        });
        if constexpr (kForward) MirroredCodelet<true>(up, down);
        StoreAll(Known<kRadix>(), legs, early, up);
        StoreAll(Known<kRadix>(), legs, late, down);
      }
    }
  }
}

template <class T>
RealColumnKernel<T> ChooseRealColumns(size_t radix, Samples samples) {
  RealColumnKernel<T> kernel = nullptr;
  WithKnownLength<kShortestRealRadix, LongestCodelet(kTarget)>(
      radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
        const RealColumnKernel<T> kernels[] = {
            &RealColumns<T, kRadix, Samples::kRead>, &RealColumns<T, kRadix, Samples::kWindowed>,
            &RealColumns<T, kRadix, Samples::kPadded>, &RealColumns<T, kRadix, Samples::kWritten>};
        kernel = kernels[static_cast<size_t>(samples)];
      });
  return kernel;
}

template <class T>
RealPassKernel<T> ChooseRealPass(size_t radix, bool forward) {
  RealPassKernel<T> kernel = nullptr;
  WithKnownLength<kShortestRealRadix, LongestCodelet(kTarget) / 2>(
      radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
        kernel = forward ? &RealPass<T, kRadix, true> : &RealPass<T, kRadix, false>;
      });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(RealColumnKernel, ChooseRealColumns, (Target target, size_t radix, Samples samples),
           radix, samples)
QFT_EXPORT(RealPassKernel, ChooseRealPass, (Target target, size_t radix, bool forward), radix,
           forward)
