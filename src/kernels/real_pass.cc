// The real passes, for every target.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/real_pass.cc"
#include "kernels/dispatch.h"

#include <hwy/foreach_target.h>

#include "algorithms/halfcomplex-inl.h"
#include "kernels/real_pass.h"
#include "kernels/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, size_t kRadix, bool kForward, bool kWindowed>
void RealColumns(const RealColumnArgs<T>& args) {
  using V = Reals<T>;
  const auto cell = static_cast<ptrdiff_t>(args.width * V::kLanes);
  const auto blocks = static_cast<ptrdiff_t>(args.blocks);
  const ptrdiff_t tile_distance = cell * blocks * static_cast<ptrdiff_t>(kRadix);
  Stride rows = Stride::Of<T>(blocks * args.row_stride);
  Stride cells = Stride::Of<T>(cell);
  Ahead ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  for (size_t tile = args.tiles; tile > 0; --tile) {
    for (ptrdiff_t block = 0; block < blocks; ++block) {
      const ptrdiff_t row = block * args.row_stride;
      const ptrdiff_t place = args.order[block] * cell;
      const T* from = in + (kForward ? row : place);
      T* to = out + (kForward ? place : row);
      for (const T* const end = from + cell; from != end; from += V::kLanes, to += V::kLanes) {
        V x[kRadix];
        FetchAhead<sizeof(x) / 2>(ahead);
        LoadAll<kRadix>(kForward ? rows : cells, from, x);
        if constexpr (kWindowed) {
          rows.Walk(Fixed<kRadix>(), args.window + (from - in),
                    [&](size_t i, const T* at) QFT_LAMBDA { x[i] = x[i] * V::Load(at); });
        }
        HalfcomplexCodelet<kForward>(x);
        StoreAll<kRadix>(kForward ? cells : rows, to, x);
      }
    }
    in += kForward ? args.distance : tile_distance;
    out += kForward ? tile_distance : args.distance;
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
      LoadAll<kRadix>(legs, first + at, x);
      HalfcomplexCodelet<kForward>(x);
      StoreAll<kRadix>(legs, first + at, x);
      LoadAll<kRadix>(legs, middle + at, x);
      ShiftedCodelet<kForward>(x);
      StoreAll<kRadix>(legs, middle + at, x);
    }
    const T* twiddles = args.twiddles;
    T* early = first + cell;
    T* late = first + leg - cell;
    for (; early != middle; late -= 2 * cell, twiddles += 2 * (kRadix - 1)) {
      for (T* const end = early + cell; early != end; early += V::kLanes, late += V::kLanes) {
        V up[kRadix];
        V down[kRadix];
        LoadAll<kRadix>(legs, early, up);
        LoadAll<kRadix>(legs, late, down);
        if constexpr (!kForward) MirroredCodelet<false>(up, down);
        const T* const factors = Opaque(twiddles);
        For(Fixed<kRadix - 1>(), [&](size_t i) QFT_LAMBDA {
          Rotate(up[i + 1], down[i + 1], V::Set(factors[2 * i]), V::Set(factors[2 * i + 1]));
        });
        if constexpr (kForward) MirroredCodelet<true>(up, down);
        StoreAll<kRadix>(legs, early, up);
        StoreAll<kRadix>(legs, late, down);
      }
    }
  }
}

template <class T>
RealColumnKernel<T> ColumnsOfRadix(size_t radix, bool forward, bool windowed) {
  RealColumnKernel<T> kernel = nullptr;
  WithFixedLength<kShortestRealRadix, LongestCodelet(kTarget)>(
      radix, [&]<size_t kRadix>(Fixed<kRadix>) QFT_LAMBDA {
        kernel = !forward   ? &RealColumns<T, kRadix, false, false>
                 : windowed ? &RealColumns<T, kRadix, true, true>
                            : &RealColumns<T, kRadix, true, false>;
      });
  return kernel;
}

template <class T>
RealPassKernel<T> PassOfRadix(size_t radix, bool forward) {
  RealPassKernel<T> kernel = nullptr;
  WithFixedLength<kShortestRealRadix, LongestCodelet(kTarget) / 2>(
      radix, [&]<size_t kRadix>(Fixed<kRadix>) QFT_LAMBDA {
        kernel = forward ? &RealPass<T, kRadix, true> : &RealPass<T, kRadix, false>;
      });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
RealColumnKernel<T> ChooseRealColumns(Target target, size_t radix, bool forward, bool windowed) {
  return QFT_CHOOSE(target, ColumnsOfRadix<T>)(radix, forward, windowed);
}

template <class T>
RealPassKernel<T> ChooseRealPass(Target target, size_t radix, bool forward) {
  return QFT_CHOOSE(target, PassOfRadix<T>)(radix, forward);
}

template RealColumnKernel<float> ChooseRealColumns(Target, size_t, bool, bool);
template RealColumnKernel<double> ChooseRealColumns(Target, size_t, bool, bool);
template RealPassKernel<float> ChooseRealPass(Target, size_t, bool);
template RealPassKernel<double> ChooseRealPass(Target, size_t, bool);

}  // namespace qft::internal
#endif
