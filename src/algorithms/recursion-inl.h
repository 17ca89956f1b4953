// Drives a QFT recursion: in registers for a Known length, else in memory down to the codelets.
//
// A value type V has `Scalar`, +, -, multiplication by a Scalar, Halve(v), and two butterflies that
// share one product: PlusMinusProduct gives a +- b * c, and ProductPlusMinus gives b * c +- a.
//
// A transform is a struct with Count(n), the number of values in and out; Shortest(x, y) for n = 1;
// and Step(n, x, y, context), which reduces it to shorter ones. It destroys x and writes y.

#if defined(QFT_ALGORITHMS_RECURSION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_ALGORITHMS_RECURSION_INL_H_
#undef QFT_ALGORITHMS_RECURSION_INL_H_
#else
#define QFT_ALGORITHMS_RECURSION_INL_H_
#endif

#include <array>
#include <bit>
#include <cstddef>

#include "algorithms/sequence-inl.h"
#include "algorithms/variant.h"
#include "base/circle.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// The carriers of one type IV transform: its value at angle (2 i + 1) pi / (4 n) for each i < n.
template <class T>
struct CarrierRow {
  const T* values;
  size_t step = 1;
  size_t index = 0;

  HWY_INLINE T Next() { return values[step * index++]; }
};

template <class T, Variant kVariant, size_t N>
inline constexpr std::array<T, N> kCarrierRow = [] {
  std::array<T, N> row{};
  for (size_t i = 0; i < N; ++i) {
    row[i] =
        static_cast<T>(N == 1 ? kCosEighthTurn : CarrierAt(kVariant, UnitCircle(2 * i + 1, 8 * N)));
  }
  return row;
}();

// The context of a codelet: constants known at compile time, temporaries that become registers.
template <class T>
struct InRegisters {
  template <Variant kVariant, size_t N>
  HWY_INLINE CarrierRow<T> Carriers(Known<N> /*n*/) const {
    return {kCarrierRow<T, kVariant, N>.data()};
  }
};

// The papers' N / 4 constants for periodization N: entry p is the carrier at p / N of a turn, but
// entry 0 is cos(pi / 4).
template <class T>
struct CarrierTable {
  const T* values;
  size_t size;

  template <Variant>
  HWY_INLINE CarrierRow<T> Row(size_t n) const {
    const size_t step = size >> std::countr_zero(n);
    return {n == 1 ? values : values + step / 2, step};
  }

  // The carriers at j / (4 n) of a turn, for j = 1..n-1.
  HWY_INLINE CarrierRow<T> WholeRow(size_t n) const {
    return {values, size >> std::countr_zero(n), 1};
  }
};

// The context of the layers above the codelets, which take over at `kCodeletLength`.
template <class V, class Constants, size_t kCodeletLength>
struct InMemory {
  const Constants* constants;
  V* scratch;

  template <Variant kVariant>
  HWY_INLINE auto Carriers(size_t n) const {
    return constants->template Row<kVariant>(n);
  }
};

// Room for n values. A layer takes it from its own copy of the context, so it is free on return.
template <class V, class Length>
class Temporary {
 public:
  template <class Context>
  HWY_INLINE Temporary(size_t n, Context& context) : values_(context.scratch) {
    context.scratch += n;
  }
  HWY_INLINE Strided<V> View() { return {values_}; }

 private:
  V* values_;
};

template <class V, size_t N>
class Temporary<V, Known<N>> {
 public:
  template <class Context>
  HWY_INLINE Temporary(Known<N> /*n*/, Context& /*context*/) {}
  HWY_INLINE Strided<V> View() { return {values_}; }

 private:
  V values_[N];
};

template <class Transform, size_t N, class V, class T>
HWY_INLINE void Run(Known<N> n, Strided<V> x, Strided<V> y, InRegisters<T> context) {
  if constexpr (N == 1) {
    Transform::Shortest(x, y);
  } else {
    Transform::Step(n, x, y, context);
  }
}

// Loads the input, transforms it in registers and stores the result.
template <class Transform, size_t N, class In, class Out>
HWY_INLINE void RunCodelet(Known<N> n, In x, Out y) {
  using V = typename In::Value;
  constexpr size_t kCount = Transform::Count(N);
  V input[kCount + 1];  // never empty
  V output[kCount + 1];
  Copy(Known<kCount>(), x, Strided<V>{input});
  Run<Transform>(n, Strided<V>{input}, Strided<V>{output}, InRegisters<typename V::Scalar>());
  Copy(Known<kCount>(), Strided<V>{output}, y);
}

template <class Transform, class V, class Constants, size_t kCodeletLength>
HWY_NOINLINE void Run(size_t n, Strided<V> x, Strided<V> y,
                      InMemory<V, Constants, kCodeletLength> context) {
  const auto codelet = [&](auto fixed) QFT_LAMBDA { RunCodelet<Transform>(fixed, x, y); };
  if (!WithKnownLength<1, kCodeletLength>(n, codelet)) Transform::Step(n, x, y, context);
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
