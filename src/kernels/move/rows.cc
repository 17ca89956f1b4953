// The steps that rows.h describes, for every target. Read and Write hide whether a part is
// reversed, scaled or absent, and Cover hides the loops, so each step is only its arithmetic.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/move/rows.h"
#include "kernels/simd/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
HWY_INLINE T* RowOf(const RowPart<T>& part, size_t row) {
  return part.data + static_cast<ptrdiff_t>(row) * part.distance;
}

// One vector of a part that has n values, from value j on.
template <class V, class T>
HWY_INLINE V Read(const RowPart<const T>& part, size_t row, size_t j, size_t n) {
  if (part.data == nullptr) return V::Set(0);
  const T* const values = RowOf(part, row);
  const V v = part.reversed ? Reverse<1>(V::Load(values + n - V::kLanes - j)) : V::Load(values + j);
  return v * part.gain;
}

template <class V, class T>
HWY_INLINE void Write(const RowPart<T>& part, size_t row, size_t j, size_t n, V v) {
  if (part.data == nullptr) return;
  if (part.reversed) {
    Reverse<1>(v * part.gain).Store(RowOf(part, row) + n - V::kLanes - j);
  } else {
    (v * part.gain).Store(RowOf(part, row) + j);
  }
}

// Calls body(a vector type, row, j) on vectors that cover each row, the last one overlapping. Short
// rows take vectors of one lane. A body copies its parts, so that no store can alias them.
template <class T, class Body>
HWY_INLINE void Cover(size_t n, size_t count, const Body& body) {
  constexpr size_t kLanes = Reals<T>::kLanes;
  for (size_t row = 0; row < count; ++row) {
    if (n < kLanes) {
      for (size_t j = 0; j < n; ++j) body(std::type_identity<Reals<T, 1>>(), row, j);
    } else {
      for (size_t j = 0; j < n; j += kLanes)
        body(std::type_identity<Reals<T>>(), row, std::min(j, n - kLanes));
    }
  }
}

template <class T>
void Unzipped(RowRef<const T> pairs, RowRef<T> a, RowRef<T> b, size_t n, size_t count) {
  Cover<T>(n, count, [=]<class V>(std::type_identity<V>, size_t row, size_t j) QFT_LAMBDA {
    const V low = V::Load(RowOf(pairs, row) + 2 * j);
    const V high = V::Load(RowOf(pairs, row) + 2 * j + V::kLanes);
    Write(a, row, j, n, Permute<Unzip<0>>(low, high));
    Write(b, row, j, n, Permute<Unzip<1>>(low, high));
  });
}

template <class T>
void Zipped(RowRef<const T> a, RowRef<const T> b, RowRef<T> pairs, size_t n, size_t count) {
  Cover<T>(n, count, [=]<class V>(std::type_identity<V>, size_t row, size_t j) QFT_LAMBDA {
    const V first = Read<V>(a, row, j, n);
    const V second = Read<V>(b, row, j, n);
    Permute<Zip<0>>(first, second).Store(RowOf(pairs, row) + 2 * j);
    Permute<Zip<1>>(first, second).Store(RowOf(pairs, row) + 2 * j + V::kLanes);
  });
}

template <class T>
void Add(RowRef<const T> a, RowRef<const T> b, RowRef<T> out, size_t n, size_t count) {
  Cover<T>(n, count, [=]<class V>(std::type_identity<V>, size_t row, size_t j) QFT_LAMBDA {
    (Read<V>(a, row, j, n) + Read<V>(b, row, j, n)).Store(RowOf(out, row) + j);
  });
}

template <class T, class V = Complexes<T>>
void Product(RowRef<const T> in, bool conjugate, const T* factors, RowRef<T> out, size_t n,
             size_t count) {
  if (V::kLanes > 2 && 2 * n < V::kLanes) {  // A row shorter than a vector goes value by value.
    Product<T, Complexes<T, 2>>(in, conjugate, factors, out, n, count);
    return;
  }
  const V signs = SetComplex<T, V>(1, conjugate ? -1 : 1);
  for (size_t row = 0; row < count; ++row) {
    const T* const from = RowOf(in, row);
    T* const to = RowOf(out, row);
    const auto product = [&](size_t i) QFT_LAMBDA {
      return Times(V::Load(from + i) * signs, Twiddle<T, V>::Load(factors + i));
    };
    const size_t last = 2 * n - V::kLanes;
    const V tail = product(last);  // first, in case the row is its own output
    for (size_t i = 0; i < last; i += V::kLanes) product(i).Store(to + i);
    tail.Store(to + last);
  }
}

template <class T>
RowKernels<T> ChooseRows() {
  return {.unzip = &Unzipped<T>, .zip = &Zipped<T>, .add = &Add<T>, .multiply = &Product<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(RowKernels, ChooseRows, (Target target), )
