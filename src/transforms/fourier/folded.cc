// A complex row as a batch of its own columns: one fold, then passes along the transposed tile.

#include <algorithm>
#include <cstdint>

#include "kernels/fft/fold.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeFolded(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  if (!IsComplex(problem.kind) || problem.SignalBytes() > kLongestFoldBytes || !IsSmooth(problem.n))
    return best;
  const size_t lanes = ComplexLanes(problem);
  for (size_t radix = std::max(kShortestFold, lanes);
       radix <= kLongestFold && problem.n % radix == 0; radix *= 2) {
    const size_t columns = problem.n / radix;
    if (columns < std::max<size_t>(lanes, 2)) break;
    const size_t cell_bytes = 2 * radix * problem.scalar_bytes;
    const Factoring passes = FactorComplex(columns, problem.target, cell_bytes);
    // Beyond the second-level cache, each cell that the fold stores is a miss of some four trips.
    const double misses = 2 * problem.SignalBytes() > kL2WorkingBytes
                              ? 4 * kTripCost * kAlignmentBytes / static_cast<double>(cell_bytes)
                              : 0;
    const double fold = CodeletCost(radix, problem.target) + kTwiddleCost + TransposeCost(lanes) +
                        kTripCost + misses;
    const auto kernels = static_cast<double>(passes.radices.size() + 1);
    const double cost = (passes.cost + LaneWaste(columns, lanes) * fold) * Vectors(problem) +
                        kernels * kRowCost + CallsCost(problem, RowGroup(problem), kernels);
    KeepCheaper(best,
                Recipe{&kFolded, problem, cost, RowGroup(problem), 1, {radix}, passes.radices});
  }
  return best;
}

std::string DescribeFolded(const Recipe& recipe) {
  return Text("folded, QFT codelets ", RadicesText(recipe.column_radices),
              " down the columns, then ", RadicesText(recipe.row_radices));
}

// See FoldArgs::twiddles.
template <class T>
Table<T> FoldTwiddles(const Problem& problem, size_t radix, size_t lanes) {
  const size_t columns = problem.n / radix;
  const UnitRoots roots(problem.n);
  Table<T> twiddles;
  twiddles.reserve(2 * (radix - 1) * RoundUp(columns, lanes));
  for (size_t start = 0; start < columns; start += lanes) {
    const size_t column = std::min(start, columns - lanes);
    for (size_t k = 1; k < radix; ++k) {
      for (size_t lane = 0; lane < lanes; ++lane) {
        AppendComplex(twiddles, roots(k * (column + lane)), problem.Sign(), problem.scale);
      }
    }
  }
  return twiddles;
}

template <class T>
class Folded final : public Transform<T> {
 public:
  explicit Folded(const Recipe& recipe)
      : Folded(recipe, recipe.problem, recipe.column_radices.front()) {}

  size_t WorkspaceScalars() const override { return AlignedCount<T>(scalars_ * group_); }

 private:
  Folded(const Recipe& recipe, const Problem& problem, size_t radix)
      : group_(recipe.group),
        scalars_(2 * problem.n),
        columns_(problem.n / radix),
        width_(radix / ComplexLanes(problem.target, sizeof(T))),
        sign_(static_cast<T>(problem.Sign())),
        scale_(static_cast<T>(problem.scale)),
        twiddles_(FoldTwiddles<T>(problem, radix, radix / width_)),
        fft_(problem.target, recipe.row_radices, problem.Sign()),
        window_(RoundedTable<T>(problem.source.window)),
        fold_(ChooseFold<T>(problem.target, radix, !window_.empty())) {
    for (size_t column = 0; column < columns_; ++column)
      places_.push_back(
          static_cast<uint32_t>(size_t{2} * fft_.Order()[column] * radix * sizeof(T)));
  }

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const auto packed = static_cast<ptrdiff_t>(scalars_);
    T* const tiles = CanWorkInOutput(batch, scalars_) ? batch.out.even : workspace;
    fold_({batch.in.even, batch.in.distance, tiles, packed, batch.count, columns_, places_.data(),
           twiddles_.data(), window_.data(), sign_, scale_, batch.ahead.in});
    fft_.Run(tiles, width_, batch.count, batch.out.even, batch.out.distance, batch.ahead.out);
  }

  size_t group_;
  size_t scalars_;
  size_t columns_;
  size_t width_;
  T sign_, scale_;
  Table<T> twiddles_;
  LaneFft<T> fft_;
  std::vector<uint32_t> places_;
  Table<T> window_;
  FoldKernel<T> fold_;
};

}  // namespace

constinit const Strategy kFolded = StrategyOf<Folded>(kWindow, ProposeFolded, DescribeFolded);

}  // namespace qft::internal
