// A complex row as a batch of real columns. Each part of each of its columns takes a lane, where it
// lies already, so real passes run down the columns with no shuffle at all. One unfolding step then
// joins the parts, twiddles, transposes and transforms along the rows, straight to the bins.

#include "kernels/fft/complex_unfold.h"
#include "transforms/fourier/fused_ends.h"
#include "transforms/fourier/real_lane_fft.h"
#include "transforms/fourier/unfolding.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// As kUnfoldLatencyCost, for the two chains of a complex block, which partly overlap.
constexpr double kLatencyCost = 1.5 * kUnfoldLatencyCost;

// The cost of the unfolding step: a twiddle, a join, a transpose and a codelet for each vector.
double ComplexUnfoldCost(const Problem& problem, size_t columns) {
  const size_t lanes = ComplexLanes(problem);
  const size_t blocks = DivideUp(HalfOfRows(problem.n / columns), lanes);
  const double reading = kSplitTwiddleCost + 0.5 + TransposeCost(lanes);
  // It writes a row of bins for each column, while it reads the strips.
  const double crowding =
      CrowdingCost(columns + DivideUp(columns, lanes), problem.SignalBytes() / columns);
  const double writing = CodeletCost(columns, problem.target) + kTripCost +
                         SpillCost(2 * columns, problem.target) + crowding;
  const double block = reading * static_cast<double>(RoundUp(columns, lanes)) +
                       writing * static_cast<double>(columns);
  // A last block that overlaps the one before has to wait for it, and then starts afresh.
  const bool steps_back = HalfOfRows(problem.n / columns) % lanes != 0;
  return static_cast<double>(2 * blocks) * block + (steps_back ? 3 : 1) * kLatencyCost;
}

std::optional<Recipe> ProposeComplexInStrips(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  if (!CanCutVectors(problem)) return best;
  const size_t lanes = ComplexLanes(problem);
  // A strip that is as wide as a cache line straddles two in each row of the caller's.
  const double straddles = FillsCacheLine(problem.target) ? kTripCost : 0;
  for (const size_t columns : ComplexUnfoldColumns(problem)) {
    const size_t rows = problem.n / columns;
    const Factoring passes = FactorReal(rows, problem.target, problem.scalar_bytes,
                                        2 * columns * problem.scalar_bytes, kLargestDirectPrime);
    if (passes.radices.empty() ||
        (problem.source.scalars != 0 &&
         (columns % lanes != 0 || !std::has_single_bit(passes.radices.front()))))
      continue;
    const auto kernels = static_cast<double>(passes.radices.size() + 1);
    const double halves = columns < lanes ? kTripCost : 0;
    const double cost =
        (passes.cost + halves + straddles) * static_cast<double>(rows * DivideUp(columns, lanes)) +
        ComplexUnfoldCost(problem, columns) + kernels * kRowCost +
        CallsCost(problem, RowGroup(problem), kernels);
    KeepCheaper(best, Recipe{.strategy = &kComplexInStrips,
                             .problem = problem,
                             .cost = cost,
                             .group = RowGroup(problem),
                             .column_radices = passes.radices,
                             .row_radices = {columns}});
  }
  return best;
}

template <class T>
class ComplexInStrips final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>(rows_ * RoundUp(2 * columns_, RealLanes(problem)) * recipe.group);
  }

  // Its first step waits for its loads, and prefetches would stand in their way.
  Warming RepaidWarming() const override { return Warming::kNothing; }

 private:
  void Run(const Batch<T>& batch, T* strips) const noexcept override {
    fft_.Forward({.data = batch.in.even,
                  .stride = static_cast<ptrdiff_t>(2 * columns_),
                  .distance = batch.in.distance,
                  .columns = 2 * columns_,
                  .count = batch.count,
                  .ahead = batch.ahead,
                  .team = batch.team},
                 window_.empty() ? nullptr : window_.data(), strips);
    // Each of the two steps prefetches half of the next group.
    batch.team.Run(unfolding_, unfold_,
                   {.strips = strips,
                    .out = batch.out.even,
                    .distance = batch.out.distance,
                    .count = batch.count,
                    .rows = rows_,
                    .twiddles = twiddles_.data(),
                    .sign = sign_,
                    .ahead = batch.ahead.After(batch.count * problem.n * sizeof(T))});
  }

  size_t columns_ = recipe.row_radices.front(), rows_ = problem.n / columns_;
  Team::Step unfolding_ = {
      .items = HalfOfRows(rows_), .scalars = 2 * problem.n, .grain = ComplexLanes(problem)};
  T sign_ = static_cast<T>(problem.Sign());
  Table<T> window_ = ColumnWindow<T>(problem, 2 * columns_, recipe.column_radices.front());
  RealLaneFft<T> fft_{problem.target, recipe.column_radices,
                      problem.source.scalars != 0 ? Samples::kPadded : Samples::kRead,
                      columns_ < ComplexLanes(problem), problem.source.scalars};
  Table<T> twiddles_ = ComplexUnfoldTwiddles<T>(problem, columns_);
  ComplexUnfoldKernel<T> unfold_ = ChooseComplexUnfold<T>(problem.target, columns_);
};

}  // namespace

constinit const Strategy kComplexInStrips =
    StrategyOf<ComplexInStrips>("in strips", kWindow | kZeros, ProposeComplexInStrips);

}  // namespace qft::internal
