// The kernels that pruned.h describes, for every target. FewBins works through the columns in
// blocks: it transforms a block's columns, and then adds that block's share to each wanted bin.
// Spread multiplies each sample by its twiddles, and runs the first pass on the products at once.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/fft/codelet-inl.h"
#include "kernels/fft/pruned.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// A vector of real columns. Complexes has at least two lanes on every target, which keeps the even
// and the odd columns apart.
template <class T>
using ColumnVector = Complexes<T>;

// The real QFTs of one vector of columns, as rows[k][0] + i rows[k][1].
template <size_t kRadix, class T, class V = ColumnVector<T>>
HWY_INLINE void TransformColumns(const T* in, Stride& rows_in, V* rows) {
  V x[kRadix];
  V re[kRadix / 2 + 1];
  V im[kRadix / 2 + 1];
  LoadAll(Known<kRadix>(), rows_in, in, x);
  im[0] = V::Set(0);
  im[kRadix / 2] = V::Set(0);
  if constexpr (kRadix == 1) {
    re[0] = x[0];
  } else {
    RealDft(Known<kRadix>(), Strided<V>{x}, Strided<V>{re}, Strided<V>{im + 1},
            QftSums<kCodeletVariant, InRegisters<T>>());
  }
  For(Known<kRadix / 2 + 1>(), [&](size_t k) QFT_LAMBDA {
    rows[2 * k * kVectorsPerBlock] = re[k];
    rows[2 * k * kVectorsPerBlock + 1] = im[k];
  });
}

// Adds up the pairs of lanes in each of kCount vectors. The totals fill the first ones, in order.
template <size_t kCount, size_t kPairs, class V>
HWY_INLINE void SumPairs([[maybe_unused]] V* v) {
  if constexpr (kPairs > 1) {
    For(Known<kCount / 2>(), [&](size_t i) QFT_LAMBDA {
      v[i] = Permute<Unzip<0>, 2>(v[2 * i], v[2 * i + 1]) +
             Permute<Unzip<1>, 2>(v[2 * i], v[2 * i + 1]);
    });
    SumPairs<kCount / 2, kPairs / 2>(v);
  }
}

// Adds one block's sums for kBinsPerSum bins to the totals. `errors` carries the rounding error of
// each addition to the next, as in Kahan's summation.
template <class T, class V = ColumnVector<T>>
HWY_INLINE void SumBlock(const V* rows, const uint8_t* row_of_bin, size_t vectors,
                         const T* twiddles, bool first, V* totals, V* errors) {
  V sums[2 * kBinsPerSum];
  For(Known<2 * kBinsPerSum>(), [&](size_t i) QFT_LAMBDA { sums[i] = V::Set(0); });
  for (size_t v = 0; v < vectors; ++v) {
    For(Known<kBinsPerSum>(), [&](size_t b) QFT_LAMBDA {
      const V* const value = rows + 2 * (row_of_bin[b] * kVectorsPerBlock + v);
      const size_t twiddle = b * vectors + v;
      const V cos = V::Load(twiddles + 2 * twiddle * V::kLanes);
      const V sin = V::Load(twiddles + (2 * twiddle + 1) * V::kLanes);
      sums[2 * b] = NegMulAdd(value[1], sin, MulAdd(value[0], cos, sums[2 * b]));
      sums[2 * b + 1] = MulAdd(value[1], cos, MulAdd(value[0], sin, sums[2 * b + 1]));
    });
  }
  SumPairs<2 * kBinsPerSum, V::kLanes / 2>(sums);
  For(Known<4 * kBinsPerSum / V::kLanes>(), [&](size_t i) QFT_LAMBDA {
    const V before = first ? V::Set(0) : totals[i];
    const V term = first ? sums[i] : sums[i] - errors[i];
    totals[i] = before + term;
    errors[i] = (totals[i] - before) - term;
  });
}

template <class T, size_t kRadix>
void FewBins(const FewBinsArgs<T>& args) {
  using V = ColumnVector<T>;
  const auto [in, columns, bins, row_of_bin, table, scratch] = args;
  V* const totals = reinterpret_cast<V*>(scratch);
  V* const errors = totals + 4 * bins / V::kLanes;
  V* const rows = errors + 4 * bins / V::kLanes;
  Stride rows_in = Stride::Of<T>(static_cast<ptrdiff_t>(columns));
  const T* twiddles = table;
  for (size_t start = 0; start < columns; start += kVectorsPerBlock * V::kLanes) {
    const size_t vectors =
        std::min(kVectorsPerBlock, (columns - start + V::kLanes - 1) / V::kLanes);
    for (size_t v = 0; v < vectors; ++v)
      TransformColumns<kRadix>(in + std::min(start + v * V::kLanes, columns - V::kLanes), rows_in,
                               rows + 2 * v);
    for (size_t bin = 0; bin < bins; bin += kBinsPerSum) {
      SumBlock(rows, row_of_bin + bin, vectors, twiddles, start == 0, totals + 4 * bin / V::kLanes,
               errors + 4 * bin / V::kLanes);
      twiddles += 2 * kBinsPerSum * vectors * V::kLanes;
    }
  }
}

template <class T, size_t kRadix>
void Spread(const SpreadArgs<T>& args) {
  using V = Complexes<T>;
  const V signs = DirectionSigns(args.sign);
  const size_t leg = args.width * V::kLanes;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  T* out = args.out;
  for (size_t signal = 0; signal < args.count; ++signal) {
    const T* const in = args.in + static_cast<ptrdiff_t>(signal) * args.in_distance;
    const T* twiddles = args.twiddles;
    for (size_t cell = 0; cell < args.cells; cell += kRadix, out += (kRadix - 1) * leg) {
      for (size_t vector = 0; vector < args.width;
           ++vector, out += V::kLanes, twiddles += kRadix * V::kLanes) {
        V x[kRadix];
        const uint32_t* const samples = args.samples + cell;
        For(Known<kRadix>(), [&](size_t i) QFT_LAMBDA {
          x[i] = Times(V::Load(twiddles + i * V::kLanes),
                       Twiddle<T>::Broadcast(in + size_t{2} * samples[i]));
        });
        ComplexCodelet(x, signs);
        StoreAll(Known<kRadix>(), legs, out, x);
      }
    }
  }
}

template <class T>
FewBinsKernel<T> ChooseFewBins(size_t radix) {
  FewBinsKernel<T> kernel = nullptr;
  WithKnownLength<1, kLongestPrunedLayer>(
      radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA { kernel = &FewBins<T, kRadix>; });
  return kernel;
}

template <class T>
SpreadKernel<T> ChooseSpread(size_t radix) {
  SpreadKernel<T> kernel = nullptr;
  WithKnownLength<2, LongestCodelet(kTarget)>(
      radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA { kernel = &Spread<T, kRadix>; });
  return kernel;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(FewBinsKernel, ChooseFewBins, (Target target, size_t radix), radix)
QFT_EXPORT(SpreadKernel, ChooseSpread, (Target target, size_t radix), radix)
