// The step along the rows that lane_fft.h describes, for every target with vectors. Row k is bin k
// of every column. One real codelet takes its real parts, a second its imaginary parts, and the
// sums and differences of the two are the frame's bins j rows + k and j rows - k.

#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/unfold.h"
#include "kernels/frames/lane_bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

template <class T, size_t kColumns, LaneBins kBins>
class RowsInLanes {
 public:
  static void Run(const LaneRowArgs<T>& args) {
    RowsInLanes step(args.rows);
    const size_t strip = args.rows * V::kLanes;
    const T* early = args.strips;
    const T* late = early + strip;
    T* rising = args.out;
    T* falling = args.out;
    step.RealRow(early, rising);
    for (size_t left = args.rows / 2; left > 0; --left) {
      early += V::kLanes;
      late -= V::kLanes;
      rising += Out::kScalars;
      falling -= Out::kScalars;
      const bool is_middle = early == late;
      step.ComplexRow(early, is_middle ? args.strips + kColumns * strip : late, rising, falling,
                      is_middle);
    }
  }

 private:
  using V = Reals<T>;
  using Out = BinCells<T, kBins>;
  static constexpr size_t kCosines = kColumns / 2 + 1;

  HWY_INLINE explicit RowsInLanes(size_t rows)
      : strips_(Stride::Of<T>(static_cast<ptrdiff_t>(rows * V::kLanes))),
        complex_bins_(Stride::Of<T>(static_cast<ptrdiff_t>(rows * Out::kScalars))) {}

  // From a bin to the one that is `rows` higher.
  HWY_INLINE Stride& Bins() { return kBins == LaneBins::kComplex ? complex_bins_ : strips_; }

  // Row 0.
  HWY_INLINE void RealRow(const T* row, T* out) {
    V x[kColumns];
    LoadAll(Known<kColumns>(), strips_, row, x);
    HalfcomplexCodelet<true>(x);
    Bins().Walk(Known<kCosines>(), out, [&](size_t j, T* bin) QFT_LAMBDA {
      Out::PutUnfused(x[j], 2 * j % kColumns == 0 ? V::Set(0) : x[kColumns - j], bin);
    });
  }

  // `rising` and `falling` are where the bins k and -k would be. The middle row finds most bins
  // twice. Of those, the falling ones count.
  HWY_INLINE void ComplexRow(const T* real_parts, const T* imaginary_parts, T* rising, T* falling,
                             bool is_middle) {
    V x[kColumns];
    V y[kColumns];
    V first[kColumns];  // the first codelet's result, which leaves the registers to the second
    const auto set_aside = [&](size_t j) QFT_LAMBDA { first[j] = y[j]; };
    LoadAll(Known<kColumns>(), strips_, real_parts, x);
    HalfcomplexCodelet<true>(x, y, [&]() QFT_LAMBDA { For(Known<kCosines>(), set_aside); });
    For(Known<kColumns - kCosines>(), [&](size_t j) QFT_LAMBDA { set_aside(kCosines + j); });
    if constexpr (2 * kColumns > LongestCodelet(kTarget)) KeepInMemory(first);
    LoadAll(Known<kColumns>(), strips_, imaginary_parts, x);
    HalfcomplexCodelet<true>(x);

    const auto put_rising = [&](size_t j, V re, V im, T* bin) QFT_LAMBDA {
      if (2 * j + 1 == kColumns) {  // In the middle row this is Nyquist, which is real.
        Out::Put(re, HWY_UNLIKELY(is_middle) ? V::Set(0) : im, bin);
      } else if (kBins != LaneBins::kSums || HWY_LIKELY(!is_middle)) {
        Out::Put(re, im, bin);
      }
    };
    Bins().Walk(Known<kCosines>(), rising, falling, [&](size_t j, T* above, T* below) QFT_LAMBDA {
      const V cosine = first[j];
      if (j == 0) {
        put_rising(j, cosine, x[0], above);
      } else if (2 * j == kColumns) {
        Out::Put(cosine, kBins == LaneBins::kComplex ? x[j] * T{-1} : x[j], below);
      } else {
        const V sine = first[kColumns - j];
        put_rising(j, cosine - x[kColumns - j], x[j] + sine, above);
        Out::Put(cosine + x[kColumns - j], sine - x[j], below);
      }
    });
  }

  Stride strips_, complex_bins_;
};

#endif

template <class T>
LaneRowKernel<T> ChooseLaneRows([[maybe_unused]] size_t columns, [[maybe_unused]] LaneBins bins) {
  LaneRowKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kUnfoldColumns>(columns, [&]<size_t kColumns>(Known<kColumns>) QFT_LAMBDA {
    const LaneRowKernel<T> by_bins[] = {&RowsInLanes<T, kColumns, LaneBins::kComplex>::Run,
                                        &RowsInLanes<T, kColumns, LaneBins::kPowers>::Run,
                                        &RowsInLanes<T, kColumns, LaneBins::kSums>::Run};
    kernel = by_bins[static_cast<size_t>(bins)];
  });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(LaneRowKernel, ChooseLaneRows, (Target target, size_t columns, LaneBins bins), columns,
           bins)
