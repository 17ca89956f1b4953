// The operations that pointwise.h describes, for every target. Most are one expression inside Map,
// which runs it on whole vectors even at the end of an array. So every value gets the same
// instructions, wherever it lies.

#include "kernels/simd/each_target.h"

#include <algorithm>
#include <limits>
#include <numbers>

#include "kernels/signal/pointwise.h"
#include "kernels/simd/log-inl.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// out[i] = op(load, i) a vector at a time, where op reads its operands through load(array, offset).
// The last vector overlaps its neighbour; an array shorter than a vector is padded with zeros.
template <size_t kInputScalars = 1, class T, class Op>
HWY_INLINE void Map(T* out, size_t n, const Op& op) {
  using V = Reals<T>;
  if (n < V::kLanes) {
    T lanes[V::kLanes];
    const auto load_padded = [&](const T* array, size_t offset) QFT_LAMBDA {
      for (size_t i = 0; i < V::kLanes; ++i)
        lanes[i] = offset + i < n * kInputScalars ? array[offset + i] : 0;
      return V::Load(lanes);
    };
    op(load_padded, 0).Store(lanes);
    std::copy_n(lanes, n, out);
    return;
  }
  const auto load = [](const T* array, size_t offset)
                        QFT_LAMBDA { return V::Load(array + offset); };
  const size_t last = n - V::kLanes;
  const V tail = op(load, last);  // first, in case `out` is an operand
  QFT_UNROLL(2)
  for (size_t i = 0; i < last; i += V::kLanes) op(load, i).Store(out + i);
  tail.Store(out + last);
}

template <class T>
void Scale(const T* in, T factor, T* out, size_t n) {
  Map(out, n, [&](const auto& load, size_t i) QFT_LAMBDA { return load(in, i) * factor; });
}

template <class T>
void Multiply(const T* a, const T* b, T* out, size_t n) {
  Map(out, n, [&](const auto& load, size_t i) QFT_LAMBDA { return load(a, i) * load(b, i); });
}

template <class T>
void AddProducts(const T* a, const T* b, T* sums, size_t n) {
  Map(sums, n, [&](const auto& load, size_t i) QFT_LAMBDA {
    return MulAdd(load(a, i), load(b, i), load(sums, i));
  });
}

template <class T>
void Powers(const T* bins, T* out, size_t n) {
  using V = Reals<T>;
  Map<2>(out, n, [&](const auto& load, size_t i) QFT_LAMBDA {
    const V a = load(bins, 2 * i);
    const V b = load(bins, 2 * i + V::kLanes);
    const V re = Permute<Unzip<0>>(a, b);
    const V im = Permute<Unzip<1>>(a, b);
    return MulAdd(re, re, im * im);
  });
}

template <class T>
void CrossPowers(const T* a, const T* b, T* out, size_t n) {
  const auto product = [&]<class V>(size_t i, V /*type*/) QFT_LAMBDA {
    V x[2] = {V::Load(a + 2 * i), V::Load(a + 2 * i + V::kLanes)};
    V y[2] = {V::Load(b + 2 * i), V::Load(b + 2 * i + V::kLanes)};
    constexpr size_t kBlock = std::min(V::kLanes, 16 / sizeof(T));
    if constexpr (V::kLanes > 1) {
      Deal<1, 2, kBlock>(Strided<V>{x});
      Deal<1, 2, kBlock>(Strided<V>{y});
    }
    V z[2] = {MulAdd(x[0], y[0], x[1] * y[1]), x[0] * y[1] - x[1] * y[0]};
    if constexpr (V::kLanes > 1) Collect<1, 2, kBlock>(Strided<V>{z});
    z[0].Store(out + 2 * i);
    z[1].Store(out + 2 * i + V::kLanes);
  };
  size_t i = 0;
  for (; i + Reals<T>::kLanes <= n; i += Reals<T>::kLanes) product(i, Reals<T>());
  for (; i < n; ++i) product(i, Reals<T, 1>());
}

