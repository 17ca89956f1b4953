// The any-length QFT with one signal in each lane, for every target. Lengths 3, 5 and 7 are
// unrolled, and all others share one copy of the sums.

#include "kernels/simd/each_target.h"

#include "algorithms/any_length_qft-inl.h"
#include "kernels/whole/whole_qft-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T>
HWY_NOINLINE void Sums(size_t n, Strided<Reals<T>> even, Strided<Reals<T>> odd,
                       Strided<Reals<T>> cosines, Strided<Reals<T>> sines, const T* circle) {
  SymmetricSums(n, even, odd, cosines, sines, circle);
}

template <size_t N, class T>
HWY_INLINE void Unrolled(const WholeQftArgs<T>& args) {
  ForEachColumn(args, [kind = args.kind](auto x, auto y) QFT_LAMBDA {
    RunDft(kind, Known<N>(), x, y, AnyLengthSums<T>{kCircle<T, N>.data()});
  });
}

template <class T>
void AnyLengthQft(const WholeQftArgs<T>& args) {
  // The shortest lengths have fewer bins than the loop takes at once.
  if (args.n == 3) {
    Unrolled<3>(args);
  } else if (args.n == 5) {
    Unrolled<5>(args);
  } else if (args.n == 7) {
    Unrolled<7>(args);
  } else {
    const auto sums = [&](size_t n, auto... views)
                          QFT_LAMBDA { Sums<T>(n, views..., args.constants); };
    ForEachColumn(args, [&](auto x, auto y) QFT_LAMBDA { RunDft(args.kind, args.n, x, y, sums); });
  }
}

template <class T>
WholeQftKernel<T> ChooseAnyLengthQft() {
  return &AnyLengthQft<T>;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(WholeQftKernel, ChooseAnyLengthQft, (Target target), )
