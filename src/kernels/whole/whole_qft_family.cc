// Compiles the eight AM variants and the classical QFT, for every target. Each recurses in memory
// down to a codelet, whose length sets both the variant's speed and the size of its code.

#include "kernels/simd/each_target.h"

#include "algorithms/classical_qft-inl.h"
#include "algorithms/computed_carriers-inl.h"
#include "kernels/whole/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, Variant kVariant, size_t kCodeletLength>
void WholeQft(const WholeQftArgs<T>& args) {
  WholeQftWith<kVariant, kCodeletLength>(CarrierTable<T>{args.constants, args.n / 4}, args);
}

// A variant that computes its constants. Its codelets are so short that they hold only cos(pi / 4).
template <class T, Variant kVariant>
void WithoutTable(const WholeQftArgs<T>& args) {
  WholeQftWith<kVariant, 2>(ComputedCarriers<T>(args.n), args);
}

// Variants 1 to 4 end in types 0, II and III of 16: a real transform of 32 is two of them. The
// others are built for size, and recurse in memory almost to the end.
template <class T, int kNumber = 1>
WholeQftKernel<T> ChooseFamilyQft([[maybe_unused]] Variant variant, [[maybe_unused]] bool table) {
  if constexpr (QFT_VARIANTS == 0) {
    return &WholeQft<T, kCodeletVariant, 16>;  // the default takes it for a few short lengths
  } else if constexpr (kNumber > 8) {
    return &WholeQft<T, kClassicalQft, 1>;
  } else {
    if (variant != AmVariant(kNumber)) return ChooseFamilyQft<T, kNumber + 1>(variant, table);
    if constexpr (kNumber % 2 == 1) {
      if (!table) return &WithoutTable<T, AmVariant(kNumber)>;
    }
    return &WholeQft<T, AmVariant(kNumber), (kNumber <= 4 ? 16 : 2)>;
  }
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(WholeQftKernel, ChooseFamilyQft, (Target target, Variant variant, bool table), variant,
           table)