template <class T>
void ToMagnitudes(T* values, size_t n, T addend) {
  Map(values, n, [&](const auto& load, size_t i) QFT_LAMBDA {
    return Sqrt(load(values, i) + Reals<T>::Set(addend));
  });
}

// NaN and infinity pass through.
template <class T>
void ToDecibels(T* values, size_t n, T floor_db) {
  using V = Reals<T>;
  const ScaledLog<T> decibels(10 * std::numbers::log10e, 0);
  Map(values, n, [&](const auto& load, size_t i) QFT_LAMBDA {
    const auto power = load(values, i).vec;
    V level[] = {hn::Max(power, V::Set(std::numeric_limits<T>::min()).vec)};
    decibels.Apply(level);
    const auto floored = hn::Max(level[0].vec, V::Set(floor_db).vec);
    return V{hn::IfThenElse(hn::IsFinite(power), floored, power)};
  });
}

template <class T>
void RaiseTo(T* values, size_t n, T lowest) {
  Map(values, n, [&](const auto& load, size_t i) QFT_LAMBDA {
    const auto least = Reals<T>::Set(lowest).vec;
    return Reals<T>{hn::IfThenElse(hn::Lt(load(values, i).vec, least), least, load(values, i).vec)};
  });
}

// Works from the end of the array, so that no value is overwritten before it is read.
template <class T>
void Emphasise(const T* in, T factor, T* out, size_t n) {
  using V = Reals<T>;
  using One = Reals<T, 1>;
  const auto at = [&]<class U>(size_t i, size_t before, U /*type*/) QFT_LAMBDA {
    return NegMulAdd(U::Load(in + before), U::Set(factor), U::Load(in + i));
  };
  if (n > V::kLanes) {
    const V head = at(1, 0, V());
    QFT_UNROLL(2)
    for (size_t end = n; end > V::kLanes + 1; end -= V::kLanes)
      at(end - V::kLanes, end - V::kLanes - 1, V()).Store(out + end - V::kLanes);
    head.Store(out + 1);
  } else {
    for (size_t i = n - 1; i > 0; --i) at(i, i - 1, One()).Store(out + i);
  }
  at(0, 0, One()).Store(out);
}

template <class T>
void Accumulate(const T* rows, ptrdiff_t distance, size_t count, double* sums, size_t n) {
  using V = Doubles;
  const T* const end = rows + static_cast<ptrdiff_t>(count) * distance;
  size_t i = 0;
  const auto add = [&]<size_t kVectors>(Known<kVectors> vectors) QFT_LAMBDA {
    for (; i + kVectors * V::kLanes <= n; i += kVectors * V::kLanes) {
      V totals[kVectors];
      For(vectors, [&](size_t v) QFT_LAMBDA { totals[v] = V::Load(sums + i + v * V::kLanes); });
      for (const T* row = rows; row != end; row += distance) {
        For(vectors, [&](size_t v) QFT_LAMBDA {
          totals[v] = totals[v] + LoadAsDoubles(row + i + v * V::kLanes);
        });
      }
      For(vectors, [&](size_t v) QFT_LAMBDA { totals[v].Store(sums + i + v * V::kLanes); });
    }
  };
  add(Known<8>());
  add(Known<1>());
  for (; i < n; ++i) {
    double total = sums[i];
    for (const T* row = rows; row != end; row += distance) total += row[i];
    sums[i] = total;
  }
}

template <class T>
PointwiseKernels<T> ChoosePointwise() {
  return {.scale = &Scale<T>,
          .multiply = &Multiply<T>,
          .add_products = &AddProducts<T>,
          .powers = &Powers<T>,
          .cross_powers = &CrossPowers<T>,
          .to_magnitudes = &ToMagnitudes<T>,
          .to_decibels = &ToDecibels<T>,
          .raise_to = &RaiseTo<T>,
          .emphasise = &Emphasise<T>,
          .accumulate = &Accumulate<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(PointwiseKernels, ChoosePointwise, (Target target), )
