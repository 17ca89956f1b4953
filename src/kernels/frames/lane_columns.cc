// The steps down the columns that lane_fft.h describes, for every target with vectors: the first,
// which reads the frames, and the last pass. Any pass between the two is a plain real pass.

#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/constants-inl.h"
#include "kernels/frames/lane_fft.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// Twiddles the real bin in a column's middle. As in a fold, it stands for both parts of a value.
template <class T>
HWY_INLINE void TurnMiddleBin(Reals<T>& bin, Constants<T>& twiddles, T* imaginary_part) {
  Reals<T> im = bin;
  twiddles.Turn(bin, im);
  im.Store(imaginary_part);
}

// Twiddles a halfcomplex spectrum, and hands each place to store(i) as soon as it is done.
template <size_t N, class T, class Store>
HWY_INLINE void TurnHalfcomplex(Reals<T> (&x)[N], Constants<T>& twiddles, T* spare,
                                const Store& store) {
  store(0);
  For(InnerPoints(Known<N>()), [&](size_t i) QFT_LAMBDA {
    twiddles.Turn(x[i + 1], x[N - 1 - i]);
    store(i + 1);
    store(N - 1 - i);
  });
  if constexpr (N % 2 == 0) {
    TurnMiddleBin(x[N / 2], twiddles, spare);
    store(N / 2);
  }
}

template <class T, size_t kRadix, size_t kMeanParts, bool kIsLast>
void LaneColumns(const LaneColumnArgs<T>& args) {
  using V = Reals<T>;
  constexpr size_t kCosines = kRadix / 2 + 1;
  const size_t leg = args.blocks * V::kLanes;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  Constants<T> window(args.window);
  Constants<T> twiddles(args.twiddles);
  T* const strips = args.strips;
  const T* const means = args.means;
  const uint32_t* order = args.order;
  for (const T *first = args.frames, *end = first + leg; first != end; first += V::kLanes) {
    V x[kRadix];
    V y[kRadix];
    legs.Walk(Known<kRadix>(), first, [&](size_t i, const T* cell) QFT_LAMBDA {
      x[i] = V::LoadAligned(cell);
      For(Known<kMeanParts>(),
          [&](size_t part) QFT_LAMBDA { x[i] = x[i] - V::LoadAligned(means + part * V::kLanes); });
      x[i] = x[i] * window.Next();
    });
    T* const to = strips + *order++;
    const auto store = [&](size_t i) QFT_LAMBDA { y[i].Store(to + i * V::kLanes); };
    if constexpr (kIsLast) {
      HalfcomplexCodelet<true>(x, y, []() QFT_LAMBDA {});
      TurnHalfcomplex(y, twiddles, to + kRadix * leg, store);
    } else {
      HalfcomplexCodelet<true>(x, y, [&]() QFT_LAMBDA { For(Known<kCosines>(), store); });
      For(Known<kRadix - kCosines>(), [&](size_t i) QFT_LAMBDA { store(kCosines + i); });
    }
  }
}

// The three kinds of group are those of real_pass.cc. Each bin has its real part in the first half
// of the strip, and its imaginary part in the mirrored cell.
template <class T, size_t kRadix>
void LanePass(const LanePassArgs<T>& args) {
  using V = Reals<T>;
  constexpr Known<kRadix> kLegs;
  const auto [data, blocks, span, pass_twiddles, prime, portion] = args.pass;
  const size_t leg = span * V::kLanes;
  const size_t all_strips = blocks * kRadix * leg;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  Constants<T> twiddles(args.twiddles);
  for (T *first = data, *end = data + all_strips; first != end; first += kRadix * leg) {
    V up[kRadix];
    V down[kRadix];
    LoadAll(kLegs, legs, first, up);
    HalfcomplexCodelet<true>(up);
    TurnHalfcomplex(up, twiddles, first + all_strips, [](size_t /*place*/) QFT_LAMBDA {});
    StoreAll(kLegs, legs, first, up);

    Constants<T> inner_twiddles(pass_twiddles);
    T* early = first + V::kLanes;
    T* late = first + leg - V::kLanes;
    for (; early < late; early += V::kLanes, late -= V::kLanes) {
      LoadAll(kLegs, legs, early, up);
      LoadAll(kLegs, legs, late, down);
      For(Minus<1>(kLegs),
          [&](size_t i) QFT_LAMBDA { inner_twiddles.Turn(up[i + 1], down[i + 1]); });
      MirroredCodelet<true>(up, down);
      T* early_cells[kRadix];
      T* late_cells[kRadix];
      legs.Walk(kLegs, early, late, [&](size_t j, T* a, T* b) QFT_LAMBDA {
        early_cells[j] = a;
        late_cells[j] = b;
      });
      For(kLegs, [&](size_t j) QFT_LAMBDA {
        const size_t mirrored = kRadix - 1 - j;
        if (2 * j < kRadix) {
          twiddles.Turn(up[j], down[mirrored]);
        } else {
          twiddles.Turn(down[mirrored], up[j]);
        }
        up[j].Store(early_cells[j]);
        down[mirrored].Store(late_cells[mirrored]);
      });
    }

    if (early != late) continue;
    LoadAll(kLegs, legs, early, up);
    ShiftedCodelet<true>(up);
    For(Half(kLegs), [&](size_t j) QFT_LAMBDA { twiddles.Turn(up[j], up[kRadix - 1 - j]); });
    if constexpr (kRadix % 2 == 1) TurnMiddleBin(up[kRadix / 2], twiddles, first + all_strips);
    StoreAll(kLegs, legs, early, up);
  }
}

template <class T, size_t kRadix, bool kIsLast>
LaneColumnKernel<T> LaneColumnsFor(size_t mean_parts) {
  const LaneColumnKernel<T> by_parts[kMostMeanParts + 1] = {&LaneColumns<T, kRadix, 0, kIsLast>,
                                                            &LaneColumns<T, kRadix, 1, kIsLast>,
                                                            &LaneColumns<T, kRadix, 2, kIsLast>};
  return by_parts[mean_parts];
}

#endif

template <class T>
LaneColumnKernel<T> ChooseLaneColumns([[maybe_unused]] size_t radix,
                                      [[maybe_unused]] size_t mean_parts,
                                      [[maybe_unused]] bool is_last) {
  LaneColumnKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kRealRadices>(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    if constexpr (IsFirstRealRadix(kTarget, sizeof(T), kRadix)) {
      kernel = is_last ? LaneColumnsFor<T, kRadix, true>(mean_parts)
                       : LaneColumnsFor<T, kRadix, false>(mean_parts);
    }
  });
#endif
  return kernel;
}

template <class T>
LanePassKernel<T> ChooseLanePass([[maybe_unused]] size_t radix) {
  LanePassKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kRealRadices>(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    if constexpr (IsRealPassRadix(kTarget, sizeof(T), kRadix)) kernel = &LanePass<T, kRadix>;
  });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(LaneColumnKernel, ChooseLaneColumns,
           (Target target, size_t radix, size_t mean_parts, bool is_last), radix, mean_parts,
           is_last)
QFT_EXPORT(LanePassKernel, ChooseLanePass, (Target target, size_t radix), radix)
