// The codelets of a real Cooley-Tukey transform. A spectrum of length n is in halfcomplex order:
// place k holds the real part of bin k, and place n - k its imaginary part.
//
// A pass joins N such spectra of length `span`, and works in place on three kinds of group: their
// bins 0, their bins span / 2 if that is whole, and their bins k for each k between. With kForward
// false, each codelet is its own transpose, which leads back if the inner bins come doubled.

#if defined(QFT_ALGORITHMS_HALFCOMPLEX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_HALFCOMPLEX_INL_H_
#undef QFT_ALGORITHMS_HALFCOMPLEX_INL_H_
#else
#define QFT_ALGORITHMS_HALFCOMPLEX_INL_H_
#endif

#include "algorithms/am_qft-inl.h"
#include "algorithms/any_length_qft-inl.h"
#include "algorithms/composite_order.h"
#include "algorithms/dft-inl.h"
#include "algorithms/rotation-inl.h"
#include "base/factors.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

template <bool kForward, size_t N, class V>
HWY_INLINE void HalfcomplexCodelet(V (&x)[N]);

template <size_t A, size_t B, bool kForward>
inline constexpr auto kCompositeJoin = CompositeOrder<A, B>::Join(kForward);

// Applies CompositeOrder::Join. The table is a constant, so each value compiles to one operation at
// most.
template <size_t A, size_t B, bool kForward, class V>
HWY_INLINE void JoinComposite(const V* from, V* to) {
  constexpr typename V::Scalar kMinus = -1;
  For(Known<A * B>(), [&](size_t i) QFT_LAMBDA {
    const SignedSum& sum = kCompositeJoin<A, B, kForward>[i];
    const V a = from[sum.index[0]];
    const V b = from[sum.index[1]];
    if (sum.terms == 1) {
      to[i] = sum.minus[0] ? a * kMinus : a;
    } else if (!sum.minus[0]) {
      to[i] = sum.minus[1] ? a - b : a + b;
    } else {
      to[i] = sum.minus[1] ? MulSub(a, V::Set(kMinus), b) : b - a;
    }
  });
}

// A length A B, by codelets along the rows and the columns of a matrix.
template <size_t A, size_t B, bool kForward, class V>
HWY_INLINE void CompositeCodelet(const V* x, V* y) {
  using Order = CompositeOrder<A, B>;
  V matrix[A * B];
  const auto along_rows = [&]() QFT_LAMBDA {
    For(Known<A>(), [&](size_t a) QFT_LAMBDA {
      V row[B];
      For(Known<B>(), [&](size_t b) QFT_LAMBDA {
        row[b] = kForward ? x[Order::Time(a, b)] : matrix[a * B + b];
      });
      if constexpr (kForward) HalfcomplexCodelet<true>(row);
      For(InnerPoints(Known<B>()), [&](size_t i) QFT_LAMBDA {
        const auto* const turn = &kCircle<typename V::Scalar, A * B>[2 * a * (i + 1)];
        if (!Order::kCoprime && a > 0)
          Rotate(row[i + 1], row[B - 1 - i], V::Set(turn[0]),
                 V::Set(kForward ? -turn[1] : turn[1]));
      });
      if constexpr (!kForward) HalfcomplexCodelet<false>(row);
      For(Known<B>(), [&](size_t b) QFT_LAMBDA {
        if constexpr (kForward) {
          matrix[a * B + b] = row[b];
        } else {
          y[Order::Time(a, b)] = row[b];
        }
      });
    });
  };
  const auto along_columns = [&]() QFT_LAMBDA {
    For(Known<B>(), [&](size_t b) QFT_LAMBDA {
      V column[A];
      Copy(Known<A>(), Strided<V>{matrix + b, B}, Strided<V>{column});
      HalfcomplexCodelet<kForward>(column);
      Copy(Known<A>(), Strided<V>{column}, Strided<V>{matrix + b, B});
    });
  };
  if constexpr (kForward) {
    along_rows();
    along_columns();
    JoinComposite<A, B, true>(matrix, y);
  } else {
    JoinComposite<A, B, false>(x, matrix);
    along_columns();
    along_rows();
  }
}

