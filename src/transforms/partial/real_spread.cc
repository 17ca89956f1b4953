// A real row that is mostly zeros. Folded as in fourier/real_folded.cc, it has samples in only its
// first few rows. Direct sums over those replace all the real passes, and the unfolding step does
// them itself as it reads.

#include "transforms/fourier/unfolding.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// The recipe reads whole pairs of rows.
std::optional<Recipe> ProposeRealSpread(const Problem& problem, const Planner& /*planner*/) {
  std::vector<size_t> choices = UnfoldColumns(problem);
  std::erase_if(choices, [&](size_t columns) {
    return !std::has_single_bit(columns) || problem.n % (columns * RealLanes(problem)) != 0 ||
           2 * columns > LongestCodelet(problem.target);
  });
  if (problem.source.scalars == 0 || choices.empty()) return std::nullopt;
  const size_t columns = choices.back();
  const size_t pairs = DivideUp(problem.InputScalars(), 2 * columns);
  if (2 * pairs > kMostFilledRows) return std::nullopt;
  Problem whole_rows = problem;
  whole_rows.source.scalars = 2 * pairs * columns;
  // Each pair of rows takes a multiply-add, and a load that does not always hide.
  const double sums = (1.5 * static_cast<double>(pairs) + kTwiddleCost) * Vectors(problem);
  const double cost = kPruningFactor * (sums + UnfoldCost(problem, columns)) + 3 * kRowCost;
  return Recipe{.strategy = &kRealSpread,
                .problem = whole_rows,
                .cost = cost,
                .group = RowGroup(problem),
                .row_radices = {columns}};
}

template <class T>
class RealSpread final : public Transform<T>, FromRecipe {
 public:
  explicit RealSpread(const Recipe& from) : FromRecipe(from) {
    const size_t lanes = ComplexLanes(problem.target, sizeof(T));
    const UnitRoots roots(problem.n);
    const size_t middle = (filled_ - 1) * columns_ / 2;
    twiddles_.reserve(rows_ * (filled_ / 2 + columns_));
    for (size_t first = 1; first <= rows_ / 2; first += lanes) {
      const auto append = [&](size_t sample, int sign, long double gain) {
        for (size_t k = first; k < first + lanes; ++k)
          AppendComplex(twiddles_, roots(k * sample), sign, gain);
      };
      for (size_t row = 0; row < filled_ / 2; ++row) append(middle - row * columns_, 1, 1);
      for (size_t column = 0; column < columns_; ++column)
        append(middle + column, -1, problem.scale);
    }
  }

  size_t WorkspaceScalars() const override { return 0; }

 private:
  void Run(const Batch<T>& batch, T* /*workspace*/) const noexcept override {
    // The kernel prefetches half a signal's length from each of two streams. The input is short, so
    // both streams go to the output.
    const Ahead halves = {batch.ahead.out,
                          batch.ahead.After(batch.count * problem.n * sizeof(T) / 2).out};
    unfold_({.in = batch.in.even,
             .out = batch.out.even,
             .distance = batch.out.distance,
             .count = batch.count,
             .rows = rows_,
             .twiddles = twiddles_.data(),
             .sums = sums_.data(),
             .ahead = halves,
             .places = &places_,
             .filled = filled_,
             .short_distance = batch.in.distance});
  }

  size_t columns_ = recipe.row_radices.front();
  size_t rows_ = problem.n / columns_, filled_ = problem.InputScalars() / columns_;
  Table<T> twiddles_, sums_ = UnfoldSums<T>(problem, columns_);
  BinPlaces places_;
  UnfoldKernel<T> unfold_ =
      ChooseUnfold<T>(problem.target, columns_, Writing::kBins, /*short_input=*/true);
};

}  // namespace

constinit const Strategy kRealSpread =
    StrategyOf<RealSpread>("pruned to direct sums down the columns", kZeros, ProposeRealSpread);

}  // namespace qft::internal
