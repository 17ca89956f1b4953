// The members of the family, with their constants in a table.

#define HWY_TARGET_INCLUDE "kernels/whole/whole_qft_tabled.cc"
#include "kernels/simd/each_target.h"

#include "algorithms/classical_qft-inl.h"
#include "kernels/whole/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, Variant kVariant, size_t kCodeletLength>
void WholeQft(const WholeQftArgs<T>& args) {
  WholeQftWith<kVariant, kCodeletLength>(CarrierTable<T>{args.constants, args.n / 4}, args);
}

// Variants 1 to 4 end in types 0, II and III of 16: a real transform of 32 is two of them. The
// others are built for size, and recurse in memory almost to the end.
template <class T, int kNumber = 1>
WholeQftKernel<T> ChooseTabledQft([[maybe_unused]] Variant variant) {
  if constexpr (kNumber > 8) {
    return &WholeQft<T, kClassicalQft, 1>;
  } else {
    if (variant != AmVariant(kNumber)) return ChooseTabledQft<T, kNumber + 1>(variant);
    return &WholeQft<T, AmVariant(kNumber), (kNumber <= 4 ? 16 : 2)>;
  }
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(WholeQftKernel, ChooseTabledQft, (Target target, Variant variant), variant)