// N samples in x  ->  their spectrum in y. halfway() runs between the cosines and the sines, so
// that the caller can keep one half of the spectrum out of the registers.
template <bool kForward, size_t N, class V, class Halfway>
HWY_INLINE void HalfcomplexCodelet(V (&x)[N], V (&y)[N], const Halfway& halfway) {
  using T = typename V::Scalar;
  const Strided<V> from{x};
  const Strided<V> to{y};
  const auto transform = [&](const auto& sums) QFT_LAMBDA {
    if constexpr (kForward) {
      RealDft(Known<N>(), from, to, to.DownFrom(N - 1), sums);
    } else {
      TransposedRealDft(Known<N>(), from, from.DownFrom(N - 1), to, sums);
    }
  };
  if constexpr (std::has_single_bit(N)) {
    // At 32, the QFT's modulation would take one noise signal in a hundred over the default's
    // error limit, so that length does its type IV steps by rotations.
    constexpr Variant kVariant = N < 32 ? kCodeletVariant : kRotatedType3;
    transform([&](Known<N> n, Strided<V> even, Strided<V> odd, Strided<V> cosines, Strided<V> sines)
                  QFT_LAMBDA {
                    Run<Type0<kVariant, Basis::kCos>>(Half(n), even, cosines, InRegisters<T>());
                    halfway();
                    Run<Type0<kVariant, Basis::kSin>>(Half(n), odd, sines, InRegisters<T>());
                  });
  } else {
    if constexpr (!kForward) halfway();
    if constexpr (constexpr size_t kFactor = RealCodeletFactor(N); kFactor == N) {
      transform(AnyLengthSums<T>{kCircle<T, N>.data()});
    } else {
      CompositeCodelet<kFactor, N / kFactor, kForward>(x, y);
    }
    if constexpr (kForward) halfway();
  }
}

// HalfcomplexCodelet in place.
template <bool kForward, size_t N, class V>
HWY_INLINE void HalfcomplexCodelet(V (&x)[N]) {
  V y[N];
  HalfcomplexCodelet<kForward>(x, y, []() QFT_LAMBDA {});
  Copy(Known<N>(), Strided<V>{y}, Strided<V>{x});
}

// The forward HalfcomplexCodelet at a length that is known only at run time, by direct sums. It
// destroys x. `circle` is as in kCircle.
template <class V>
HWY_NOINLINE void HalfcomplexSums(size_t n, V* x, V* y, const typename V::Scalar* circle) {
  const Strided<V> to{y};
  RealDft(n, Strided<V>{x}, to, to.DownFrom(n - 1), AnyLengthSums<typename V::Scalar>{circle});
}

// N samples  ->  the bins j + 1/2, with their real parts at j and imaginary parts at N - 1 - j.
// They are a DCT-III of the mirrored differences, and minus a DST-III of the mirrored sums.
template <bool kForward, size_t N, class V>
requires(std::has_single_bit(N)) HWY_INLINE void ShiftedCodelet(V (&x)[N]) {
  constexpr Known<N / 2> kHalf;
  const InRegisters<typename V::Scalar> context;
  V y[N];
  const Strided<V> from{x};
  const Strided<V> to{y};
  const Strided<V> from_late = from.DownFrom(N - 1);
  const Strided<V> to_late = to.DownFrom(N - 1);
  if constexpr (kForward) {
    JoinEvenAndOddParts(Minus<1>(kHalf), from.From(1), from_late);
    Run<Type3<kCodeletVariant, Basis::kCos>>(kHalf, from, to, context);
    Run<Type3<kCodeletVariant, Basis::kSin>>(kHalf, from_late, to_late, context);
  }
  const Strided<V> im = kForward ? to_late : from_late;
  For(kHalf, [&](size_t j) QFT_LAMBDA { im[j] = im[j] * typename V::Scalar{-1}; });
  if constexpr (!kForward) {
    Run<Type2<kImprovedQft, Basis::kCos>>(kHalf, from, to, context);
    Run<Type2<kImprovedQft, Basis::kSin>>(kHalf, from_late, to_late, context);
    EvenAndOddParts(Minus<1>(kHalf), to, to_late);
  }
  Copy(Known<N>(), to, from);
}

