// The unfolding step and its transpose, for every target with vectors.

#define HWY_TARGET_INCLUDE "kernels/fft/unfold.cc"
#include "kernels/simd/each_target.h"

#include <algorithm>

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/bins-inl.h"
#include "kernels/fft/unfold.h"
#include "kernels/simd/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// out = in x weights, for a square of kColumns.
template <size_t kColumns, class T>
HWY_INLINE void DirectSums(const T* in, const T* weights, T* out) {
  using V = Reals<T>;
  constexpr size_t kWidth = kColumns / V::kLanes;
  constexpr size_t kChains = std::max<size_t>(4 / kWidth, 1);  // to hide the latency
  V sums[kChains][kWidth];
  For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA {
    const V value = V::Set(in[i]);
    For(Known<kWidth>(), [&](size_t v) QFT_LAMBDA {
      const V weight = V::Load(weights + (i * kWidth + v) * V::kLanes);
      V& sum = sums[i % kChains][v];
      sum = i < kChains ? value * weight : MulAdd(value, weight, sum);
    });
  });
  For(Known<kWidth>(), [&](size_t v) QFT_LAMBDA {
    For(Known<kChains - 1>(), [&](size_t i) QFT_LAMBDA {
      const size_t chain = kChains - 1 - i;
      sums[(chain - 1) / 2][v] = sums[(chain - 1) / 2][v] + sums[chain][v];
    });
    sums[0][v].Store(out + v * V::kLanes);
  });
}

// Calls body(re, im, up, down, at) for each k in one square of x, with the offsets of its two cells
// from those of the first k, and of its twiddles.
template <size_t kColumns, class V, class Body>
HWY_INLINE void ForEachBin(V* x, size_t square, const Body& body) {
  For(Known<V::kLanes / 2>(), [&](size_t i) QFT_LAMBDA {
    const auto column = static_cast<ptrdiff_t>(square * V::kLanes);
    const auto row = static_cast<ptrdiff_t>(i * kColumns);
    const size_t at = square * V::kLanes + 2 * i;
    body(x[at], x[at + 1], column + row, column - row, at * V::kLanes);
  });
}

// The readers of one signal's columns, which take kRoom scalars and move `in` on. Next gives each
// column's twiddled bins for the next block of k, and Edge its bin 0.
template <class T, size_t kColumns>
class FromTile {
 public:
  static constexpr size_t kRoom = 1;

  HWY_INLINE FromTile(const UnfoldArgs<T>& args, const T*& in, T* /*room*/)
      : early_(in + kColumns), twiddles_(args.twiddles) {
    in += args.rows * kColumns;
    late_ = in - kColumns;
  }

  HWY_INLINE const T* Edge() const { return early_ - kColumns; }

  HWY_INLINE void Next(Reals<T>* x) {
    using V = Reals<T>;
    For(Known<kColumns / V::kLanes>(), [&](size_t square) QFT_LAMBDA {
      ForEachBin<kColumns>(
          x, square, [&](V& re, V& im, ptrdiff_t up, ptrdiff_t down, size_t at) QFT_LAMBDA {
            re = V::LoadOnce(early_ + up);
            im = V::LoadOnce(late_ + down);
            Rotate(re, im, V::LoadOnce(twiddles_ + at), V::LoadOnce(twiddles_ + at + V::kLanes));
          });
      Transpose<1>(x + square * V::kLanes);
    });
    twiddles_ += kColumns * V::kLanes;
    early_ += V::kLanes / 2 * kColumns;
    late_ -= V::kLanes / 2 * kColumns;
  }

 private:
  const T* early_;
  const T* late_;
  const T* twiddles_;
};

// Direct sums over a few rows, whose broadcasts leave nothing to transpose. About the middle row,
// the even part meets only cosines and the odd part only sines, so two rows take one product.
template <class T, size_t kColumns>
class FromShortInput {
 public:
  static constexpr size_t kRoom = (kMostFilledRows + 1) * kColumns;

