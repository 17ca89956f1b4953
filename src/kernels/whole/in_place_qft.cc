// The kernel that in_place_qft.h describes, for every target. The recursion wants a vector to hold
// the same scalar of several signals. Interleaved channels lie that way already. Rows are
// transposed where they lie, a square at a time, and transposed back afterwards.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "algorithms/in_place_qft-inl.h"
#include "kernels/simd/shuffle-inl.h"
#include "kernels/whole/in_place_qft.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Where each scalar of a vector of signals lies. With period = 2^period_bits, scalar j is at
// lines[j % period] + j / period * step. From scalar `limit` on, the scalars are in `spare`.
template <class T>
struct Slots {
  T* lines[std::max<size_t>(Reals<T>::kLanes, 2)];
  size_t period_bits;
  ptrdiff_t step;
  size_t limit;
  T* spare;
};

// The view of Slots that InPlaceQft works through.
template <class T>
struct SlotView {
  using Value = Reals<T>;

  struct Proxy {
    T* at;
    // NOLINTNEXTLINE(google-explicit-constructor)
    HWY_INLINE operator Value() const { return Value::Load(at); }
    HWY_INLINE Value operator=(Value value) const {
      value.Store(at);
      return value;
    }
  };

  const Slots<T>* slots;
  int32_t first = 0;
  int32_t stride = 1;

  HWY_INLINE int32_t Index(size_t i) const { return first + static_cast<int32_t>(i) * stride; }
  HWY_INLINE Proxy operator[](size_t i) const {
    const auto j = static_cast<size_t>(Index(i));
    if (HWY_UNLIKELY(j >= slots->limit)) return {slots->spare + (j - slots->limit) * Value::kLanes};
    const size_t line = j >> slots->period_bits;
    return {slots->lines[j - (line << slots->period_bits)] +
            static_cast<ptrdiff_t>(line) * slots->step};
  }
  HWY_INLINE SlotView From(size_t i) const { return {slots, Index(i), stride}; }
  HWY_INLINE SlotView DownFrom(size_t i) const { return {slots, Index(i), -stride}; }
  HWY_INLINE SlotView Even() const { return {slots, first, 2 * stride}; }
  HWY_INLINE SlotView Odd() const { return From(1).Even(); }
};

template <class T>
HWY_NOINLINE void TransformSlots(const InPlaceQftArgs<T>& args, const Slots<T>& slots) {
  const InPlaceQft<SlotView<T>> qft({args.constants, args.n / 4}, args.natural);
  const SlotView<T> x{&slots};
  const size_t n = args.n;
  switch (args.kind) {
    case QFT_R2C:
      qft.RealForward(n, x);
      break;
    case QFT_C2R:
      qft.RealBackward(n, x);
      break;
    case QFT_C2C_FORWARD:
      qft.Complex(n, x.Even(), x.Odd());
      break;
    case QFT_C2C_BACKWARD:
      qft.Complex(n, x.Odd(), x.Even());
      break;
    case QFT_DCT0:
      qft.template Symmetric<Basis::kCos>(n / 2, x);
      break;
    default:
      qft.template Symmetric<Basis::kSin>(n / 2, x);
      break;
  }
  for (size_t j = 0; args.scale != 1 && j < args.out_scalars; ++j)
    x[j] = static_cast<Reals<T>>(x[j]) * args.scale;
}

// Turns each square of the rows over, so that a line holds one scalar of every signal; and back.
template <class T>
HWY_NOINLINE void TransposeSquares(const Slots<T>& slots) {
  using V = Reals<T>;
  for (size_t start = 0; start < slots.limit; start += V::kLanes) {
    V rows[V::kLanes];
    For(Known<V::kLanes>(),
        [&](size_t i) QFT_LAMBDA { rows[i] = V::Load(slots.lines[i] + start); });
    Transpose<1>(rows);
    For(Known<V::kLanes>(), [&](size_t i) QFT_LAMBDA { rows[i].Store(slots.lines[i] + start); });
  }
}

// Transforms one vector's worth of rows. The scalars beyond the last whole square wait on the
// stack.
template <class T>
HWY_INLINE void TransformRows(const InPlaceQftArgs<T>& args, const Signals<T>& rows) {
  constexpr size_t kLanes = Reals<T>::kLanes;
  T spare[(kLanes + 2) * kLanes];
  Slots<T> slots{.lines = {},
                 .period_bits = static_cast<size_t>(std::countr_zero(kLanes)),
                 .step = kLanes,
                 .limit = std::min(args.in_scalars, args.out_scalars) / kLanes * kLanes,
                 .spare = spare};
  for (size_t lane = 0; lane < kLanes; ++lane) {
    slots.lines[lane] = rows.From(lane).even;
    for (size_t j = slots.limit; j < args.in_scalars; ++j)
      spare[(j - slots.limit) * kLanes + lane] = slots.lines[lane][j];
  }
  TransposeSquares(slots);
  TransformSlots(args, slots);
  TransposeSquares(slots);
  for (size_t lane = 0; lane < kLanes; ++lane) {
    for (size_t j = slots.limit; j < args.out_scalars; ++j)
      slots.lines[lane][j] = spare[(j - slots.limit) * kLanes + lane];
  }
}

template <class T>
size_t TransformVectors(const InPlaceQftArgs<T>& args) {
  constexpr size_t kLanes = Reals<T>::kLanes;
  const bool in_lanes = kLanes == 1 || args.data.distance == 1;
  if (!in_lanes && !args.data.IsRows()) return 0;
  size_t done = 0;
  for (; done + kLanes <= args.count; done += kLanes) {
    const Signals<T> signals = args.data.From(done);
    if (in_lanes) {
      TransformSlots(args, Slots<T>{.lines = {signals.even, signals.odd},
                                    .period_bits = 1,
                                    .step = signals.stride,
                                    .limit = SIZE_MAX,
                                    .spare = nullptr});
    } else {
      TransformRows(args, signals);
    }
  }
  return done;
}

template <class T>
InPlaceQftKernel<T> ChooseInPlaceQft() {
  return &TransformVectors<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(InPlaceQftKernel, ChooseInPlaceQft, (Target target), )
