// The unfolding step that unfold.h describes, for every target with vectors. For each block of k, a
// reader gives every column's twiddled bins, a real codelet runs along the row, JoinBins turns its
// output into the signal's bins, and a writer from bins-inl.h stores them.

#include "kernels/simd/each_target.h"

#include "kernels/fft/unfold-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// The bins of k = 0 in the order of UnfoldArgs::sums, by the codelet that frames in lanes run.
template <class T, size_t kColumns>
HWY_NOINLINE void EdgeByCodelet(const T* cell, size_t strip, T* bins) {
  using Shape = UnfoldShape<T, kColumns>;
  using One = Reals<T, 1>;
  One x[kColumns];
  For(Known<kColumns>(),
      [&](size_t i) QFT_LAMBDA { x[i] = One::Load(cell + Shape::PlaceOfColumn(i, strip)); });
  HalfcomplexCodelet<true>(x);
  x[0].Store(bins);
  if constexpr (kColumns % 2 == 0) x[kColumns / 2].Store(bins + 1);
  For(InnerPoints(Known<kColumns>()), [&](size_t i) QFT_LAMBDA {
    x[i + 1].Store(bins + 2 * i + 2);
    x[kColumns - 1 - i].Store(bins + 2 * i + 3);
  });
}

// The two readers have the same functions. A reader is made for one signal, with kRoom scalars of
// scratch, and moves `in` on to the next signal. Edge computes the bins of k = 0, Block gives each
// column's twiddled bins for the present block of k, and Move goes on to another block.
//
// This reader takes the columns' spectra from the strips that the real passes have left.
template <class T, size_t kColumns>
class FromStrips {
 public:
  static constexpr size_t kRoom = 1;

  HWY_INLINE FromStrips(const UnfoldArgs<T>& args, const T*& in, T* /*room*/)
      : strip_(args.rows * V::kLanes),
        strips_(Stride::Of<T>(static_cast<ptrdiff_t>(strip_))),
        early_(in + V::kLanes),
        late_(in + strip_ - V::kLanes),
        twiddles_(args.twiddles + 2 * Shape::kCell * args.portion.begin) {
    in += strip_ * Shape::kWidth;
  }

  HWY_INLINE void Edge(const T* weights, T* bins) const {
    if (weights == nullptr) {
      EdgeByCodelet<T, kColumns>(early_ - V::kLanes, strip_, bins);
    } else {
      Shape::template DirectSums<true>(early_ - V::kLanes, weights, bins, strip_);
    }
  }

  HWY_INLINE void Block(Reals<T>* columns) {
    V x[Shape::kCell];
    const auto load_and_twiddle = [&](V& re, V& im, const T* up, const T* down,
                                      size_t at) QFT_LAMBDA {
      re = V::LoadOnce(up);
      im = V::LoadOnce(down);
      Rotate(re, im, V::LoadOnce(twiddles_ + at), V::LoadOnce(twiddles_ + at + V::kLanes));
    };
    strips_.Walk(Known<Shape::kWidth>(), early_, late_,
                 [&](size_t square, const T* early, const T* late) QFT_LAMBDA {
                   Shape::ForEachBin(x, square, early, late, load_and_twiddle);
                   Transpose<1>(x + square * V::kLanes);
                 });
    For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA { columns[i] = x[Shape::kLanes.LaneOf(i)]; });
    twiddles_ += Shape::kCell * V::kLanes;
  }

  HWY_INLINE void Move(ptrdiff_t bins) {
    early_ += bins * ptrdiff_t{V::kLanes};
    late_ -= bins * ptrdiff_t{V::kLanes};
  }

 private:
  using V = Reals<T>;
  using Shape = UnfoldShape<T, kColumns>;

  size_t strip_;
  Stride strips_;
  const T* early_;
  const T* late_;
  const T* twiddles_;
};

