// The shortest one-trip transforms, for every target. A vector's worth of rows is transposed, so
// that each lane holds one signal, goes through one codelet, and is transposed back. TransformRows
// is that transform, and it reaches memory through a RowBlock or, for a lone signal, a OneRow.

#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/one_trip.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// As many rows as fill one vector, where a value of a row takes kCell lanes.
template <class V, size_t kCell>
class RowBlock {
 public:
  using Value = V;
  using T = typename V::Scalar;
  static constexpr size_t kSignals = V::kLanes / kCell;

  HWY_INLINE explicit RowBlock(const OneTripArgs<T>& args)
      : constants(*args.constants),
        args_(args),
        in_rows_(Stride::Of<T>(args.in_distance)),
        out_rows_(Stride::Of<T>(args.out_distance)),
        in_(args.in),
        out_(args.out),
        ahead_(args.ahead) {}

  HWY_INLINE void Advance() {
    in_ += args_.in_distance * static_cast<ptrdiff_t>(kSignals);
    out_ += args_.out_distance * static_cast<ptrdiff_t>(kSignals);
  }

  // The rows that remain after the last whole block.
  HWY_INLINE OneTripArgs<T> Rest() const {
    return {.constants = &constants,
            .in = in_,
            .in_distance = args_.in_distance,
            .out = out_,
            .out_distance = args_.out_distance,
            .count = args_.count % kSignals,
            .ahead = {}};
  }

  // The first N values of each row. The last square may overlap the one before.
  template <size_t N>
  HWY_INLINE void Load(V (&x)[N]) {
    For(Known<DivideUp(N, kSignals)>(), [&](size_t square) QFT_LAMBDA {
      const size_t first = std::min(square * kSignals, N - kSignals);
      FetchAhead<kSignals * sizeof(V)>(ahead_.in);
      LoadAll(Known<kSignals>(), in_rows_, Opaque(in_ + first * kCell), x + first);
      Transpose<kCell>(x + first);
    });
  }

  template <size_t N>
  HWY_INLINE void Store(V (&x)[N]) {
    For(Known<DivideUp(N, kSignals)>(), [&](size_t square) QFT_LAMBDA {
      const size_t first = std::min(square * kSignals, N - kSignals);
      V rows[kSignals];
      Copy(Known<kSignals>(), Strided<V>{x + first}, Strided<V>{rows});
      Transpose<kCell>(rows);
      FetchAhead<kSignals * sizeof(V)>(ahead_.out);
      StoreAll(Known<kSignals>(), out_rows_, Opaque(out_ + first * kCell), rows);
    });
  }

  // The real Nyquist bin, at scalar `at` of each row.
  HWY_INLINE V LoadNyquist(size_t at) {
    FetchAhead<2 * sizeof(V)>(ahead_.in);
    T lanes[kSignals];
    in_rows_.Walk(Known<kSignals>(), Opaque(in_ + at),
                  [&](size_t i, const T* bin) QFT_LAMBDA { lanes[i] = *bin; });
    return V::Load(Opaque(+lanes));
  }

  HWY_INLINE void StoreNyquist(V bins, size_t at) {
    FetchAhead<2 * sizeof(V)>(ahead_.out);
    T pairs[2 * kSignals];
    Permute<Zip<0>>(bins, V::Set(0)).Store(pairs);
    Permute<Zip<1>>(bins, V::Set(0)).Store(pairs + kSignals);
    const T* const from = Opaque(+pairs);
    out_rows_.Walk(Known<kSignals>(), Opaque(out_ + at), [&](size_t i, T* bin) QFT_LAMBDA {
      std::memcpy(bin, from + 2 * i, 2 * sizeof(T));
    });
  }

  const OneTripConstants<T>& constants;

 private:
  const OneTripArgs<T>& args_;
  Stride in_rows_, out_rows_;
  const T* in_;
  T* out_;
  Ahead ahead_;
};

// What a RowBlock does, for one signal in vectors of one value.
template <class V>
struct OneRow {
  using Value = V;
  using T = typename V::Scalar;

  template <size_t N>
  HWY_INLINE void Load(V (&x)[N]) const {
    For(Known<N>(), [&](size_t i) QFT_LAMBDA { x[i] = V::Load(in + i * V::kLanes); });
  }
  template <size_t N>
  HWY_INLINE void Store(V (&x)[N]) const {
    For(Known<N>(), [&](size_t i) QFT_LAMBDA { x[i].Store(out + i * V::kLanes); });
  }
  HWY_INLINE V LoadNyquist(size_t at) const { return V::Load(in + at); }
  HWY_INLINE void StoreNyquist(V bin, size_t at) const {
    bin.Store(out + at);
    out[at + 1] = 0;
  }

  const OneTripConstants<T>& constants;
  const T* in;
  T* out;
};

