// The kernels that two_trips.h describes, for every target with vectors. The loops hide their
// counters and addresses from the optimiser, which would unroll them, and spill.

#include "kernels/simd/each_target.h"

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/two_trips.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// While it reads, it prefetches from `out_ahead`, and while it writes, from `in_ahead`.
template <class T, size_t N>
HWY_NOINLINE qft_status TwoTrips(const T* vectors, const T* in, T* out, uintptr_t in_ahead,
                                 uintptr_t out_ahead) {
  using V = Complexes<T>;
  constexpr OneTripFold kShape(kTarget, sizeof(T), N);
  constexpr size_t kRows = kShape.rows;
  constexpr size_t kColumns = kShape.columns;
  constexpr size_t kSide = kShape.lanes;
  const V signs = V::LoadAligned(vectors);
  V transposed[kRows / kSide][kColumns];

  // The first trip transforms down the columns, twiddles and transposes.
  const T* twiddles = vectors + 2 * V::kLanes;
  for (size_t column = 0; column < kColumns; column = Opaque(column + kSide)) {
    const T* const from = Opaque(in + 2 * column);
    V x[kRows];
    For(Known<kRows>(), [&](size_t i) QFT_LAMBDA { x[i] = V::LoadOnce(from + 2 * kColumns * i); });
    FetchAhead<sizeof(x)>(out_ahead);
    ComplexCodelet(x, signs);
    V* const to = Opaque(transposed[0] + column);
    For(Known<kRows / kSide>(), [&](size_t square) QFT_LAMBDA {
      V* const part = x + square * kSide;
      For(Known<kSide>(), [&](size_t i) QFT_LAMBDA {
        if (square == 0 && i == 0) {
          part[i] = part[i] * V::LoadAligned(vectors + V::kLanes);
        } else {
          part[i] = Times(
              part[i], Twiddle<T>{V::LoadAligned(twiddles), V::LoadAligned(twiddles + V::kLanes)});
          twiddles += 2 * V::kLanes;
        }
      });
      Transpose<2>(part);
      Copy(Known<kSide>(), Strided<V>{part}, Strided<V>{to + square * kColumns});
    });
  }

  // The second transforms down the new columns.
  for (size_t row = 0; row < kRows; row = Opaque(row + kSide)) {
    const T* const from = Opaque(reinterpret_cast<const T*>(transposed[row / kSide]));
    T* const to = Opaque(out + 2 * row);
    V x[kColumns];
    FetchAhead<sizeof(x)>(in_ahead);
    For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA { x[i] = V::LoadOnce(from + i * V::kLanes); });
    ComplexCodelet(x, signs);
    For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA { x[i].Store(to + 2 * kRows * i); });
  }
  return QFT_OK;
}

template <class T, size_t N>
qft_status OneInTwoTrips(const void* constants, const void* in, void* out) {
  return TwoTrips<T, N>(static_cast<const OneTripConstants<T>*>(constants)->vectors,
                        static_cast<const T*>(in), static_cast<T*>(out), 0, 0);
}

template <class T, size_t N>
void ManyInTwoTrips(const OneTripArgs<T>& args) {
  auto [constants, in, in_distance, out, out_distance, count, ahead] = args;
  for (; count > 0; --count, in += in_distance, out += out_distance) {
    TwoTrips<T, N>(constants->vectors, in, out, ahead.in, ahead.out);
    ahead = ahead.After(2 * N * sizeof(T));
  }
}

#endif

template <class T>
OneTripKernels<T> ChooseTwoTrips([[maybe_unused]] size_t n) {
  OneTripKernels<T> kernels{};
#if HWY_TARGET != HWY_SCALAR
  WithKnownLength<ShortestTwoTrips(kTarget, sizeof(T)), LongestTwoTrips(kTarget)>(
      n, [&]<size_t N>(Known<N>) QFT_LAMBDA {
        kernels = {.one = &OneInTwoTrips<T, N>, .many = &ManyInTwoTrips<T, N>};
      });
#endif
  return kernels;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(OneTripKernels, ChooseTwoTrips, (Target target, size_t n), n)
