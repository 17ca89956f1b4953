// The lengths, the twiddles and the order of work of the unordered FFT.

#include "transforms/fourier/unordered_fft.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <type_traits>

#include "base/parts.h"
#include "planner/costs.h"

namespace qft::internal {

namespace {

// Small blocks take their levels together, as long as they fit the first-level cache with their
// twiddles and their part of a spectrum.
constexpr size_t kBytesAtOnce = kL1Bytes / 2;

// The r of each block, level by level: see kernels/fft/unordered.h. A plan for a single convolution
// must be cheap to make, so each r is one product. Those are taken with more digits than T has.
template <class T>
class BlockRoots {
 public:
  using Number = std::conditional_t<std::is_same_v<T, float>, double, Extended>;
  using Root = Point<Number>;

  // Goes on to the next level, and returns the r of each of its blocks.
  //
  // If the level leaves S blocks in all, its first block has r^S = i. A block's number has a digit
  // for each earlier level, which says which of that level's children it descends from. Adding 1 to
  // a digit turns r back by 1 / s of a turn, where s is the product of the radices from that level
  // to this one. So the list grows a digit at a time, from the lowest.
  std::vector<Root> Next(size_t radix) {
    radices_.push_back(radix);
    size_t children = 1;
    for (const size_t each : radices_) children *= each;
    std::vector<Root> roots(children / radix);
    roots[0] = PartOfTurn(4 * children);
    size_t known = 1;
    size_t steps = radix;
    for (size_t level = radices_.size() - 1; level-- > 0;) {
      steps *= radices_[level];
      const Root step = PartOfTurn(steps);
      const Root step_back{step.cos, Number{0} - step.sin};
      for (size_t i = known; i < known * radices_[level]; ++i)
        roots[i] = roots[i - known] * step_back;
      known *= radices_[level];
    }
    return roots;
  }

 private:
  // `parts` is 4 or more.
  static Root PartOfTurn(size_t parts) {
    const Root half = FirstOctant<Number>(4, parts);
    return half * half;
  }

  std::vector<size_t> radices_;
};

// Writes r^1 to r^(radix - 1), with their parts `spacing` scalars apart.
template <class Number, class T>
void WritePowers(const Point<Number>& root, size_t radix, size_t spacing, T* out) {
  Point<Number> power = root;
  for (size_t j = 1; j < radix; ++j, out += 2 * spacing) {
    out[0] = static_cast<T>(static_cast<double>(power.cos));
    out[spacing] = static_cast<T>(static_cast<double>(power.sin));
    power = power * root;
  }
}

template <class T>
Table<T> SharedTwiddles(BlockRoots<T>& roots, size_t radix) {
  const auto of_blocks = roots.Next(radix);
  Table<T> table(of_blocks.size() * 2 * (radix - 1));
  for (size_t block = 0; block < of_blocks.size(); ++block)
    WritePowers(of_blocks[block], radix, 1, &table[block * 2 * (radix - 1)]);
  return table;
}

// Follows the blocks of a leaf through the transposes of its levels within the vectors.
class LaneBlocks {
 public:
  LaneBlocks(size_t vectors, size_t lanes) : lanes_(lanes), block_lanes_(lanes) {
    for (size_t vector = 0; vector < vectors; ++vector)
      blocks_.insert(blocks_.end(), lanes, vector);
  }

  size_t BlockLanes() const { return block_lanes_; }
  size_t Count() const { return blocks_.size() / block_lanes_; }

  // Runs a level, and returns the block that it splits in each lane of each group of vectors.
  std::vector<size_t> Split(size_t radix) {
    const size_t leg = block_lanes_ / radix;
    std::vector<size_t> parents(blocks_.size() / radix);
    // The transpose gives the j-th leg's lanes of each square to the block from the group's j-th
    // vector.
    for (size_t i = 0; i < parents.size(); ++i) {
      const size_t group = i / lanes_;
      const size_t lane = i % lanes_;
      const size_t vector = group * radix + lane % block_lanes_ / leg;
      parents[i] = blocks_[vector * lanes_ + lane];
    }
    // The codelet then leaves each block's k-th child in the group's k-th vector.
    for (size_t i = 0; i < blocks_.size(); ++i) {
      const size_t vector = i / lanes_;
      blocks_[i] = parents[vector / radix * lanes_ + i % lanes_] * radix + vector % radix;
    }
    block_lanes_ = leg;
    return parents;
  }

