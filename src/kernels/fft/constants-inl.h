// Reads a table whose values each go to every lane, such as the twiddles of a real pass. The table
// has TwiddleCopies of each value, in the order of their use.

#if defined(QFT_KERNELS_CONSTANTS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_CONSTANTS_INL_H_
#undef QFT_KERNELS_CONSTANTS_INL_H_
#else
#define QFT_KERNELS_CONSTANTS_INL_H_
#endif

#include <utility>

#include "kernels/fft/real_pass.h"
#include "kernels/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

template <class T>
class Constants {
 public:
  HWY_INLINE explicit Constants(const T* table, size_t skipped = 0)
      : next_(table + skipped * kCopies) {}

  HWY_INLINE Reals<T> Next() {
    const T* const value = std::exchange(next_, next_ + kCopies);
    return kCopies == 1 ? Reals<T>::Set(*value) : Reals<T>::LoadAligned(value);
  }

  // Multiplies by the next complex value.
  HWY_INLINE void Turn(Reals<T>& re, Reals<T>& im) {
    const Reals<T> cos = Next();
    Rotate(re, im, cos, Next());
  }

 private:
  static constexpr size_t kCopies = TwiddleCopies(kTarget, sizeof(T));

  const T* next_;
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
