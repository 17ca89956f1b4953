// A few bins of a row, for less than the whole transform would cost. The row is written as a
// matrix, short QFTs run down its columns, and each wanted bin is then one sum along a row. The
// more bins there are, the longer the QFTs that repay. kernels/fft/pruned.h has the details.

#include <algorithm>

#include "kernels/fft/pruned.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeFewBins(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  if (problem.sink.bins.count == 0) return best;
  const size_t lanes = 2 * ComplexLanes(problem);
  // Layers and sums have a fifth more error than passes, for which a short signal has no room.
  const size_t longest = problem.source.scalars != 0 || problem.n <= 64 ? 1 : kLongestPrunedLayer;
  const size_t bins = RoundUp(problem.sink.bins.count, kBinsPerSum);
  for (size_t radix = 1;
       radix <= longest && problem.n % radix == 0 && problem.InputScalars() / radix >= lanes;
       radix *= 2) {
    const size_t vectors = DivideUp(problem.InputScalars() / radix, lanes);
    const double layers =
        static_cast<double>(radix * vectors) * (CodeletCost(radix, problem.target) + kTripCost);
    // A bin takes four loads and four multiply-adds per vector, or twice that if its twiddles
    // outgrow the first-level cache; as much again to add up each block's lanes, and to store it.
    const size_t misses =
        2 * bins * vectors * lanes * problem.scalar_bytes > kL1Bytes ? vectors : 0;
    const size_t sums = 8 * bins * (vectors + misses + DivideUp(vectors, kVectorsPerBlock) + 1);
    const double cost = kPruningFactor * (layers + static_cast<double>(sums) + 2 * kCallCost);
    KeepCheaper(best, Recipe{.strategy = &kFewBins,
                             .problem = problem,
                             .cost = cost,
                             .group = 1,
                             .column_radices = {radix}});
  }
  return best;
}

template <class T>
class FewBins final : public Transform<T>, FromRecipe {
 public:
  explicit FewBins(const Recipe& from) : FromRecipe(from) {
    // Real columns give only the lower half of their bins. The others, and any backward bin, are
    // conjugates of the sums for the opposite frequency.
    std::vector<size_t> summed(RoundUp(problem.sink.bins.count, kBinsPerSum));
    for (size_t i = 0; i < problem.sink.bins.count; ++i) {
      const bool mirrored = problem.sink.bins[i] % radix_ > radix_ / 2;
      summed[i] = mirrored ? problem.n - problem.sink.bins[i] : problem.sink.bins[i];
      signs_.push_back(mirrored == (problem.Sign() < 0) ? T{-1} : T{1});
    }
    for (const size_t bin : summed) rows_.push_back(static_cast<uint8_t>(bin % radix_));
    const UnitRoots roots(problem.n);
    twiddles_.reserve(2 * summed.size() * RoundUp(columns_, lanes_));
    for (size_t start = 0; start < columns_; start += kVectorsPerBlock * lanes_) {
      for (const size_t bin : summed) {
        for (size_t first = start; first < std::min(columns_, start + kVectorsPerBlock * lanes_);
             first += lanes_)
          AppendVectors(roots, bin, first, problem.scale);
      }
    }
  }

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>(FewBinsScratch(rows_.size()) * lanes_);
  }

 private:
  // Appends a bin's twiddles for the vector of columns from `first` on. The last vector overlaps
  // the one before, and the columns that it repeats get the factor 0.
  void AppendVectors(const UnitRoots& roots, size_t bin, size_t first, long double scale) {
    const size_t at = twiddles_.size();
    twiddles_.resize(at + 2 * lanes_);
    for (size_t lane = 0, column = std::min(first, columns_ - lanes_); lane < lanes_;
         ++lane, ++column) {
      if (column < first) continue;
      const CosSin root = roots(bin * (complex_ ? column / 2 : column));
      twiddles_[at + lane] = static_cast<T>(scale * root.cos);
      twiddles_[at + lanes_ + lane] = static_cast<T>(-scale * root.sin);
    }
  }

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    kernel_({.in = batch.in.even,
             .columns = columns_,
             .bins = rows_.size(),
             .rows = rows_.data(),
             .twiddles = twiddles_.data(),
             .scratch = workspace});
    T* out = batch.out.even;
    const T* sums = workspace;
    // A complex signal's even and odd columns are its real and imaginary parts.
    for (const T sign : signs_) {
      *out++ = complex_ ? sums[0] - sign * sums[3] : sums[0] + sums[1];
      *out++ = complex_ ? sign * sums[2] + sums[1] : sign * (sums[2] + sums[3]);
      sums += 4;
    }
  }

  bool complex_ = IsComplex(problem.kind);
  size_t radix_ = recipe.column_radices.front(), columns_ = problem.InputScalars() / radix_;
  size_t lanes_ = 2 * ComplexLanes(problem);
  std::vector<uint8_t> rows_;
  std::vector<T> signs_;
  Table<T> twiddles_;
  FewBinsKernel<T> kernel_ = ChooseFewBins<T>(problem.target, radix_);
};

}  // namespace

constinit const Strategy kFewBins =
    StrategyOf<FewBins>("pruned to direct sums of its bins", kZeros | kChosenBins, ProposeFewBins);

}  // namespace qft::internal
