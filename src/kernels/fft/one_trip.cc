// The one-trip transforms, for every target.

#define HWY_TARGET_INCLUDE "kernels/fft/one_trip.cc"
#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/one_trip.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// One vector of signals at a time, as values of kCell lanes.
template <class V, size_t kCell>
class RowBlocks {
 public:
  using T = typename V::Scalar;
  static constexpr size_t kSignals = V::kLanes / kCell;

  HWY_INLINE explicit RowBlocks(const OneTripArgs<T>& args)
      : args_(args),
        in_rows_(Stride::Of<T>(args.in_distance)),
        out_rows_(Stride::Of<T>(args.out_distance)),
        in_(args.in),
        out_(args.out),
        in_ahead_(args.in_ahead),
        out_ahead_(args.out_ahead) {}

  template <class Body>
  HWY_INLINE void ForEach(const Body& body) {
    for (size_t left = args_.vectors; left > 0; --left) {
      body();
      in_ += args_.in_distance * static_cast<ptrdiff_t>(kSignals);
      out_ += args_.out_distance * static_cast<ptrdiff_t>(kSignals);
    }
  }

  // The first N values of each row.
  template <size_t N>
  HWY_INLINE void Load(V (&x)[N]) {
    For(Fixed<N / kSignals>(), [&](size_t square) QFT_LAMBDA {
      FetchAhead<kSignals * sizeof(V)>(in_ahead_);
      LoadAll(Fixed<kSignals>(), in_rows_, Opaque(in_ + square * V::kLanes), x + square * kSignals);
      Transpose<kCell>(x + square * kSignals);
    });
  }

  template <size_t N>
  HWY_INLINE void Store(V (&x)[N]) {
    if (const T scale = args_.scale; scale != 1)
      For(Fixed<N>(), [&](size_t i) QFT_LAMBDA { x[i] = x[i] * scale; });
    For(Fixed<N / kSignals>(), [&](size_t square) QFT_LAMBDA {
      Transpose<kCell>(x + square * kSignals);
      FetchAhead<kSignals * sizeof(V)>(out_ahead_);
      StoreAll(Fixed<kSignals>(), out_rows_, Opaque(out_ + square * V::kLanes),
               x + square * kSignals);
    });
  }

  // The real Nyquist bin, at scalar `at` of each row.
  HWY_INLINE V LoadNyquist(size_t at) {
    FetchAhead<2 * sizeof(V)>(in_ahead_);
    T lanes[kSignals];
    in_rows_.Walk(Fixed<kSignals>(), Opaque(in_ + at),
                  [&](size_t i, const T* bin) QFT_LAMBDA { lanes[i] = *bin; });
    return V::Load(Opaque(+lanes));
  }

  HWY_INLINE void StoreNyquist(V bins, size_t at) {
    FetchAhead<2 * sizeof(V)>(out_ahead_);
    bins = bins * args_.scale;
    if constexpr (kSignals == 1) {  // a pair could not be forwarded from two stores
      bins.Store(out_ + at);
      return V::Set(0).Store(out_ + at + 1);
    }
    T pairs[2 * kSignals];
    Permute<Zip<0>>(bins, V::Set(0)).Store(pairs);
    Permute<Zip<1>>(bins, V::Set(0)).Store(pairs + kSignals);
    const T* const from = Opaque(+pairs);
    out_rows_.Walk(Fixed<kSignals>(), Opaque(out_ + at), [&](size_t i, T* bin) QFT_LAMBDA {
      __builtin_memcpy(bin, from + 2 * i, 2 * sizeof(T));
    });
  }

 private:
  const OneTripArgs<T>& args_;
  Stride in_rows_, out_rows_;
  const T* in_;
  T* out_;
  uintptr_t in_ahead_, out_ahead_;
};

template <class T, size_t N>
void RealForward(const OneTripArgs<T>& args) {
  using V = Reals<T>;
  RowBlocks<V, 1> rows(args);
  rows.ForEach([&]() QFT_LAMBDA {
    V x[N];
    V bins[N];
    rows.Load(x);
    HalfcomplexCodelet<true>(x);
    rows.StoreNyquist(x[N / 2], N);
    For(Fixed<N / 2>(), [&](size_t k) QFT_LAMBDA {
      bins[2 * k] = x[k];
      bins[2 * k + 1] = k == 0 ? V::Set(0) : x[N - k];
    });
    rows.Store(bins);
  });
}

template <class T, size_t N>
void RealBackward(const OneTripArgs<T>& args) {
  using V = Reals<T>;
  RowBlocks<V, 1> rows(args);
  rows.ForEach([&]() QFT_LAMBDA {
    V x[N];
    V bins[N];
    x[N / 2] = rows.LoadNyquist(N);
    rows.Load(bins);
    x[0] = bins[0];
    For(InnerPoints(Fixed<N>()), [&](size_t i) QFT_LAMBDA {
      x[i + 1] = bins[2 * i + 2] * T{2};
      x[N - 1 - i] = bins[2 * i + 3] * T{2};
    });
    HalfcomplexCodelet<false>(x);
    rows.Store(x);
  });
}

template <class T, size_t N, int kSign>
void Complex(const OneTripArgs<T>& args) {
  using V = Complexes<T>;
  RowBlocks<V, 2> rows(args);
  rows.ForEach([&]() QFT_LAMBDA {
    V x[N];
    rows.Load(x);
    ComplexCodelet(x, DirectionSigns(T{kSign}));
    rows.Store(x);
  });
}

template <class T>
OneTripKernel<T> ChooseOneTrip(qft_kind kind, size_t n) {
  OneTripKernel<T> kernel = nullptr;
  if (kind == QFT_R2C || kind == QFT_C2R) {
    WithFixedLength<ShortestOneTrip(Reals<T>::kLanes), LongestOneTrip(kTarget, false)>(
        n, [&]<size_t N>(Fixed<N>)
               QFT_LAMBDA { kernel = kind == QFT_R2C ? &RealForward<T, N> : &RealBackward<T, N>; });
  } else {
    WithFixedLength<ShortestOneTrip(Complexes<T>::kLanes / 2), LongestOneTrip(kTarget, true)>(
        n, [&]<size_t N>(Fixed<N>) QFT_LAMBDA {
          kernel = kind == QFT_C2C_FORWARD ? &Complex<T, N, -1> : &Complex<T, N, 1>;
        });
  }
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(OneTripKernel, ChooseOneTrip, (Target target, qft_kind kind, size_t n), kind, n)
