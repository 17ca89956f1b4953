// The kernel that column_pass.h describes, for every target with vectors. For each butterfly it
// walks along the channels a vector at a time: it loads the legs, twiddles them, runs a codelet and
// stores the results.

#include "kernels/simd/each_target.h"

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/column_pass.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// Prefetching the next butterfly's rows gains nothing: they evict those in use.
template <class T, size_t kRadix, bool kTwiddled>
void ColumnPass(const ColumnPassArgs<T>& args) {
  using V = Complexes<T>;
  const V signs = DirectionSigns(args.sign);
  Stride in_legs = Stride::Of<T>(args.in_leg);
  Stride out_legs = Stride::Of<T>(args.out_leg);
  const T* twiddles = args.twiddles;
  const bool scales = args.scale != 1;
  const size_t scalars = args.width * V::kLanes;
  for (size_t i = 0; i < args.butterflies; ++i) {
    const T* in = args.in + static_cast<ptrdiff_t>(i) * args.in_step;
    T* out = args.out + static_cast<ptrdiff_t>(kTwiddled ? i : args.order[i]) * args.out_step;
    for (const T* const end = in + scalars; in != end; in += V::kLanes, out += V::kLanes) {
      V x[kRadix];
      in_legs.Walk(Known<kRadix>(), in, [&](size_t leg, const T* at) QFT_LAMBDA {
        x[leg] = V::LoadOnce(at);
        if (kTwiddled && leg > 0)
          x[leg] = Times(x[leg], Twiddle<T>::Broadcast(twiddles + 2 * (leg - 1)));
      });
      ComplexCodelet(x, signs);
      if (HWY_UNLIKELY(scales))
        For(Known<kRadix>(), [&](size_t k) QFT_LAMBDA { x[k] = x[k] * args.scale; });
      StoreAll(Known<kRadix>(), out_legs, out, x);
    }
    if (kTwiddled) twiddles += 2 * (kRadix - 1);
  }
}

template <class T>
ColumnPassKernel<T> ChooseColumnPass([[maybe_unused]] size_t radix,
                                     [[maybe_unused]] bool twiddled) {
  ColumnPassKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithCodeletLength(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    kernel = twiddled ? &ColumnPass<T, kRadix, true> : &ColumnPass<T, kRadix, false>;
  });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(ColumnPassKernel, ChooseColumnPass, (Target target, size_t radix, bool twiddled), radix,
           twiddled)
