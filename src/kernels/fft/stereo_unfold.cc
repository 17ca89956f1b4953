// The step that stereo_unfold.h describes, for every target with vectors. The real and the
// imaginary parts of a block of k stay in separate vectors, and are zipped only as they are stored.

#include "kernels/simd/each_target.h"

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/stereo_unfold.h"
#include "kernels/simd/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// A bin of both channels is four scalars, which two pairs of lanes give when they are zipped.
//   Lre Rre . .  and  Lim Rim . .  ->  Lre Lim Rre Rim     (kHalf = 0; otherwise from the dots)
template <size_t kHalf, class V>
HWY_INLINE V StereoBins(V re, V im) {
  return Permute<InBlocks<Zip<kHalf>, 4>>(re, im);
}

// The bins of k = 0, which are the multiples of the rows.
template <class T, size_t kColumns>
HWY_INLINE void UnfoldStereoEdge(const StereoUnfoldArgs<T>& args) {
  using Bin = Reals<T, 4>;
  constexpr size_t kLanes = Reals<T>::kLanes;
  Bin x[kColumns];
  For(Known<kColumns>(), [&](size_t c) QFT_LAMBDA {
    x[c] =
        Bin::Load(args.strips + 2 * c / kLanes * args.rows * kLanes + 2 * c % kLanes) * args.scale;
  });
  HalfcomplexCodelet<true>(x);
  For(Known<kColumns / 2 + 1>(), [&](size_t j) QFT_LAMBDA {
    const bool is_real = j == 0 || 2 * j == kColumns;
    StereoBins<0>(x[j], is_real ? Bin::Set(0) : x[(kColumns - j) % kColumns])
        .Store(args.out + 4 * j * args.rows);
  });
}

template <class T, size_t kColumns>
void StereoUnfold(const StereoUnfoldArgs<T>& args) {
  using V = Reals<T>;
  constexpr size_t kBins = V::kLanes / 2;
  constexpr size_t kCell = 2 * kColumns;
  const size_t rows = args.rows;
  Stride strips = Stride::Of<T>(static_cast<ptrdiff_t>(rows * V::kLanes));
  Stride bins = Stride::Of<T>(static_cast<ptrdiff_t>(4 * rows));
  if (args.portion.IsFirst()) UnfoldStereoEdge<T, kColumns>(args);
  const size_t last = args.portion.UpTo(rows / 2).end + 1 - kBins;
  // If whole blocks leave a rest, the last one steps back, and overlaps the one before.
  for (size_t k = args.portion.begin + 1;; k = std::min(k + kBins, last)) {
    V re[kColumns];
    V im[kColumns];
    const T* const twiddles = args.twiddles + k * kCell;
    const T* const twin = Opaque(twiddles);
    const auto read_strip = [&](size_t strip, const T* early, const T* late) QFT_LAMBDA {
      For(Known<kBins>(), [&](size_t lane) QFT_LAMBDA {
        // The halves of the block take turns in the lanes, so each zip gives neighbouring bins.
        const size_t i = lane % 2 * (kBins / 2) + lane / 2;
        const size_t to = strip * kBins + lane;
        const Twiddle<T> turn = Twiddle<T>::Load(twiddles, twin, i * kCell + strip * V::kLanes);
        re[to] = V::LoadOnce(early + i * V::kLanes);
        im[to] = V::LoadOnce(late - i * V::kLanes);
        Rotate(re[to], im[to], turn.re, turn.im);
      });
      Transpose<2>(re + strip * kBins);
      Transpose<2>(im + strip * kBins);
    };
    strips.Walk(Known<kCell / V::kLanes>(), args.strips + k * V::kLanes,
                args.strips + (rows - k) * V::kLanes, read_strip);
    MirroredCodelet<true>(re, im);
    // The bins j rows + k, and the bins (j + 1) rows - k.
    const auto write_row = [&](size_t j, T* rising, T* falling) QFT_LAMBDA {
      const size_t mirror = kColumns - 1 - j;
      StereoBins<0>(re[j], im[mirror]).Store(rising);
      StereoBins<1>(re[j], im[mirror]).Store(rising + V::kLanes);
      Reverse<4>(StereoBins<1>(im[j], re[mirror])).Store(falling);
      Reverse<4>(StereoBins<0>(im[j], re[mirror])).Store(falling + V::kLanes);
    };
    bins.Walk(Known<kColumns / 2>(), args.out + 4 * k, args.out + 4 * (rows + 1 - k - kBins),
              write_row);
    if (k == last) return;
  }
}

#endif

template <class T>
StereoUnfoldKernel<T> ChooseStereoUnfold([[maybe_unused]] size_t columns) {
  StereoUnfoldKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kStereoColumns>(columns, [&]<size_t kColumns>(Known<kColumns>) QFT_LAMBDA {
    if constexpr (CanUnfoldStereo(kTarget, sizeof(T), kColumns))
      kernel = &StereoUnfold<T, kColumns>;
  });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(StereoUnfoldKernel, ChooseStereoUnfold, (Target target, size_t columns), columns)
