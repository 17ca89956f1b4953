// An r2c of two interleaved channels, in the strips of a complex row. The real passes read the
// samples where they lie, and the last step writes the interleaved bins, so nothing is copied.

#include "kernels/fft/stereo_unfold.h"
#include "transforms/fourier/real_lane_fft.h"
#include "transforms/fourier/unfolding.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeStereo(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  if (problem.kind != QFT_R2C || !problem.is_stereo || !problem.HasChannels() ||
      2 * problem.SignalBytes() > kLongestFoldBytes)
    return best;
  const size_t lanes = ComplexLanes(problem);
  for (const size_t columns : kStereoColumns) {
    const size_t rows = problem.n / columns;
    if (!CanUnfoldStereo(problem.target, problem.scalar_bytes, columns) ||
        problem.n % columns != 0 || rows < 2 * lanes)
      continue;
    const Factoring passes = FactorReal(rows, problem.target, problem.scalar_bytes,
                                        2 * columns * problem.scalar_bytes, kLargestDirectPrime);
    if (passes.radices.empty()) continue;
    // Each vector of the last step is twiddled, transposed, transformed, joined and zipped.
    const double unfolding = kSplitTwiddleCost + TransposeCost(lanes) + RealCodeletCost(columns) +
                             2 + kTripCost + SpillCost(2 * columns, problem.target);
    const double per_vector = passes.cost + unfolding * LaneWaste(rows / 2, lanes);
    const auto kernels = static_cast<double>(passes.radices.size() + 1);
    KeepCheaper(best, Recipe{.strategy = &kStereo,
                             .problem = problem,
                             .cost = per_vector * Vectors(problem) + CallsCost(problem, 2, kernels),
                             .group = 2,
                             .column_radices = passes.radices,
                             .row_radices = {columns}});
  }
  return best;
}

template <class T>
class Stereo final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  // The strips, and room for a stereo signal or its bins.
  size_t WorkspaceScalars() const override {
    return strip_scalars_ + AlignedCount<T>(2 * problem.OutputScalars());
  }

 private:
  void Run(const Batch<T>& batch, T* strips) const noexcept override {
    if (batch.count == 2) return RunBoth(batch.in.even, batch.out.even, strips, batch.team);
    // The right channel's places need not exist, so the left one goes through a copy.
    T* const copy = strips + strip_scalars_;
    for (size_t i = 0; i < 2 * problem.n; i += 2) {
      copy[i] = batch.in.even[i];
      copy[i + 1] = 0;
    }
    RunBoth(copy, copy, strips, batch.team);
    for (size_t i = 0; i <= 2 * problem.n; i += 4) std::copy_n(copy + i, 2, batch.out.even + i);
  }

  void RunBoth(const T* in, T* out, T* strips, Team team) const noexcept {
    fft_.Forward({.data = in,
                  .stride = static_cast<ptrdiff_t>(2 * columns_),
                  .distance = 0,
                  .columns = 2 * columns_,
                  .count = 1,
                  .ahead = {},
                  .team = team},
                 nullptr, strips);
    team.Run(unfolding_, unfold_,
             {.strips = strips,
              .out = out,
              .rows = rows_,
              .twiddles = twiddles_.data(),
              .scale = scale_});
  }

  size_t columns_ = recipe.row_radices.front(), rows_ = problem.n / columns_;
  size_t strip_scalars_ = AlignedCount<T>(2 * problem.n);
  T scale_ = static_cast<T>(problem.scale);
  RealLaneFft<T> fft_{problem.target, recipe.column_radices, Samples::kRead};
  Team::Step unfolding_ = {
      .items = rows_ / 2, .scalars = 2 * problem.n, .grain = ComplexLanes(problem)};
  Table<T> twiddles_ = ComplexUnfoldTwiddles<T>(problem, columns_);
  StereoUnfoldKernel<T> unfold_ = ChooseStereoUnfold<T>(problem.target, columns_);
};

}  // namespace

constinit const Strategy kStereo =
    StrategyOf<Stereo>("stereo, in strips", kAnyLayout, ProposeStereo);

}  // namespace qft::internal
