// A frame's mean and its sum of squares, for a frame that is a row and for frames in lanes. Both
// add in one order, so a frame has the same mean wherever it is.
//
// That order is the one that suits a row. Samples a vector's length apart form a strand, which a
// row has in one lane. Within a block of the frame, each strand is summed, and the strands' sums
// are added pairwise. The samples that fill no vector come last.

#if defined(QFT_KERNELS_MEAN_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef QFT_KERNELS_MEAN_INL_H_
#undef QFT_KERNELS_MEAN_INL_H_
#else
#define QFT_KERNELS_MEAN_INL_H_
#endif

#include <algorithm>

#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {

// The squares of every fourth strand are enough to tell that a mean is small.
inline constexpr size_t kStrandsApart = 4;

// The sum of some values, of the squares of some of them, and for the energy of all their squares.
template <class V>
struct Sums {
  V values, some_squares, squares;
};

// A sum by Kahan's method, whose error does not grow with the number of terms.
template <class V>
struct CompensatedSum {
  V total, excess;

  HWY_INLINE void Add(V term) {
    const V corrected = term - excess;
    const V next = total + corrected;
    excess = (next - total) - corrected;
    total = next;
  }
};

// Adds up strand 0 and those a multiple of kApart from it. A row has its strands in the lanes of
// one vector, and gets the sum in every lane.
template <size_t kApart, size_t kStrands, class V, size_t kFrom = V::kLanes / 2>
HWY_INLINE V AddStrands(const V (&strands)[kStrands]) {
  if constexpr (kStrands > 1) {
    constexpr Known<std::max<size_t>(kStrands / kApart, 1)> kChosen;
    V chosen[kChosen];
    For(kChosen, [&](size_t i) QFT_LAMBDA { chosen[i] = strands[i * kApart]; });
    return PairwiseSum(kChosen, chosen);
  } else if constexpr (kFrom >= kApart) {
    const V sums[] = {strands[0] + Permute<LaneBits<kAllBits, kFrom>>(strands[0], strands[0])};
    return AddStrands<kApart, 1, V, kFrom / 2>(sums);
  } else {
    return kApart == 1 ? strands[0] : Permute<LaneBits<0, 0>>(strands[0], strands[0]);
  }
}

// Sums term(v) over a block in which each strand has `depth` samples. kStrands vectors follow each
// other for each step along the strands: one in a row, and one for each strand in lanes.
template <size_t kStrands, bool kEnergy, class T, class Term>
HWY_INLINE Sums<Reals<T>> SumBlock(const T* next, size_t depth, const Term& term) {
  using V = Reals<T>;
  V values[kStrands];
  V squares[kStrands];
  For(Known<kStrands>(), [&](size_t s) QFT_LAMBDA { values[s] = squares[s] = V::Set(0); });
  // A few samples at a time are added pairwise, which is exact if they are equal.
  const auto add = [&]<size_t kAtOnce>(Known<kAtOnce> at_once) QFT_LAMBDA {
    for (; depth >= kAtOnce; depth -= kAtOnce, next += kAtOnce * kStrands * V::kLanes) {
      For(Known<kStrands>(), [&](size_t s) QFT_LAMBDA {
        V x[kAtOnce];
        For(at_once, [&](size_t i) QFT_LAMBDA {
          x[i] = term(V::LoadOnce(next + (i * kStrands + s) * V::kLanes));
        });
        values[s] = values[s] + PairwiseSum(at_once, x);
        if (!kEnergy && s % kStrandsApart != 0) return;
        V sum = x[0] * x[0];
        For(Minus<1>(at_once), [&](size_t i) QFT_LAMBDA { sum = MulAdd(x[i + 1], x[i + 1], sum); });
        squares[s] = squares[s] + sum;
      });
    }
  };
  add(Known<8>());
  add(Known<1>());
  return {AddStrands<1>(values), AddStrands<kStrandsApart>(squares), AddStrands<1>(squares)};
}

// Sums term(sample) over a frame of n samples.
template <bool kInLanes, bool kEnergy, class T, class Term>
HWY_INLINE Sums<Reals<T>> SumFrame(const T* frame, size_t n, const Term& term) {
  using V = Reals<T>;
  constexpr size_t kStrands = kInLanes ? V::kLanes : 1;
  constexpr size_t kBlockDepth = 64;
  const size_t depth = n / V::kLanes;
  CompensatedSum<V> values{V::Set(0), V::Set(0)};
  CompensatedSum<V> squares{V::Set(0), V::Set(0)};
  V some_squares = V::Set(0);  // These only choose a way, and need no more care.
  for (size_t done = 0; done < depth; done += kBlockDepth) {
    const Sums<V> block = SumBlock<kStrands, kEnergy>(frame + done * kStrands * V::kLanes,
                                                      std::min(depth - done, kBlockDepth), term);
    values.Add(block.values);
    some_squares = some_squares + block.some_squares;
    squares.Add(block.squares);
  }
  for (size_t i = depth * V::kLanes; i < n; ++i) {
    const V x = term(kInLanes ? V::Load(frame + i * V::kLanes) : V::Set(frame[i]));
    values.total = values.total + x;
    some_squares = some_squares + x * x;
    squares.total = squares.total + x * x;
  }
  return {values.total, some_squares, squares.total};
}

// A mean in two parts, which are subtracted in turn. `sums` are those of the samples, or if the
// mean is large, of the samples less its rounded part.
template <class V>
struct Mean {
  V rounded, rest;
  Sums<V> sums;
  bool has_rest;  // in any lane
};

// An offset may dwarf the signal, and the rounding of its sum would then be an offset too. So
// unless the mean is sure to be under half the samples' root mean square, a second pass finds the
// mean of what the first has left. Without `is_wanted` the mean counts as 0, and only the sums are
// found.
template <bool kInLanes, bool kEnergy, class T>
HWY_INLINE Mean<Reals<T>> FindMean(const T* frame, size_t n, bool is_wanted = true) {
  using V = Reals<T>;
  const V zero = V::Set(0);
  const Sums<V> plain = SumFrame<kInLanes, kEnergy>(frame, n, [](V x) QFT_LAMBDA { return x; });
  if (!is_wanted) return {.rounded = zero, .rest = zero, .sums = plain, .has_rest = false};

  const V length = V::Set(static_cast<T>(static_cast<int>(n)));
  const V rounded{hn::Div(plain.values.vec, length.vec)};
  const auto is_small = hn::Lt((plain.values * rounded * T{4}).vec, plain.some_squares.vec);
  if (hn::AllTrue(typename V::Tag(), is_small))
    return {.rounded = rounded, .rest = zero, .sums = plain, .has_rest = false};

  const Sums<V> left =
      SumFrame<kInLanes, kEnergy>(frame, n, [&](V x) QFT_LAMBDA { return x - rounded; });
  const auto choose = [&](V if_small, V if_large) QFT_LAMBDA {
    return V{hn::IfThenElse(is_small, if_small.vec, if_large.vec)};
  };
  return {.rounded = rounded,
          .rest = choose(zero, V{hn::Div(left.values.vec, length.vec)}),
          .sums = {choose(plain.values, left.values), choose(plain.some_squares, left.some_squares),
                   choose(plain.squares, left.squares)},
          .has_rest = true};
}

}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
