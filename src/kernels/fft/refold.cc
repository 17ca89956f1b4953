// The transpose of the unfolding step of unfold.h, for every target with vectors. It is the first
// step of a folded c2r, and takes the bins to the strips. For each block of k it loads the bins,
// runs a codelet along the row, and then transposes, twiddles and stores the result.

#include "kernels/simd/each_target.h"

#include "kernels/fft/unfold-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// The transpose of JoinBins in unfold.cc: the halfcomplex parts along a row, from the bins above
// and below each multiple of the rows.
template <size_t kColumns, class V>
HWY_INLINE void SeparateBins(const V* above, const V* below, V (&parts)[kColumns]) {
  const V conjugate = SetComplex<typename V::Scalar>(1, -1);
  parts[0] = above[0];
  if constexpr (kColumns % 2 == 0) parts[kColumns / 2] = below[kColumns / 2 - 1] * conjugate;
  For(InnerPoints(Known<kColumns>()), [&](size_t i) QFT_LAMBDA {
    parts[i + 1] = MulAdd(below[i], conjugate, above[i + 1]);
    parts[kColumns - 1 - i] = SwapParts(NegMulAdd(above[i + 1], conjugate, below[i]));
  });
}

template <class T, size_t kColumns>
void Refold(const UnfoldArgs<T>& args) {
  using V = Reals<T>;
  using Shape = UnfoldShape<T, kColumns>;
  constexpr size_t kCell = Shape::kCell;
  const size_t rows = args.rows;
  const size_t nyquist = args.places->packed ? 1 : rows * kColumns;
  Stride bins = Stride::Of<T>(static_cast<ptrdiff_t>(2 * rows));
  const size_t strip = rows * V::kLanes;
  Stride strips = Stride::Of<T>(static_cast<ptrdiff_t>(strip));
  Ahead ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  for (size_t left = args.count; left > 0; --left, in += args.distance, out += rows * kCell) {
    // k = 0, by direct sums.
    T edge[kCell];
    bins.Walk(Shape::kAbove, in, [&](size_t j, const T* from) QFT_LAMBDA {
      edge[2 * j] = from[0];
      edge[2 * j + 1] = j == 0 && kColumns % 2 == 0 ? in[nyquist] : from[1];
    });
    if (HWY_LIKELY(args.portion.IsFirst()))
      Shape::template DirectSums<false>(edge, Opaque(args.sums), out, strip);
    // Every other k, a block at a time.
    const T* twiddles = args.twiddles + 2 * kCell * args.portion.begin;
    const T* low = in + 2;
    const T* high = in + 2 * (rows - Shape::kBins);
    T* early = out + V::kLanes;
    T* late = out + strip - V::kLanes;
    const auto block = [&](bool last) QFT_LAMBDA {
      V x[kCell];
      FetchAhead<sizeof(x) / 2>(ahead);
      V above[Shape::kAbove];
      V below[Shape::kBelow];
      LoadAll(Shape::kAbove, bins, low, above);
      bins.Walk(Shape::kBelow, high,
                [&](size_t j, const T* at) QFT_LAMBDA { below[j] = Reverse<2>(V::Load(at)); });
      if constexpr (kColumns % 2 == 1)
        above[kColumns / 2] = Shape::WithRealNyquist(above[kColumns / 2], rows, last);
      V y[kColumns];
      SeparateBins(above, below, y);
      HalfcomplexCodelet<false>(y);
      For(Known<kCell>(), [&](size_t i) QFT_LAMBDA { x[i] = y[Shape::kLanes.ColumnOf(i)]; });
      const auto twiddle_and_store = [&](V& re, V& im, T* up, T* down, size_t at) QFT_LAMBDA {
        Rotate(re, im, V::LoadOnce(twiddles + at), V::LoadOnce(twiddles + at + V::kLanes));
        re.Store(up);
        im.Store(down);
      };
      strips.Walk(Known<Shape::kWidth>(), early, late,
                  [&](size_t square, T* ups, T* downs) QFT_LAMBDA {
                    Transpose<1>(x + square * V::kLanes);
                    Shape::ForEachBin(x, square, ups, downs, twiddle_and_store);
                  });
      twiddles += kCell * V::kLanes;
    };
    Shape::ForEachBlock(rows, args.portion, block, [&](ptrdiff_t step) QFT_LAMBDA {
      low += 2 * step;
      high -= 2 * step;
      early += step * ptrdiff_t{V::kLanes};
      late -= step * ptrdiff_t{V::kLanes};
    });
  }
}

template <class T>
UnfoldKernel<T> ChooseRefold(size_t columns) {
  UnfoldKernel<T> kernel = nullptr;
  WithListedLength<kUnfoldColumns>(columns, [&]<size_t kColumns>(Known<kColumns>) QFT_LAMBDA {
    if constexpr (CanUnfold(kTarget, sizeof(T), kColumns)) kernel = &Refold<T, kColumns>;
  });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(UnfoldKernel, ChooseRefold, (Target target, size_t columns), columns)