  HWY_INLINE FromShortInput(const UnfoldArgs<T>& args, const T*& in, T* room)
      : edge_(room),
        first_(room + kColumns),
        end_(first_ + args.filled * kColumns),
        twiddles_(args.twiddles) {
    For(Known<kColumns / V::kLanes>(), [&](size_t v) QFT_LAMBDA {
      const T* early = in + v * V::kLanes;
      const T* late = early + (args.filled - 1) * kColumns;
      V total = V::Set(0);
      for (T* parts = room + kColumns + 2 * v * V::kLanes; early < late; parts += 2 * kColumns) {
        const V even = V::Load(early) + V::Load(late);
        const V odd = V::Load(early) - V::Load(late);
        Permute<Zip<0>>(even, odd).Store(parts);
        Permute<Zip<1>>(even, odd).Store(parts + V::kLanes);
        total = total + even;
        early += kColumns;
        late -= kColumns;
      }
      total.Store(room + v * V::kLanes);
    });
    in += args.short_distance;
  }

  HWY_INLINE const T* Edge() const { return Opaque(edge_); }

  HWY_INLINE void Next(Reals<T>* x) {
    const T* parts = Opaque(first_);
    const auto add_rows = [&](bool first) QFT_LAMBDA {
      const V turn = V::LoadOnce(twiddles_);
      For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA {
        const V pair = BroadcastPair(parts + 2 * i);
        x[i] = first ? pair * turn : MulAdd(pair, turn, x[i]);
      });
      parts += 2 * kColumns;
      twiddles_ += V::kLanes;
    };
    add_rows(true);
    while (parts != end_) add_rows(false);
    const T* const twin = Opaque(twiddles_);
    For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA {
      x[i] = Times(x[i], Twiddle<T>::Load(twiddles_, twin, i * V::kLanes));
    });
    twiddles_ += kColumns * V::kLanes;
  }

 private:
  using V = Reals<T>;

  const T* edge_;
  const T* first_;
  const T* end_;
  const T* twiddles_;
};

template <class T, size_t kColumns, template <class, size_t> class Reader, class Writer>
void Unfold(const UnfoldArgs<T>& args) {
  using V = Reals<T>;
  constexpr size_t kBins = V::kLanes / 2;
  constexpr Known<kColumns / 2> kHalf;
  const V conjugate = SetComplex(T{1}, T{-1});
  const size_t rows = args.rows;
  const size_t nyquist = rows * kHalf;
  Stride bins = Stride::Of<T>(static_cast<ptrdiff_t>(rows * Writer::kScalars));
  Ahead ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  for (size_t signal = args.count; signal > 0; --signal) {
    alignas(V) T room[Reader<T, kColumns>::kRoom];
    Reader<T, kColumns> reader(args, in, room);
    T edge[kColumns];
    DirectSums<kColumns>(reader.Edge(), Opaque(args.sums), edge);
    T* low = out + Writer::kScalars;
    T* high = out + (rows - kBins) * Writer::kScalars;
    do {
      V x[kColumns];
      FetchAhead<sizeof(x) / 2>(ahead);
      reader.Next(x);
      HalfcomplexCodelet<true>(x);
      // With a and b the two parts of bin j along the row, a + i b is bin j rows + k, and the
      // conjugate of a - i b is bin j rows - k.
      V above[kHalf];
      V below[kHalf];
      above[0] = x[0];
      below[kHalf - 1] = x[kHalf] * conjugate;
      For(Minus<1>(kHalf), [&](size_t i) QFT_LAMBDA {
        const V swapped = SwapParts(x[kColumns - 1 - i]);
        above[i + 1] = NegMulAdd(swapped, conjugate, x[i + 1]);
        below[i] = MulAdd(x[i + 1], conjugate, swapped);
      });
      bins.Walk(kHalf, low, high, [&](size_t j, T* rising, T* falling) QFT_LAMBDA {
        Writer::Store({above[j], below[j]}, rising, falling);
      });
      low += kBins * Writer::kScalars;
      high -= kBins * Writer::kScalars;
    } while (low <= high);
    bins.Walk(kHalf, out, [&](size_t j, T* to) QFT_LAMBDA {
      j == 0 ? Writer::StoreRealBin(edge[0], to) : Writer::StoreBin(Opaque(+edge) + 2 * j, to);
    });
    Writer::StoreRealBin(edge[1], out + nyquist * Writer::kScalars);
    out += args.distance;
  }
}

