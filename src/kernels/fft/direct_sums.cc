// The kernels that direct_sums.h describes, for every target with vectors. One loop does the sums
// of all three kinds, which differ in how they read a pair of samples and write a block of bins.

#include "kernels/simd/each_target.h"

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/direct_sums.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// The mirror image of bin k lies at length - k, but bin 0 has none. So the images of the first
// block move up by one place, and bin 0 lands on a place that is written again later.
//   kFromZero:  a0 a1 a2 a3  ->  a0 a3 a2 a1      otherwise:  a3 a2 a1 a0
template <bool kFromZero>
struct Images {
  static constexpr size_t Origin(size_t i, size_t n) { return kFromZero ? (n - i) % n : n - 1 - i; }
};

// a0 b0 a1 b1 a2 b2 a3 b3  ->  a0 a1 a2 a3, and the Images of b0 b1 b2 b3
template <bool kFromZero>
struct SamplesAndImages {
  static constexpr size_t Origin(size_t i, size_t n) {
    return 2 * i < n ? 2 * i : 2 * Images<kFromZero>::Origin(i - n / 2, n / 2) + 1;
  }
};

// A kind has kParts real signals. Read(j's place, its mirror image's) gives the two values of a
// part that meet the cosine and the sine, in every pair of lanes. Write stores the block that
// starts at k.
template <class V>
struct RealToComplex {
  using T = typename V::Scalar;
  static constexpr size_t kParts = 1;

  static HWY_INLINE V Read(const T* early, const T* late) {
    return MulAdd(V::Set(*late), SetComplex<T, V>(1, -1), V::Set(*early));
  }
  template <bool kFromZero>
  static HWY_INLINE void Write(const V* sums, size_t k, size_t /*length*/, T* out) {
    sums[0].Store(out + 2 * k);
  }
};

template <class V>
struct ComplexToComplex : RealToComplex<V> {
  using T = typename V::Scalar;
  static constexpr size_t kParts = 2;

  template <bool kFromZero>
  static HWY_INLINE void Write(const V* sums, size_t k, size_t length, T* out) {
    V bins;
    V images;
    JoinParts(sums[0], sums[1], SetComplex<T, V>(1, -1), bins, images);
    const size_t end = kFromZero ? length : length - k + 1;
    Permute<Images<kFromZero>, 2>(images, images).Store(out + 2 * end - V::kLanes);
    bins.Store(out + 2 * k);
  }
};

template <class V>
struct ComplexToReal {
  using T = typename V::Scalar;
  static constexpr size_t kParts = 1;

  static HWY_INLINE V Read(const T* bin, const T* /*late*/) { return BroadcastPair<T, V>(bin); }
  template <bool kFromZero>
  static HWY_INLINE void Write(const V* sums, size_t k, size_t length, T* out) {
    const V pairs = MulAdd(sums[0], SetComplex<T, V>(1, -1), SwapParts(sums[0]));
    const V samples = Permute<SamplesAndImages<kFromZero>>(pairs, pairs);
    const size_t end = kFromZero ? length : length - k + 1;
    HalfOf<1>(samples).Store(out + end - V::kLanes / 2);
    HalfOf<0>(samples).Store(out + k);
  }
};

template <class V, class Kind, size_t kBlocks, class T = typename V::Scalar>
void SumDirectly(const DirectSums<T>& shared_run, const T* in, ptrdiff_t in_distance, T* out,
                 ptrdiff_t out_distance, size_t count) {
  const DirectSums<T> run = shared_run;  // a copy, which no store to `out` can change
  for (; count > 0; --count, in += in_distance, out += out_distance) {
    V sums[kBlocks][Kind::kParts];
    const T* weights = run.weights;
    const auto add = [&](bool begins, const auto& value_of_part) QFT_LAMBDA {
      For(Known<Kind::kParts>(), [&](size_t part) QFT_LAMBDA {
        const V value = value_of_part(part);
        For(Known<kBlocks>(), [&](size_t block) QFT_LAMBDA {
          const V weight = V::LoadAligned(weights + block * V::kLanes);
          sums[block][part] = begins ? value * weight : MulAdd(value, weight, sums[block][part]);
        });
      });
      weights += kBlocks * V::kLanes;
    };
    // The first sample is its own mirror image, and so is the middle one of an even length.
    add(true, [&](size_t part) QFT_LAMBDA { return V::Set(in[part]); });
    const T* early = in + run.stride;
    const T* late = in + (run.length - 1) * run.stride;
    for (; early < late; early += run.stride, late -= run.stride)
      add(false, [&](size_t part) QFT_LAMBDA { return Kind::Read(early + part, late + part); });
    if (early == late) add(false, [&](size_t part) QFT_LAMBDA { return V::Set(early[part]); });

    For(Known<kBlocks>(), [&](size_t block) QFT_LAMBDA {
      const size_t k = block + 1 == kBlocks ? run.last : run.first + block * V::kLanes / 2;
      if (block == 0 && run.first == 0) {
        Kind::template Write<true>(sums[block], 0, run.length, out);
      } else {
        Kind::template Write<false>(sums[block], k, run.length, out);
      }
    });
  }
}

