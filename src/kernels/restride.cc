// The copies between layouts, for every target. A batch of `const T` is read, one of `T` is
// written.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restride.cc"
#include "kernels/dispatch.h"

#include <hwy/foreach_target.h>

#include <type_traits>

#include "kernels/restride.h"
#include "kernels/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class User, class T>
HWY_INLINE void MoveScalar(User& user, T& row) {
  if constexpr (std::is_const_v<User>) {
    row = user;
  } else {
    user = row;
  }
}

// One sequence of alternating cells <-> two sequences. Returns the scalars done in each of the two.
template <size_t kCell, bool kSplits, class Whole, class Part>
HWY_INLINE size_t MoveAlternating(Whole* whole, Part* a, Part* b, size_t scalars) {
  using V = Complexes<std::remove_const_t<Whole>>;
  size_t i = 0;
  for (; i + V::kLanes <= scalars; i += V::kLanes) {
    if constexpr (kSplits) {
      const V low = V::Load(whole + 2 * i);
      const V high = V::Load(whole + 2 * i + V::kLanes);
      Permute<Unzip<0>, kCell>(low, high).Store(a + i);
      Permute<Unzip<1>, kCell>(low, high).Store(b + i);
    } else {
      const V first = V::Load(a + i);
      const V second = V::Load(b + i);
      Permute<Zip<0>, kCell>(first, second).Store(whole + 2 * i);
      Permute<Zip<1>, kCell>(first, second).Store(whole + 2 * i + V::kLanes);
    }
  }
  return i;
}

template <class User>
void Restride(const Signals<User>& batch, const Signals<std::remove_const_t<User>>& rows,
              size_t scalars, size_t count) {
  constexpr bool kReads = std::is_const_v<User>;
  size_t done = 0;
  if (count == 2 && batch.stride == 4) {  // interleaved stereo, real or complex
    if (batch.distance == 1 && batch.odd == batch.even + 2) {
      done = MoveAlternating<1, kReads>(batch.even, rows.even, rows.From(1).even, scalars);
    } else if (batch.distance == 2 && batch.odd == batch.even + 1 && scalars % 2 == 0) {
      done = MoveAlternating<2, kReads>(batch.even, rows.even, rows.From(1).even, scalars);
    }
  }
  for (size_t index = 0; index < count; ++index) {
    const Signals<User> signal = batch.From(index);
    auto* const row = rows.From(index).even;
    size_t i = done;
    if (signal.stride == 1)
      i = 2 * MoveAlternating<1, !kReads>(row, signal.even, signal.odd, scalars / 2);  // split
    ptrdiff_t offset = static_cast<ptrdiff_t>(i / 2) * signal.stride;
    for (; i + 1 < scalars; i += 2, offset += signal.stride) {
      MoveScalar(signal.even[offset], row[i]);
      MoveScalar(signal.odd[offset], row[i + 1]);
    }
    if (i < scalars) MoveScalar(signal.even[offset], row[i]);
  }
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
RestrideKernels<T> ChooseRestride(Target target) {
  return {QFT_CHOOSE(target, Restride<const T>), QFT_CHOOSE(target, Restride<T>)};
}

template RestrideKernels<float> ChooseRestride(Target);
template RestrideKernels<double> ChooseRestride(Target);

}  // namespace qft::internal
#endif
