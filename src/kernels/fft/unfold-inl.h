// What the unfolding step (unfold.cc) shares with its transpose (refold.cc): the sizes that follow
// from the number of columns, the direct sums for k = 0, and the loops over the other k. unfold.h
// explains the step.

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
  static constexpr size_t kWidth = kCell / V::kLanes;
  static constexpr size_t kBins = V::kLanes / 2;
  // Along the row, these many bins lie above a multiple of the rows, and these many below one.
  static constexpr Known<(kColumns + 1) / 2> kAbove = {};
  static constexpr Known<kColumns / 2> kBelow = {};

  // Where input i of the backward direct sums lies among the parts of the bins of k = 0. With odd
  // columns Nyquist is not among those bins, so the place after DC is skipped.
  static constexpr size_t PartOfEdge(size_t i) { return i == 0 ? 0 : i + kColumns % 2; }

  // Where a column lies in a cell, whose vectors are a `strip` apart.
  static HWY_INLINE size_t PlaceOfColumn(size_t column, size_t strip) {
    const size_t lane = kLanes.LaneOf(column);
    return lane / V::kLanes * strip + lane % V::kLanes;
  }

  // Multiplies kColumns inputs by a matrix of weights. Forwards the input is a cell of the strips,
  // and backwards the output is. The vectors of that cell lie a `strip` apart.
  template <bool kForward>
  static HWY_INLINE void DirectSums(const T* in, const T* weights, T* out, size_t strip) {
    constexpr size_t kChains = std::max<size_t>(4 / kWidth, 1);  // to hide the latency
    V sums[kChains][kWidth];
    For(Known<kColumns>(), [&](size_t i) QFT_LAMBDA {
      const V value = V::Set(in[kForward ? PlaceOfColumn(i, strip) : PartOfEdge(i)]);
      For(Known<kWidth>(), [&](size_t v) QFT_LAMBDA {
        const V weight = V::LoadAligned(weights + (i * kWidth + v) * V::kLanes);
        V& sum = sums[i % kChains][v];
        sum = i < kChains ? value * weight : MulAdd(value, weight, sum);
      });
    });
    // The chains are added up as a binary tree, each into its parent.
    For(Known<kWidth>(), [&](size_t v) QFT_LAMBDA {
      For(Known<kChains - 1>(), [&](size_t i) QFT_LAMBDA {
        const size_t chain = kChains - 1 - i;
        sums[(chain - 1) / 2][v] = sums[(chain - 1) / 2][v] + sums[chain][v];
      });
      sums[0][v].Store(out + v * (kForward ? V::kLanes : strip));
    });
  }

  // Calls body(re, im, their places in the strip, the offset of their twiddles) for each k in one
  // square of x. `early` and `late` are the places of the first k.
  template <class Cell, class Body>
  static HWY_INLINE void ForEachBin(V* x, size_t square, Cell* early, Cell* late,
                                    const Body& body) {
    For(Known<kBins>(), [&](size_t i) QFT_LAMBDA {
      const size_t at = square * V::kLanes + 2 * i;
      body(x[at], x[at + 1], early + i * V::kLanes, late - i * V::kLanes, at * V::kLanes);
    });
  }

  // Calls body(whether it is the signal's last block) for each block of k in the portion, and
  // move(a number of k) before and between them. On Intel's cores each scalar operation takes a
  // turn from the vectors, so the loop keeps nothing but a count: `left`, the distance to its last
  // block.
  template <class Body, class Move>
  static HWY_INLINE void ForEachBlock(size_t rows, Portion portion, const Body& body,
                                      const Move& move) {
    constexpr auto kStep = static_cast<ptrdiff_t>(kBins);
    auto left = static_cast<ptrdiff_t>(LastBlockOfBins(V::kLanes, rows)) - 1;
    if (HWY_UNLIKELY(!portion.IsLast())) left = static_cast<ptrdiff_t>(portion.end) - kStep;
    if (HWY_UNLIKELY(!portion.IsFirst())) {
      move(static_cast<ptrdiff_t>(portion.begin));
      left -= static_cast<ptrdiff_t>(portion.begin);
    }
    while (true) {
      body(left == 0 && portion.IsLast());
      left -= kStep;
      if (HWY_UNLIKELY(left < 0)) {
        if (left == -kStep) return;
        move(std::exchange(left, 0));  // The last block steps back, and overlaps the one before.
      }
      move(kStep);
    }
  }

  // With odd columns and even rows, the highest bin of the last block is Nyquist, which is real.
  static HWY_INLINE V WithRealNyquist(V highest, size_t rows, bool last) {
    return HWY_UNLIKELY(last && rows % 2 == 0) ? FirstLanes(highest, V::kLanes - 1) : highest;
  }
};

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
