// A complex row that is mostly zeros. Folded as in fourier/folded.cc, it has samples in only its
// first row, so each column's transform is a constant. The fold's codelets and its transpose then
// fall away: each sample is spread over its cell by twiddles, and the passes follow as usual.

#include "kernels/fft/pruned.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// A cell of more complex values than this leaves the passes too few columns to overlap.
constexpr size_t kWidestSpread = 32;

// Only the first step is pruned, so this is half as far above 1 as kPruningFactor.
constexpr double kSpreadingFactor = (1 + kPruningFactor) / 2;

// The input must fit in one row of the fold, and the recipe reads that whole row. Its twiddles are
// as large as the signal, and repay only while they come from the caches.
std::optional<Recipe> ProposeSpread(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  if (!IsComplex(problem.kind) || problem.source.scalars == 0 || !IsSmooth(problem.n) ||
      problem.SignalBytes() > 4 * kL2WorkingBytes)
    return best;
  for (size_t rows = std::max<size_t>(ComplexLanes(problem), 2);
       rows <= kWidestSpread && problem.n % rows == 0; rows *= 2) {
    const size_t cells = problem.n / rows;
    if (2 * cells < problem.InputScalars()) break;
    Problem whole_row = problem;
    whole_row.source.scalars = 2 * cells;
    for (size_t first = 2;
         first <= LongestCodelet(problem.target) && cells % first == 0 && first < cells;
         first *= 2) {
      const Factoring passes = FactorComplex(cells, problem.target, 2 * rows * problem.scalar_bytes,
                                             first, /*leaves=*/true);
      const double cost = kSpreadingFactor * (passes.cost + kTwiddleCost) * Vectors(problem);
      KeepCheaper(best, Recipe{.strategy = &kSpread,
                               .problem = whole_row,
                               .cost = cost,
                               .group = RowGroup(problem),
                               .column_radices = {rows},
                               .row_radices = passes.radices});
    }
  }
  return best;
}

template <class T>
class Spread final : public Transform<T>, FromRecipe {
 public:
  explicit Spread(const Recipe& from) : FromRecipe(from) {
    const size_t lanes = ComplexLanes(problem);
    const size_t radix = recipe.row_radices.front();
    for (uint32_t j = 0; j < samples_.size(); ++j) samples_[fft_.Order()[j]] = j;
    const UnitRoots roots(problem.n);
    twiddles_.reserve(2 * problem.n);
    for (size_t block = 0; block < samples_.size(); block += radix) {
      for (size_t first = 0; first < width_ * lanes; first += lanes) {
        for (size_t cell = block; cell < block + radix; ++cell) {
          for (size_t k = first; k < first + lanes; ++k)
            AppendComplex(twiddles_, roots(k * samples_[cell]), problem.Sign(), problem.scale);
        }
      }
    }
  }

  size_t WorkspaceScalars() const override { return AlignedCount<T>(2 * problem.n * recipe.group); }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    T* const tiles = CanWorkInOutput(batch, 2 * problem.n) ? batch.out.even : workspace;
    kernel_({.in = batch.in.even,
             .in_distance = batch.in.distance,
             .out = tiles,
             .count = batch.count,
             .cells = samples_.size(),
             .width = width_,
             .samples = samples_.data(),
             .twiddles = twiddles_.data(),
             .sign = sign_});
    fft_.Run(tiles, width_, batch.count, batch.out.even, batch.out.distance, batch.ahead.out);
  }

  size_t width_ = recipe.column_radices.front() / ComplexLanes(problem);
  T sign_ = static_cast<T>(problem.Sign());
  LaneFft<T> fft_{problem.target, recipe.row_radices, problem.Sign(), /*done=*/1};
  std::vector<uint32_t> samples_ = std::vector<uint32_t>(fft_.Length());
  Table<T> twiddles_;
  SpreadKernel<T> kernel_ = ChooseSpread<T>(problem.target, recipe.row_radices.front());
};

}  // namespace

constinit const Strategy kSpread =
    StrategyOf<Spread>("pruned, each sample spread over its column", kZeros, ProposeSpread);

}  // namespace qft::internal