template <class T, size_t kColumns>
void Refold(const UnfoldArgs<T>& args) {
  using V = Reals<T>;
  constexpr size_t kBins = V::kLanes / 2;
  constexpr Known<kColumns / 2> kHalf;
  const V conjugate = SetComplex(T{1}, T{-1});
  const size_t rows = args.rows;
  Stride bins = Stride::Of<T>(static_cast<ptrdiff_t>(2 * rows));
  Ahead ahead = args.ahead;
  const T* in = args.in;
  T* tile = args.out;
  for (size_t signal = args.count; signal > 0; --signal) {
    T edge[kColumns];
    bins.Walk(kHalf, in, [&](size_t j, const T* from) QFT_LAMBDA {
      edge[2 * j] = from[0];
      edge[2 * j + 1] = j == 0 ? in[rows * kColumns] : from[1];
    });
    DirectSums<kColumns>(edge, Opaque(args.sums), tile);
    const T* twiddles = args.twiddles;
    T* early = tile + kColumns;
    tile += rows * kColumns;
    T* late = tile - kColumns;
    const T* low = in + 2;
    const T* high = in + 2 * (rows - kBins);
    do {
      V x[kColumns];
      FetchAhead<sizeof(x) / 2>(ahead);
      V above[kHalf];
      V below[kHalf];
      bins.Walk(kHalf, low, high, [&](size_t j, const T* rising, const T* falling) QFT_LAMBDA {
        above[j] = V::LoadOnce(rising);
        below[j] = Reverse<2>(V::Load(falling));
      });
      x[0] = above[0];
      x[kHalf] = below[kHalf - 1] * conjugate;
      For(Minus<1>(kHalf), [&](size_t i) QFT_LAMBDA {
        x[i + 1] = MulAdd(below[i], conjugate, above[i + 1]);
        x[kColumns - 1 - i] = SwapParts(NegMulAdd(above[i + 1], conjugate, below[i]));
      });
      HalfcomplexCodelet<false>(x);
      For(Known<kColumns / V::kLanes>(), [&](size_t square) QFT_LAMBDA {
        Transpose<1>(x + square * V::kLanes);
        ForEachBin<kColumns>(
            x, square, [&](V& re, V& im, ptrdiff_t up, ptrdiff_t down, size_t at) QFT_LAMBDA {
              Rotate(re, im, V::LoadOnce(twiddles + at), V::LoadOnce(twiddles + at + V::kLanes));
              re.Store(early + up);
              im.Store(late + down);
            });
      });
      twiddles += kColumns * V::kLanes;
      early += kBins * kColumns;
      late -= kBins * kColumns;
      low += 2 * kBins;
      high -= 2 * kBins;
    } while (low <= high);
    in += args.distance;
  }
}

#endif

template <class T>
UnfoldKernel<T> ChooseUnfold([[maybe_unused]] size_t columns,
                             [[maybe_unused]] Unfolding unfolding) {
  UnfoldKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithKnownLength<FewestColumns(kTarget, sizeof(T)), MostColumns(kTarget)>(
      columns, [&]<size_t kColumns>(Known<kColumns>) QFT_LAMBDA {
        const UnfoldKernel<T> kernels[] = {
            &Unfold<T, kColumns, FromTile, ToBins<T>>, &Unfold<T, kColumns, FromTile, ToPowers<T>>,
            &Unfold<T, kColumns, FromShortInput, ToBins<T>>, &Refold<T, kColumns>};
        kernel = kernels[static_cast<size_t>(unfolding)];
      });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(UnfoldKernel, ChooseUnfold, (Target target, size_t columns, Unfolding unfolding),
           columns, unfolding)