template <class V, size_t kMostBlocks, class T = typename V::Scalar>
DirectSumsKernel<T> SumsOfBlocks(qft_kind kind, size_t blocks) {
  if constexpr (kMostBlocks > 1) {
    if (blocks < kMostBlocks) return SumsOfBlocks<V, kMostBlocks - 1>(kind, blocks);
  }
  if (kind == QFT_R2C) return &SumDirectly<V, RealToComplex<V>, kMostBlocks>;
  if (kind == QFT_C2R) return &SumDirectly<V, ComplexToReal<V>, kMostBlocks>;
  return &SumDirectly<V, ComplexToComplex<V>, kMostBlocks>;
}

template <class T, size_t kColumns>
void JoinColumns(const ColumnJoin<T>& join, const T* spectra, T* out) {
  using V = Complexes<T>;
  constexpr size_t kBins = V::kLanes / 2;
  const V signs = DirectionSigns(join.sign);
  Stride columns = Stride::Of<T>(static_cast<ptrdiff_t>(2 * join.bins));
  Stride rows = Stride::Of<T>(static_cast<ptrdiff_t>(2 * join.rows));
  const T* twiddles = join.twiddles;
  const size_t last = join.bins - kBins;
  for (size_t k = 0;; k = std::min(k + kBins, last), twiddles += (kColumns - 1) * V::kLanes) {
    V x[kColumns];
    const T* const twin = Opaque(twiddles);
    columns.Walk(Known<kColumns>(), spectra + 2 * k, [&](size_t i, const T* at) QFT_LAMBDA {
      x[i] = V::LoadOnce(at);
      if (i > 0) x[i] = Times(x[i], Twiddle<T>::Load(twiddles, twin, (i - 1) * V::kLanes));
    });
    ComplexCodelet(x, signs);
    if (join.is_real) {
      T* const falling = out + 2 * (join.rows + 1 - k - kBins);
      rows.Walk(Known<kColumns / 2>(), falling, [&](size_t j, T* to) QFT_LAMBDA {
        Reverse<2>(x[kColumns - 1 - j] * SetComplex<T>(1, -1)).Store(to);
      });
      StoreAll(Known<(kColumns + 1) / 2>(), rows, out + 2 * k, x);
    } else {
      StoreAll(Known<kColumns>(), rows, out + 2 * k, x);
    }
    if (k == last) return;
  }
}

#endif

template <class T>
DirectSumsKernel<T> ChooseDirectSums([[maybe_unused]] qft_kind kind,
                                     [[maybe_unused]] size_t block_bins,
                                     [[maybe_unused]] size_t blocks) {
#if HWY_TARGET == HWY_SCALAR
  return nullptr;
#else
  if constexpr (Reals<T>::kLanes > 4) {
    if (block_bins == 2) return SumsOfBlocks<Reals<T, 4>, 2>(kind, blocks);
  }
  return SumsOfBlocks<Reals<T>, kMostBlocksOfSums>(kind, blocks);
#endif
}

template <class T>
ColumnJoinKernel<T> ChooseColumnJoin([[maybe_unused]] size_t columns) {
  ColumnJoinKernel<T> kernel = nullptr;
#if HWY_TARGET != HWY_SCALAR
  WithListedLength<kJoinedColumns>(columns, [&]<size_t kColumns>(Known<kColumns>)
                                                QFT_LAMBDA { kernel = &JoinColumns<T, kColumns>; });
#endif
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(DirectSumsKernel, ChooseDirectSums,
           (Target target, qft_kind kind, size_t block_bins, size_t blocks), kind, block_bins,
           blocks)
QFT_EXPORT(ColumnJoinKernel, ChooseColumnJoin, (Target target, size_t columns), columns)
