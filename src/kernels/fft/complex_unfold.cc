// The step that complex_unfold.h describes, for every target with vectors. It takes a block of as
// many k as a vector has complex values. One transpose puts the bins k into the lanes, and another
// the bins -k, in the reverse order, so that both rise in memory.

#include "kernels/simd/each_target.h"

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/complex_unfold.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// Walks along the strips of one signal, a block of k at a time.
template <class T, size_t kColumns>
class ComplexUnfolder {
 public:
  using V = Complexes<T>;
  static constexpr size_t kBins = V::kLanes / 2;
  static constexpr ColumnLanes kLanes{2 * kColumns, V::kLanes};
  static constexpr size_t kWidth = kLanes.cell / V::kLanes;

  HWY_INLINE explicit ComplexUnfolder(const ComplexUnfoldArgs<T>& args)
      : signs_(DirectionSigns(args.sign)),
        rows_(args.rows),
        all_twiddles_(args.twiddles),
        strips_(Stride::Of<T>(static_cast<ptrdiff_t>(rows_ * V::kLanes))),
        bins_(Stride::Of<T>(static_cast<ptrdiff_t>(2 * rows_))) {}

  // Makes k the first of the next block.
  HWY_INLINE void Seek(const T* strips, T* out, size_t k) {
    early_ = strips + k * V::kLanes;
    late_ = strips + (rows_ - k) * V::kLanes;
    twiddles_ = all_twiddles_ + k * kLanes.cell;
    rising_ = out + 2 * k;
    falling_ = out + 2 * (rows_ - k - kBins);
    strips_.Walk(Known<kWidth>(), early_, k == 0 ? early_ : late_,
                 [&](size_t strip, const T* early, const T* late) QFT_LAMBDA {
                   V unused;
                   Join(early, late, twiddles_, strip * V::kLanes, pending_[strip], unused);
                 });
  }

  HWY_INLINE void Block() {
    V above[kWidth * kBins];
    V below[kWidth * kBins];
    const T* const twin = Opaque(twiddles_);
    strips_.Walk(Known<kWidth>(), early_, late_,
                 [&](size_t strip, const T* early, const T* late) QFT_LAMBDA {
                   V* const up = above + strip * kBins;
                   V* const down = below + strip * kBins;
                   For(Known<kBins>(), [&](size_t i) QFT_LAMBDA {
                     const size_t step = i + 1;
                     up[i] = pending_[strip];
                     Join(early + step * V::kLanes, late - step * V::kLanes, twin,
                          step * kLanes.cell + strip * V::kLanes, pending_[strip],
                          down[kBins - step]);
                   });
                 });
    AlongRow(above, 0, rising_);
    AlongRow(below, 1, falling_);
    early_ += kBins * V::kLanes;
    late_ -= kBins * V::kLanes;
    twiddles_ += kBins * kLanes.cell;
    rising_ += V::kLanes;
    falling_ -= V::kLanes;
  }

 private:
  // The twiddled bins k and -k of the columns of one strip.
  HWY_INLINE void Join(const T* early, const T* late, const T* twin, size_t twiddle, V& plus,
                       V& minus) const {
    V cosines = V::LoadOnce(early);
    V sines = V::LoadOnce(late);
    const Twiddle<T> turn = Twiddle<T>::Load(twiddles_, twin, twiddle);
    Rotate(cosines, sines, turn.re, turn.im);
    const V swapped = SwapParts(sines);
    plus = MulAdd(swapped, signs_, cosines);
    minus = NegMulAdd(swapped, signs_, cosines);
  }

  // Transforms a block of bins along the row, and stores bin j + `skew` in row j.
  HWY_INLINE void AlongRow(V* block, size_t skew, T* out) {
    For(Known<kWidth>(), [&](size_t strip) QFT_LAMBDA { Transpose<2>(block + strip * kBins); });
    V x[kColumns];
    For(Known<kColumns>(), [&](size_t c) QFT_LAMBDA { x[c] = block[kLanes.LaneOf(2 * c) / 2]; });
    ComplexCodelet(x, signs_);
    bins_.Walk(Known<kColumns>(), out,
               [&](size_t j, T* to) QFT_LAMBDA { x[(j + skew) % kColumns].Store(to); });
  }

  V signs_;
  // The bins k run one behind the bins -k, so that bin 0 needs no step of its own. These are the
  // ones that the last block has left over.
  V pending_[kWidth];
  size_t rows_;
  const T* all_twiddles_;
  Stride strips_, bins_;
  const T* early_ = nullptr;
  const T* late_ = nullptr;
  const T* twiddles_ = nullptr;
  T* rising_ = nullptr;
  T* falling_ = nullptr;
};

template <class T, size_t kColumns>
void ComplexUnfold(const ComplexUnfoldArgs<T>& args) {
  using Unfolder = ComplexUnfolder<T, kColumns>;
  constexpr size_t kBins = Unfolder::kBins;
  Unfolder unfolder(args);
  const auto [begin, end] = args.portion.UpTo(HalfOfRows(args.rows));
  Ahead ahead = args.ahead;
  const T* strips = args.strips;
  T* out = args.out;
  for (size_t signal = args.count; signal > 0; --signal) {
    // If whole blocks leave a rest, one more block steps back, and overlaps the one before.
    for (size_t done = begin; done < end;) {
      const size_t k = std::min(done, end - kBins);
      size_t blocks = (end - k) / kBins;
      done = k + blocks * kBins;
      unfolder.Seek(strips, out, k);
      do {
        FetchAhead<kColumns * kBins * 2 * sizeof(T)>(ahead);
        unfolder.Block();
      } while (--blocks > 0);
    }
    strips += args.rows * Unfolder::kLanes.cell;
    out += args.distance;
  }
}

#endif

template <class T>
ComplexUnfoldKernel<T> ChooseComplexUnfold([[maybe_unused]] size_t columns) {
  ComplexUnfoldKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kComplexUnfoldColumns>(
      columns, [&]<size_t kColumns>(Known<kColumns>) QFT_LAMBDA {
        if constexpr (CanUnfoldComplex(kTarget, sizeof(T), kColumns))
          kernel = &ComplexUnfold<T, kColumns>;
      });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(ComplexUnfoldKernel, ChooseComplexUnfold, (Target target, size_t columns), columns)
