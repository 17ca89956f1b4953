// Lengths, views and loops that let one text serve as an unrolled codelet (the length is a Known)
// and as a layer in memory (the length is a size_t).

#if defined(QFT_ALGORITHMS_SEQUENCE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_SEQUENCE_INL_H_
#undef QFT_ALGORITHMS_SEQUENCE_INL_H_
#else
#define QFT_ALGORITHMS_SEQUENCE_INL_H_
#endif

#include <hwy/highway.h>

#include <cstddef>
#include <utility>

#include "base/system/compiler.h"

// Follows a lambda's parameters: it is compiled for the current target and always inlined.
#undef QFT_LAMBDA
#define QFT_LAMBDA HWY_ATTR QFT_ALWAYS_INLINE

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// A length that is known at compile time. A loop over it is unrolled.
template <size_t N>
struct Known {
  HWY_INLINE constexpr operator size_t() const { return N; }  // NOLINT(*-explicit-constructor)
};

template <size_t N>
HWY_INLINE Known<N / 2> Half(Known<N> /*n*/) {
  return {};
}
HWY_INLINE size_t Half(size_t n) { return n / 2; }

template <size_t K, size_t N>
HWY_INLINE Known<N - K> Minus(Known<N> /*n*/) {
  return {};
}
template <size_t K>
HWY_INLINE size_t Minus(size_t n) {
  return n - K;
}

// How many of the points 0..n-1 of a period have a mirror image.
template <size_t N>
HWY_INLINE Known<(N - 1) / 2> InnerPoints(Known<N> /*n*/) {
  return {};
}
HWY_INLINE size_t InnerPoints(size_t n) { return (n - 1) / 2; }

template <class Body, size_t... kIndex>
HWY_INLINE void ForEachIndex([[maybe_unused]] const Body& body,
                             std::index_sequence<kIndex...> /*indices*/) {
  (body(kIndex), ...);
}

// Calls body(0) ... body(n - 1).
template <size_t N, class Body>
HWY_INLINE void For(Known<N> /*n*/, const Body& body) {
  ForEachIndex(body, std::make_index_sequence<N>());
}
template <class Body>
HWY_INLINE void For(size_t n, const Body& body) {
  for (size_t i = 0; i < n; ++i) body(i);
}

// Calls body(Known<n>) if n is a power of two from kShortest to kLongest, and says whether it did.
template <size_t kShortest, size_t kLongest, class Body>
HWY_INLINE bool WithKnownLength([[maybe_unused]] size_t n, [[maybe_unused]] const Body& body) {
  if constexpr (kLongest < kShortest) {
    return false;
  } else {
    if (n > kLongest) return false;
    if (n < kLongest) return WithKnownLength<kShortest, kLongest / 2>(n, body);
    body(Known<kLongest>());
    return true;
  }
}

// Calls body(Known<n>) if n is in the list.
template <const auto& kList, size_t kIndex = 0, class Body>
HWY_INLINE void WithListedLength([[maybe_unused]] size_t n, [[maybe_unused]] const Body& body) {
  if constexpr (kIndex < kList.size()) {
    if (n == kList[kIndex]) {
      body(Known<kList[kIndex]>());
    } else {
      WithListedLength<kList, kIndex + 1>(n, body);
    }
  }
}

// Every `stride`-th value of an array. Decimating, interleaving and reversing move no data.
template <class V>
struct Strided {
  using Value = V;

  V* data;
  ptrdiff_t stride = 1;

  HWY_INLINE V& operator[](size_t i) const { return data[static_cast<ptrdiff_t>(i) * stride]; }
  HWY_INLINE Strided From(size_t i) const {
    return {data + static_cast<ptrdiff_t>(i) * stride, stride};
  }
  HWY_INLINE Strided DownFrom(size_t i) const { return {From(i).data, -stride}; }
  HWY_INLINE Strided Even() const { return {data, 2 * stride}; }
  HWY_INLINE Strided Odd() const { return From(1).Even(); }
};

template <class Length, class From, class To>
HWY_INLINE void Copy(Length n, From from, To to) {
  For(n, [&](size_t i) QFT_LAMBDA { to[i] = static_cast<typename From::Value>(from[i]); });
}

// The sum of N values, where N is a power of two. Value i is first added to value i + N / 2.
template <size_t N, class V>
HWY_INLINE V PairwiseSum(Known<N> n, const V* x) {
  if constexpr (N == 1) {
    return x[0];
  } else {
    V sums[N / 2];
    For(Half(n), [&](size_t i) QFT_LAMBDA { sums[i] = x[i] + x[i + N / 2]; });
    return PairwiseSum(Half(n), sums);
  }
}

// a + b and a - b, for n pairs. The results may take the operands' places, in either order.
template <class Length, class A, class B, class Sums, class Differences>
HWY_INLINE void Butterflies(Length n, A a, B b, Sums sums, Differences differences) {
  using V = typename A::Value;
  For(n, [&](size_t i) QFT_LAMBDA {
    const V first = a[i];
    const V second = b[i];
    sums[i] = first + second;
    differences[i] = first - second;
  });
}

template <class Length, class A, class B>
HWY_INLINE void Butterflies(Length n, A a, B b) {
  Butterflies(n, a, b, a, b);
}

// (re + i im) (cos + i sin)
template <class V>
HWY_INLINE void Rotate(V& re, V& im, V cos, V sin) {
  const V rotated_re = NegMulAdd(im, sin, re * cos);
  im = MulAdd(re, sin, im * cos);
  re = rotated_re;
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