// This reader computes the columns' spectra itself, by direct sums over the few rows that are not
// zero. It broadcasts the samples, which leaves nothing to transpose. About the middle row, the
// even part meets only cosines and the odd part only sines, so two rows take one product.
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

  HWY_INLINE void Edge(const T* weights, T* bins) const {
    UnfoldShape<T, kColumns>::template DirectSums<true>(Opaque(edge_), weights, bins, V::kLanes);
  }

  HWY_INLINE void Move(ptrdiff_t /*bins*/) {}

  HWY_INLINE void Block(Reals<T>* x) {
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

// With a and b the two parts of bin j along the row, a + i b is bin j rows + k, and the conjugate
// of a - i b is bin j rows - k.
template <size_t kColumns, class V>
HWY_INLINE void JoinBins(const V (&parts)[kColumns], V* above, V* below) {
  const V conjugate = SetComplex<typename V::Scalar>(1, -1);
  above[0] = parts[0];
  if constexpr (kColumns % 2 == 0) below[kColumns / 2 - 1] = parts[kColumns / 2] * conjugate;
  For(InnerPoints(Known<kColumns>()), [&](size_t i) QFT_LAMBDA {
    JoinParts(parts[i + 1], parts[kColumns - 1 - i], conjugate, above[i + 1], below[i]);
  });
}

// Stores the bins of k = 0, which are the multiples of the rows. With even columns, Nyquist is one.
template <size_t kColumns, class Writer, class T>
HWY_INLINE void StoreEdge(const Writer& writer, T* edge, Stride& bins, size_t rows,
                          const UnfoldArgs<T>& args) {
  bins.Walk(UnfoldShape<T, kColumns>::kAbove, writer.Origin(), [&](size_t j, T* to) QFT_LAMBDA {
    if (j > 0) writer.StoreBin(Opaque(edge) + 2 * j, to);
  });
  if constexpr (kColumns % 2 == 1) {
    writer.StoreRealBin(edge[0], writer.Origin());
  } else {
    StoreRealBins(writer, edge[0], edge[1], rows * kColumns / 2, args.places->packed);
  }
}

template <class T, size_t kColumns, template <class, size_t> class Reader, class Writer>
void Unfold(const UnfoldArgs<T>& args) {
  using V = Reals<T>;
  using Shape = UnfoldShape<T, kColumns>;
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
    reader.Edge(Opaque(args.sums), edge);
    T* low = writer.Origin() + Writer::kScalars;
    T* high = writer.Origin() + (rows - Shape::kBins) * Writer::kScalars;
    [[maybe_unused]] size_t next_block = args.portion.begin / Shape::kBins;
    const auto block = [&](bool last) QFT_LAMBDA {
      V x[kColumns];
      FetchAhead<sizeof(x) / 2>(ahead);
      reader.Block(x);
      HalfcomplexCodelet<true>(x);
      V above[Shape::kAbove];
      V below[Shape::kBelow];
      JoinBins(x, above, below);
      if constexpr (std::is_same_v<Writer, ToSomeBins<T>>) {
        if (const uint32_t wanted = args.wanted[next_block++]; wanted != kSomeInPart) {
          const auto store = [&](size_t j, T* rising, T* falling) QFT_LAMBDA {
            if (HWY_LIKELY((wanted & 1U << 2 * j) != 0)) above[j].Store(rising);
            if (HWY_LIKELY((wanted & 2U << 2 * j) != 0)) Reverse<2>(below[j]).Store(falling);
          };
          bins.Walk(Shape::kAbove, low, high, store);
          return;
        }
      }
      bins.Walk(Shape::kAbove, low, high, [&](size_t j, T* rising, T* falling) QFT_LAMBDA {
        if (j < Shape::kBelow) {
          writer.Store(Partners<T>{above[j], below[j]}, rising, falling);
        } else {
          writer.StoreRising(Shape::WithRealNyquist(above[j], rows, last), rising);
        }
      });
    };
    Shape::ForEachBlock(rows, args.portion, block, [&](ptrdiff_t step) QFT_LAMBDA {
      reader.Move(step);
      low += step * ptrdiff_t{Writer::kScalars};
      high -= step * ptrdiff_t{Writer::kScalars};
    });
    if (HWY_LIKELY(args.portion.IsFirst())) StoreEdge<kColumns>(writer, edge, bins, rows, args);
  }
}

#endif

template <class T>
UnfoldKernel<T> ChooseUnfold([[maybe_unused]] size_t columns, [[maybe_unused]] Writing writing,
                             [[maybe_unused]] bool short_input) {
  UnfoldKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kUnfoldColumns>(columns, [&]<size_t kColumns>(Known<kColumns>) QFT_LAMBDA {
    if constexpr (CanUnfold(kTarget, sizeof(T), kColumns, /*for_lanes=*/true)) {
      kernel = writing == Writing::kPowers ? &Unfold<T, kColumns, FromStrips, ToPowers<T>>
                                           : &Unfold<T, kColumns, FromStrips, ToBins<T>>;
      if constexpr (std::has_single_bit(kColumns)) {
        if (writing == Writing::kSomeBins) kernel = &Unfold<T, kColumns, FromStrips, ToSomeBins<T>>;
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