// ShiftedCodelet at any other length, by direct sums. They cost little, because a pass has only one
// such group in each block.
template <bool kForward, size_t N, class V>
HWY_INLINE void ShiftedCodelet(V (&x)[N]) {
  constexpr size_t kCosines = (N + 1) / 2;
  V y[N];
  if constexpr (kForward)
    JoinEvenAndOddParts(InnerPoints(Known<N>()), Strided<V>{x + 1}, Strided<V>{x + N - 1, -1});
  For(Known<N>(), [&](size_t to) QFT_LAMBDA {
    const bool cosine = to < kCosines;
    For(Known<kCosines>(), [&](size_t i) QFT_LAMBDA {
      const size_t from = cosine ? i : kCosines + i;
      if (from >= N) return;
      const size_t time = kForward ? from : to;
      const size_t place = kForward ? to : from;
      const size_t angle = cosine ? time * (2 * place + 1) : time * (2 * (N - place) - 1);
      const auto* const turn = &kCircle<typename V::Scalar, 2 * N>[2 * (angle % (2 * N))];
      const V weight = V::Set(cosine ? turn[0] : -turn[1]);
      y[to] = i == 0 ? x[from] * weight : MulAdd(x[from], weight, y[to]);
    });
  });
  if constexpr (!kForward)
    EvenAndOddParts(InnerPoints(Known<N>()), Strided<V>{y}, Strided<V>{y + N - 1, -1});
  Copy(Known<N>(), Strided<V>{y}, Strided<V>{x});
}

// The halfcomplex spectra A and B of the real and the imaginary parts of n values  ->  the values'
// own spectrum. Bin j = A + i B goes to up[j] and down[n - 1 - j], and the conjugate of bin n - j,
// A - i B, to down[j - 1] and up[n - j].
template <class Length, class V>
HWY_INLINE void JoinMirrored(Length n, Strided<V> a, Strided<V> b, Strided<V> up, Strided<V> down) {
  up[0] = a[0];
  down[n - 1] = b[0];
  if (n % 2 == 0) {
    down[n / 2 - 1] = a[n / 2];
    up[n / 2] = b[n / 2] * typename V::Scalar{-1};
  }
  Butterflies(InnerPoints(n), a.From(1), b.DownFrom(n - 1), down, up.From(1));
  Butterflies(InnerPoints(n), a.DownFrom(n - 1), b.From(1), down.DownFrom(n - 2),
              up.DownFrom(n - 1));
}

// N complex values, as their real parts in `up` and their imaginary parts in `down`  ->  their
// spectrum, in the order of JoinMirrored.
template <bool kForward, size_t N, class V>
HWY_INLINE void MirroredCodelet(V (&up)[N], V (&down)[N]) {
  V a[N];
  V b[N];
  if constexpr (kForward) {
    Copy(Known<N>(), Strided<V>{up}, Strided<V>{a});
    Copy(Known<N>(), Strided<V>{down}, Strided<V>{b});
    HalfcomplexCodelet<true>(a);
    HalfcomplexCodelet<true>(b);
    JoinMirrored(Known<N>(), Strided<V>{a}, Strided<V>{b}, Strided<V>{up}, Strided<V>{down});
  } else {
    constexpr typename V::Scalar kMinus = -1;
    constexpr Known<(N - 1) / 2> kInner;
    const auto early = [](V* x, size_t first) QFT_LAMBDA { return Strided<V>{x + first}; };
    const auto late = [](V* x, size_t first) QFT_LAMBDA { return Strided<V>{x + N - first, -1}; };
    a[0] = up[0];
    b[0] = down[N - 1];
    if constexpr (N % 2 == 0) {
      a[N / 2] = down[N / 2 - 1];
      b[N / 2] = up[N / 2] * kMinus;
    }
    Butterflies(kInner, early(down, 0), early(up, 1), early(a, 1), late(b, 1));
    Butterflies(kInner, late(down, 2), late(up, 1), late(a, 1), early(b, 1));
    HalfcomplexCodelet<false>(a);
    HalfcomplexCodelet<false>(b);
    Copy(Known<N>(), Strided<V>{a}, Strided<V>{up});
    Copy(Known<N>(), Strided<V>{b}, Strided<V>{down});
  }
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
