// The any-length QFT across signals, for every target.

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/whole_qft_any_length.cc"
#include "kernels/dispatch.h"

#include <hwy/foreach_target.h>

#include "algorithms/any_length_qft-inl.h"
#include "kernels/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
HWY_NOINLINE void Sums(size_t n, Strided<Reals<T>> even, Strided<Reals<T>> odd,
                       Strided<Reals<T>> cosines, Strided<Reals<T>> sines, const T* circle) {
  const auto unrolled = [&]<size_t N>(Fixed<N> fixed) QFT_LAMBDA {
    Reals<T> in[N];
    Reals<T> out[N];
    const Strided<Reals<T>> x{in};
    const Strided<Reals<T>> y{out};
    Copy(Fixed<N / 2 + 1>(), even, x);
    Copy(Fixed<N / 2>(), odd, x.From(N / 2 + 1));
    SymmetricSums(fixed, x, x.From(N / 2 + 1), y, y.From(N / 2 + 1), kCircle<T, N>.data());
    Copy(Fixed<N / 2 + 1>(), y, cosines);
    Copy(Fixed<N / 2>(), y.From(N / 2 + 1), sines);
  };
  // The shortest lengths have fewer bins than the loop takes at once.
  if (n == 3) return unrolled(Fixed<3>());
  if (n == 5) return unrolled(Fixed<5>());
  if (n == 7) return unrolled(Fixed<7>());
  SymmetricSums(n, even, odd, cosines, sines, circle);
}

template <class T>
void Kernel(const WholeQftArgs<T>& args) {
  const auto sums = [&](size_t n, auto... views)
                        QFT_LAMBDA { Sums<T>(n, views..., args.constants); };
  ForEachColumn(args, [&](auto x, auto y) QFT_LAMBDA { RunDft(args.kind, args.n, x, y, sums); });
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qft::internal {

template <class T>
WholeQftKernel<T> ChooseAnyLengthQft(Target target) {
  return QFT_CHOOSE(target, Kernel<T>);
}

template WholeQftKernel<float> ChooseAnyLengthQft(Target);
template WholeQftKernel<double> ChooseAnyLengthQft(Target);

}  // namespace qft::internal
#endif
