// The unfolding step, for every target with vectors.

#define HWY_TARGET_INCLUDE "kernels/fft/unfold.cc"
#include "kernels/simd/each_target.h"

#include "kernels/fft/unfold-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// The readers of one signal's columns, which take kRoom scalars and move `in` on. Block gives each
// column's twiddled bins for the next block, which starts at k, and Edge the cell of bin 0.
template <class T, size_t kColumns>
class FromTile {
 public:
  static constexpr size_t kRoom = 1;

  HWY_INLINE FromTile(const UnfoldArgs<T>& args, const T*& in, T* /*room*/)
      : tile_(in), twiddles_(args.twiddles) {
    end_ = in += args.rows * kCell;
  }

  HWY_INLINE const T* Edge() const { return tile_; }

  HWY_INLINE void Block(size_t k, Reals<T>* columns) {
    using V = Reals<T>;
    const T* const early = Opaque(tile_ + k * kCell);
    const T* const late = Opaque(end_ - k * kCell);
    V x[kCell];
    For(Known<kCell / V::kLanes>(), [&](size_t square) QFT_LAMBDA {
      Shape::ForEachBin(
          x, square, [&](V& re, V& im, ptrdiff_t up, ptrdiff_t down, size_t at) QFT_LAMBDA {
            re = V::LoadOnce(early + up);
            im = V::LoadOnce(late + down);
            Rotate(re, im, V::LoadOnce(twiddles_ + at), V::LoadOnce(twiddles_ + at + V::kLanes));
          });
      Transpose<1>(x + square * V::kLanes);
    });
    For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA { columns[i] = x[Shape::kLanes.LaneOf(i)]; });
    twiddles_ += kCell * V::kLanes;
  }

 private:
  using Shape = UnfoldShape<T, kColumns>;
  static constexpr size_t kCell = Shape::kCell;

  const T* tile_;
  const T* end_;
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

  HWY_INLINE void Block(size_t /*k*/, Reals<T>* x) {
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
  using Shape = UnfoldShape<T, kColumns>;
  const V conjugate = SetComplex(T{1}, T{-1});
  const size_t rows = args.rows;
  Stride bins = Stride::Of<T>(static_cast<ptrdiff_t>(rows * Writer::kScalars));
  Ahead ahead = args.ahead;
  const T* in = args.in;
  T* out = args.out;
  for (size_t signal = args.count; signal > 0; --signal, out += args.distance) {
    alignas(V) T room[Reader<T, kColumns>::kRoom];
    Reader<T, kColumns> reader(args, in, room);
    const Writer writer(out, *args.places);
    T edge[Shape::kCell];
    Shape::template DirectSums<true>(reader.Edge(), Opaque(args.sums), edge);
    Shape::ForEachBlock(rows, [&](size_t k) QFT_LAMBDA {
      V x[kColumns];
      FetchAhead<sizeof(x) / 2>(ahead);
      reader.Block(k, x);
      HalfcomplexCodelet<true>(x);
      // With a and b the two parts of bin j along the row, a + i b is bin j rows + k, and the
      // conjugate of a - i b is bin j rows - k.
      V above[Shape::kAbove];
      V below[Shape::kBelow];
      above[0] = x[0];
      if constexpr (kColumns % 2 == 0) below[kColumns / 2 - 1] = x[kColumns / 2] * conjugate;
      For(InnerPoints(Known<kColumns>()), [&](size_t i) QFT_LAMBDA {
        const V swapped = SwapParts(x[kColumns - 1 - i]);
        above[i + 1] = NegMulAdd(swapped, conjugate, x[i + 1]);
        below[i] = MulAdd(x[i + 1], conjugate, swapped);
      });
      T* const low = writer.Origin() + k * Writer::kScalars;
      T* const high = writer.Origin() + (rows + 1 - k - Shape::kBins) * Writer::kScalars;
      bins.Walk(Shape::kAbove, low, high, [&](size_t j, T* rising, T* falling) QFT_LAMBDA {
        j < Shape::kBelow ? writer.Store(Partners<T>{above[j], below[j]}, rising, falling)
                          : writer.StoreRising(Shape::WithRealNyquist(above[j], rows, k), rising);
      });
    });
    bins.Walk(Shape::kAbove, writer.Origin(), [&](size_t j, T* to) QFT_LAMBDA {
      if (j > 0) writer.StoreBin(Opaque(+edge) + 2 * j, to);
    });
    kColumns % 2 == 1
        ? writer.StoreRealBin(edge[0], writer.Origin())
        : StoreRealBins(writer, edge[0], edge[1], rows * kColumns / 2, args.places->packed);
  }
}

#endif

template <class T>
UnfoldKernel<T> ChooseUnfold([[maybe_unused]] size_t columns, [[maybe_unused]] Writing writing,
                             [[maybe_unused]] bool short_input) {
  UnfoldKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kUnfoldColumns>(columns, [&]<size_t kColumns>(Known<kColumns>) QFT_LAMBDA {
    if constexpr (CanUnfold(kTarget, sizeof(T), kColumns)) {
      kernel = writing == Writing::kPowers ? &Unfold<T, kColumns, FromTile, ToPowers<T>>
                                           : &Unfold<T, kColumns, FromTile, ToBins<T>>;
      if constexpr (std::has_single_bit(kColumns)) {
        if (writing == Writing::kSomeBins) kernel = &Unfold<T, kColumns, FromTile, ToSomeBins<T>>;
        if (short_input) kernel = &Unfold<T, kColumns, FromShortInput, ToBins<T>>;
      }
    }
  });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(UnfoldKernel, ChooseUnfold,
           (Target target, size_t columns, Writing writing, bool short_input), columns, writing,
           short_input)