// kKind is QFT_C2C_FORWARD for both complex directions.
template <qft_kind kKind, size_t N, class Rows>
HWY_INLINE void TransformRows(Rows& rows) {
  using V = typename Rows::Value;
  using T = typename V::Scalar;
  V x[N];
  V bins[RoundUp(N, 2)];  // both parts of each bin below Nyquist
  [[maybe_unused]] const bool packed = rows.constants.places.packed;
  if constexpr (kKind == QFT_C2R) {
    if (N % 2 == 0 && !packed) x[N / 2] = rows.LoadNyquist(N);
    rows.Load(bins);
    if (N % 2 == 0 && packed) x[N / 2] = bins[1];
    x[0] = bins[0];
    For(InnerPoints(Known<N>()), [&](size_t i) QFT_LAMBDA {
      x[i + 1] = bins[2 * i + 2];
      x[N - 1 - i] = bins[2 * i + 3];
    });
    DoubleInnerBins(InnerPoints(Known<N>()), Strided<V>{x}, Strided<V>{x + N - 1, -1});
  } else {
    rows.Load(x);
  }
  if constexpr (IsComplex(kKind)) {
    ComplexCodelet(x, V::Load(rows.constants.vectors));
  } else {
    HalfcomplexCodelet<kKind == QFT_R2C>(x);
  }
  if (const T scale = rows.constants.scale; HWY_UNLIKELY(scale != 1))
    For(Known<N>(), [&](size_t i) QFT_LAMBDA { x[i] = x[i] * scale; });
  if constexpr (kKind == QFT_R2C) {
    if (N % 2 == 0 && !packed) rows.StoreNyquist(x[N / 2], N);
    For(Known<(N + 1) / 2>(), [&](size_t k) QFT_LAMBDA {
      bins[2 * k] = x[k];
      if (k > 0) {
        bins[2 * k + 1] = x[N - k];
      } else {
        bins[1] = packed ? x[N / 2] : V::Set(0);
      }
    });
    rows.Store(bins);
  } else {
    rows.Store(x);
  }
}

template <class T, qft_kind kKind, size_t N>
HWY_INLINE void TransformRow(const OneTripConstants<T>& constants, const T* in, T* out) {
  using V = std::conditional_t<IsComplex(kKind), Complexes<T, 2>, Reals<T, 1>>;
  const OneRow<V> row{.constants = constants, .in = in, .out = out};
  TransformRows<kKind, N>(row);
}

template <class T, qft_kind kKind, size_t N>
HWY_NOINLINE qft_status OneByCodelet(const void* constants, const void* in, void* out) {
  TransformRow<T, kKind, N>(*static_cast<const OneTripConstants<T>*>(constants),
                            static_cast<const T*>(in), static_cast<T*>(out));
  return QFT_OK;
}

// Transforms blocks of kSignals rows, and hands the rest to a kernel with narrower vectors. Fewer
// than four rows gain too little from sharing a vector to repay another copy of the code.
template <class T, qft_kind kKind, size_t N, size_t kSignals>
HWY_NOINLINE void ManyByCodelet(const OneTripArgs<T>& args) {
  constexpr size_t kCell = IsComplex(kKind) ? 2 : 1;
  constexpr size_t kMostInlinedScalars = 6;  // for which a call would cost as much as the codelet
  if constexpr (kSignals == 1 && N * kCell <= kMostInlinedScalars) {
    const OneTripConstants<T> constants = *args.constants;
    auto [unused, in, in_distance, out, out_distance, count, ahead] = args;
    for (; count > 0; --count, in += in_distance, out += out_distance)
      TransformRow<T, kKind, N>(constants, in, out);
  } else if constexpr (kSignals == 1 || kSignals * kCell * sizeof(T) < 16) {
    Ahead ahead = args.ahead;
    for (ptrdiff_t i = 0; i < static_cast<ptrdiff_t>(args.count); ++i) {
      FetchAhead<N * kCell * sizeof(T)>(ahead);
      OneByCodelet<T, kKind, N>(args.constants, args.in + i * args.in_distance,
                                args.out + i * args.out_distance);
    }
  } else {
    constexpr auto kNarrower = ManyByCodelet<T, kKind, N, (kSignals > 4 ? kSignals / 2 : 1)>;
    if (args.count < kSignals) {
      kNarrower(args);
      return;
    }
    RowBlock<Reals<T, kSignals * kCell>, kCell> rows(args);
    for (size_t left = args.count / kSignals; left > 0; --left) {
      TransformRows<kKind, N>(rows);
      rows.Advance();
    }
    if (args.count % kSignals != 0) kNarrower(rows.Rest());
  }
}

template <class T, qft_kind kKind>
OneTripKernels<T> CodeletsOfLength(size_t n) {
  constexpr bool kComplex = IsComplex(kKind);
  OneTripKernels<T> kernels{};
  WithListedLength<kOneTripCodelets>(n, [&]<size_t N>(Known<N>) QFT_LAMBDA {
    if constexpr (HasOneTripCodelet(kTarget, sizeof(T), kComplex, N)) {
      kernels = {
          .one = &OneByCodelet<T, kKind, N>,
          .many = &ManyByCodelet<T, kKind, N, RowsPerCodelet(kTarget, sizeof(T), kComplex, N)>};
    }
  });
  return kernels;
}

template <class T>
OneTripKernels<T> ChooseOneTripCodelet(qft_kind kind, size_t n) {
  if (IsComplex(kind)) return CodeletsOfLength<T, QFT_C2C_FORWARD>(n);
  return kind == QFT_R2C ? CodeletsOfLength<T, QFT_R2C>(n) : CodeletsOfLength<T, QFT_C2R>(n);
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(OneTripKernels, ChooseOneTripCodelet, (Target target, qft_kind kind, size_t n), kind, n)