 private:
  size_t lanes_, block_lanes_;
  std::vector<size_t> blocks_;  // [vector][lane], counted within the leaf
};

template <class T>
Table<T> LaneTwiddles(BlockRoots<T>& roots, size_t leaves, size_t leaf_vectors, size_t lanes) {
  const size_t leaf_scalars = LaneTwiddleScalars(leaf_vectors, lanes, sizeof(T));
  Table<T> table(leaves * leaf_scalars);
  T* vectors = table.data();  // those of the first leaf
  for (LaneBlocks blocks(leaf_vectors, lanes); blocks.BlockLanes() > 1;) {
    const size_t radix = RadixWithinVector(blocks.BlockLanes(), sizeof(T));
    const size_t blocks_in_leaf = blocks.Count();
    const auto of_blocks = roots.Next(radix);
    const std::vector<size_t> parents = blocks.Split(radix);
    for (size_t first = 0; first < parents.size(); first += lanes) {
      for (size_t leaf = 0; leaf < leaves; ++leaf) {
        for (size_t lane = 0; lane < lanes; ++lane) {
          WritePowers(of_blocks[leaf * blocks_in_leaf + parents[first + lane]], radix, lanes,
                      vectors + leaf * leaf_scalars + lane);
        }
      }
      vectors += 2 * (radix - 1) * lanes;
    }
  }
  return table;
}

}  // namespace

size_t UnorderedLengths::AtLeast(size_t n) const {
  if (n <= Shortest()) return Shortest();
  const auto power_of_two_times = [&](size_t odd) {
    return odd * std::max(std::bit_ceil(DivideUp(n, odd)), WholeLeaf());
  };
  return std::min({power_of_two_times(1), power_of_two_times(3), power_of_two_times(5)});
}

std::vector<size_t> UnorderedLengths::Radices(size_t n) const {
  const size_t leaves = DivideUp(n, WholeLeaf());
  auto twos = static_cast<size_t>(std::countr_zero(leaves));
  std::vector<size_t> radices;
  if (const size_t odd = leaves >> twos; odd > 1) radices.push_back(odd);
  if (twos == 1) radices.push_back(2);
  for (; twos > 1 && twos % 3 != 0; twos -= 2) radices.push_back(4);
  radices.insert(radices.end(), twos / 3, 8);
  return radices;
}

double UnorderedLengths::Cost(size_t n) const {
  // For a vector of real parts and one of imaginary parts:
  constexpr double kHalvingCost = 3;    // the twiddles and the butterflies that halve a block
  constexpr double kPassCost = 4;       // its loads and stores
  constexpr double kShuffleCost = 2.5;  // for each halving within a vector
  constexpr double kBeyondL1Cost = 1.5;
  constexpr double kBeyondL2Cost = 8;
  const size_t leaves = DivideUp(n, WholeLeaf());
  const size_t passes = (std::has_single_bit(leaves) ? 0 : 1) +
                        DivideUp(static_cast<size_t>(std::countr_zero(leaves)), 3);
  double cost = kHalvingCost * std::log2(static_cast<double>(n)) +
                kPassCost * static_cast<double>(passes) + kShuffleCost * std::countr_zero(lanes_);
  // The values, the spectrum and the twiddles all pass through the cache.
  const double bytes = 7 * static_cast<double>(n) * static_cast<double>(scalar_bytes_);
  if (bytes > kL1Bytes) cost += kBeyondL1Cost;
  if (bytes > kL2WorkingBytes) cost += kBeyondL2Cost;
  return cost * static_cast<double>(DivideUp(n, lanes_));
}

Target TargetForUnorderedFft(size_t n, Target widest, size_t scalar_bytes) {
  for (const Target target : {widest, Target::kAvx2}) {
    const bool fits = UnorderedLengths(target, scalar_bytes).Shortest() <= n;
    if (fits && IsAvailable(target)) return target;
  }
  return Target::kScalar;
}

template <class T>
UnorderedFft<T>::UnorderedFft(size_t n, Target target) : n_(n) {
  const UnorderedLengths lengths(target, sizeof(T));
  const size_t lanes = RealLanes(target, sizeof(T));
  BlockRoots<T> roots;
  size_t block = n;
  for (const size_t radix : lengths.Radices(n)) {
    block /= radix;
    passes_.push_back({.radix = radix,
                       .leg = block,
                       .kernels = ChooseUnorderedPass<T>(target, radix),
                       .twiddles = SharedTwiddles(roots, radix)});
  }
  leaf_values_ = block;
  leaf_vectors_ = block / lanes;
  leaf_kernels_ = ChooseLeafKernels<T>(target, leaf_vectors_);
  leaf_twiddles_ = SharedTwiddles(roots, leaf_vectors_);
  lane_twiddles_ = LaneTwiddles(roots, n / leaf_values_, leaf_vectors_, lanes);
  lane_twiddles_per_leaf_ = LaneTwiddleScalars(leaf_vectors_, lanes, sizeof(T));
}

template <class T>
void UnorderedFft<T>::Analyse(Planes<const T> in, Planes<T> work, T* spectrum) const noexcept {
  Descend({.out = work, .new_spectrum = spectrum}, in, 0, 0, 1);
}

template <class T>
void UnorderedFft<T>::AnalyseFilter(Planes<T> taps, T* spectrum) const noexcept {
  const T gain = 1 / static_cast<T>(n_);
  Descend({.out = taps, .new_spectrum = spectrum, .gain = gain}, taps.Const(), 0, 0, 1);
}

template <class T>
void UnorderedFft<T>::Synthesise(const T* spectrum, Planes<T> out) const noexcept {
  Descend({.out = out, .spectrum = spectrum}, {}, 0, 0, 1);
}

template <class T>
void UnorderedFft<T>::Filter(Planes<const T> in, const T* spectrum, Planes<T> out,
                             const Ahead& ahead) const noexcept {
  Descend({.out = out, .spectrum = spectrum, .ahead = ahead}, in, 0, 0, 1);
}

// Takes some neighbouring blocks of one level down to their bins, back up, or both. A synthesis
// has no `in`, and so starts at the bins.
template <class T>
void UnorderedFft<T>::Descend(const Job& job, Planes<const T> in, size_t level, size_t first_block,
                              size_t blocks) const noexcept {
  if (level == passes_.size()) return RunLeaves(job, in, first_block, blocks);
  const Pass& pass = passes_[level];
  const size_t first_value = first_block * pass.radix * pass.leg;
  const Planes<T> values = job.out.After(first_value);
  UnorderedPassArgs<T> args{.in = values.Const(),
                            .out = values,
                            .blocks = blocks,
                            .leg = pass.leg,
                            .twiddles = &pass.twiddles[first_block * 2 * (pass.radix - 1)]};
  if (in.re != nullptr) {
    args.in = in.After(first_value);
    pass.kernels.split(args);
    in = job.out.Const();
  }
  const size_t children = blocks * pass.radix;
  const size_t at_once = std::max<size_t>(kBytesAtOnce / (2 * sizeof(T)) / pass.leg, 1);
  for (size_t child = 0; child < children; child += at_once) {
    Descend(job, in, level + 1, first_block * pass.radix + child,
            std::min(at_once, children - child));
  }
  if (job.spectrum != nullptr) {
    args.in = values.Const();
    pass.kernels.join(args);
  }
}

template <class T>
void UnorderedFft<T>::RunLeaves(const Job& job, Planes<const T> in, size_t first_leaf,
                                size_t leaves) const noexcept {
  const size_t first_value = first_leaf * leaf_values_;
  const LeafArgs<T> args{
      .in = in.re != nullptr ? in.After(first_value) : in,
      .out = job.out.After(first_value),
      .leaves = leaves,
      .twiddles = &leaf_twiddles_[first_leaf * 2 * (leaf_vectors_ - 1)],
      .lane_twiddles = lane_twiddles_.data() + first_leaf * lane_twiddles_per_leaf_};
  if (job.spectrum == nullptr) {
    leaf_kernels_.analyse(args, job.gain, job.new_spectrum + 2 * first_value);
  } else if (in.re == nullptr) {
    leaf_kernels_.synthesise(args, job.spectrum + 2 * first_value);
  } else {
    leaf_kernels_.filter(args, job.spectrum + 2 * first_value,
                         job.ahead.After(2 * first_value * sizeof(T)));
  }
}

template class UnorderedFft<float>;
#if QFT_DOUBLE
template class UnorderedFft<double>;
#endif

}  // namespace qft::internal
