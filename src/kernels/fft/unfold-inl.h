// What the unfolding step shares with its transpose.

#if defined(QFT_KERNELS_UNFOLD_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_UNFOLD_INL_H_
#undef QFT_KERNELS_UNFOLD_INL_H_
#else
#define QFT_KERNELS_UNFOLD_INL_H_
#endif

#include <algorithm>

#include "algorithms/halfcomplex-inl.h"
#include "kernels/fft/bins-inl.h"
#include "kernels/fft/unfold.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

template <class T, size_t kColumns>
struct UnfoldShape {
  using V = Reals<T>;
  static constexpr ColumnLanes kLanes{kColumns, V::kLanes};
  static constexpr size_t kCell = kLanes.cell;
  static constexpr size_t kBins = V::kLanes / 2;
  // Along the row, these many bins lie above a multiple of the rows, and these many below one.
  static constexpr Known<(kColumns + 1) / 2> kAbove = {};
  static constexpr Known<kColumns / 2> kBelow = {};

  // Where input i of the direct sums lies.
  static constexpr size_t PartOfEdge(size_t i) { return i == 0 ? 0 : i + kColumns % 2; }

  // out = in x weights, for one cell.
  template <bool kForward>
  static HWY_INLINE void DirectSums(const T* in, const T* weights, T* out) {
    constexpr size_t kWidth = kCell / V::kLanes;
    constexpr size_t kChains = std::max<size_t>(4 / kWidth, 1);  // to hide the latency
    V sums[kChains][kWidth];
    For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA {
      const V value = V::Set(in[kForward ? kLanes.LaneOf(i) : PartOfEdge(i)]);
      For(Known<kWidth>(), [&](size_t v) QFT_LAMBDA {
        const V weight = V::LoadAligned(weights + (i * kWidth + v) * V::kLanes);
        V& sum = sums[i % kChains][v];
        sum = i < kChains ? value * weight : MulAdd(value, weight, sum);
      });
    });
    For(Known<kWidth>(), [&](size_t v) QFT_LAMBDA {
      For(Known<kChains - 1>(), [&](size_t i) QFT_LAMBDA {
        const size_t chain = kChains - 1 - i;
        sums[(chain - 1) / 2][v] = sums[(chain - 1) / 2][v] + sums[chain][v];
      });
      sums[0][v].Store(out + v * V::kLanes);
    });
  }

  // Calls body(re, im, up, down, at) for each k in one square of x, with the offsets of its two
  // cells from those of the first k, and of its twiddles.
  template <class Body>
  static HWY_INLINE void ForEachBin(V* x, size_t square, const Body& body) {
    For(Known<kBins>(), [&](size_t i) QFT_LAMBDA {
      const auto column = static_cast<ptrdiff_t>(square * V::kLanes);
      const auto row = static_cast<ptrdiff_t>(i * kCell);
      const size_t at = square * V::kLanes + 2 * i;
      body(x[at], x[at + 1], column + row, column - row, at * V::kLanes);
    });
  }

  // Calls body(first k) for each block.
  template <class Body>
  static HWY_INLINE void ForEachBlock(size_t rows, const Body& body) {
    const size_t last = LastBlockOfBins(V::kLanes, rows);
    for (size_t k = 1;; k = std::min(k + kBins, last)) {
      body(k);
      if (k == last) return;
    }
  }

  // With odd columns and even rows, the highest bin of the last block is Nyquist, which is real.
  static HWY_INLINE V WithRealNyquist(V highest, size_t rows, size_t k) {
    return FirstLanes(highest, V::kLanes - (2 * (k + kBins - 1) == rows ? 1 : 0));
  }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
