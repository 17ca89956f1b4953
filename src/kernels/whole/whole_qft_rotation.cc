// The default plans' short DCTs and DSTs of types II to IV, for every target. Each is one codelet
// with a signal in each lane, and does its type IV steps as algorithms/rotation-inl.h describes.

#include "kernels/simd/each_target.h"

#include "algorithms/rotation-inl.h"
#include "kernels/whole/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class Transform, class T>
HWY_NOINLINE void RunCodelets(const WholeQftArgs<T>& args, size_t n) {
  WithKnownLength<1, LongestCodelet(kTarget)>(n, [&](auto fixed) QFT_LAMBDA {
    ForEachColumn(args, [&](auto x, auto y) QFT_LAMBDA { RunCodelet<Transform>(fixed, x, y); });
  });
}

template <Basis kBasis, class T>
HWY_INLINE void RunBasis(const WholeQftArgs<T>& args) {
  if (TrigType(args.kind) == 2) {
    RunCodelets<Type2<kRotatedType2, kBasis>>(args, args.n / 4);
  } else if (TrigType(args.kind) == 3) {
    RunCodelets<Type3<kRotatedType3, kBasis>>(args, args.n / 4);
  } else {
    RunCodelets<Type4<kRotatedType3, kBasis>>(args, args.n / 8);
  }
}

template <class T>
void RotationQft(const WholeQftArgs<T>& args) {
  if (IsCosine(args.kind)) {
    RunBasis<Basis::kCos>(args);
  } else {
    RunBasis<Basis::kSin>(args);
  }
}

template <class T>
WholeQftKernel<T> ChooseRotationQft() {
  return &RotationQft<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(WholeQftKernel, ChooseRotationQft, (Target target), )
