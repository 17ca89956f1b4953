// The planner's rules for partial spectra: a pruned recipe is taken only if it is clearly the
// cheapest.

#include <bit>
#include <optional>

#include "base/table.h"
#include "kernels/fft/pruned.h"
#include "kernels/fft/unfold.h"
#include "planner/design.h"
#include "planner/factoring.h"

namespace qft::internal {

namespace {

// The costs are estimates, so pruning must win by this factor.
constexpr double kMargin = 0.8;

// A spread cell of more complex values than this leaves the passes too few columns to overlap.
constexpr size_t kWidestSpread = 32;

// For a complex problem whose input fits in one row of the fold. The recipe takes that whole row.
std::optional<Recipe> Spread(const Problem& problem) {
  std::optional<Recipe> best;
  if (!IsSmooth(problem.n) || 2 * problem.n * problem.scalar_bytes > 4 * kL2WorkingBytes)
    return best;
  for (size_t rows = std::max<size_t>(ComplexLanes(problem), 2);
       rows <= kWidestSpread && problem.n % rows == 0; rows *= 2) {
    const size_t cells = problem.n / rows;
    if (2 * cells < problem.InputScalars()) break;
    for (size_t first = 2; first <= LongestCodelet(problem.target) && cells % first == 0;
         first *= 2) {
      const Factoring passes =
          Factor(cells, problem.target, 2 * rows * problem.scalar_bytes, first);
      const double cost = (passes.cost + kTwiddleCost) * Vectors(problem);
      if (best && cost >= best->cost) continue;
      best = {Strategy::kSpread, problem, RowGroup(problem), {rows}, passes.radices, {}, cost};
      best->problem.given_scalars = 2 * cells;
    }
  }
  return best;
}

std::optional<Recipe> RealSpread(const Problem& problem) {
  const std::vector<size_t> choices = UnfoldColumns(problem);
  if (problem.kind != QFT_R2C || choices.empty()) return std::nullopt;
  const size_t columns = choices.back();
  const size_t pairs = DivideUp(problem.InputScalars(), 2 * columns);
  if (2 * pairs > kMostFilledRows) return std::nullopt;
  const double cost = (1.5 * static_cast<double>(pairs) + kTwiddleCost) * Vectors(problem) +
                      UnfoldCost(problem, columns);
  return Recipe{Strategy::kRealSpread, problem, RowGroup(problem), {}, {columns}, {}, cost};
}

// Every bin, of input that ends early.
std::optional<Recipe> ShortInput(const Problem& problem) {
  if (IsComplex(problem.kind)) return Spread(problem);
  if (problem.n % 2 != 0 || problem.n < 4 * ComplexLanes(problem)) return std::nullopt;
  Problem half = problem.ComplexPart(problem.n / 2);
  half.given_scalars = problem.given_scalars;
  const auto spread = Spread(half);
  if (!spread) return std::nullopt;
  Recipe recipe = Wrap(Strategy::kHalfLength, problem, *spread, kUntangleCost);
  recipe.problem.given_scalars = spread->problem.given_scalars;
  return recipe;
}

std::optional<Recipe> FewBins(const Problem& problem) {
  std::optional<Recipe> best;
  const size_t lanes = 2 * ComplexLanes(problem);
  const size_t longest = problem.given_scalars != 0 ? 1 : kLongestPrunedLayer;
  const size_t bins = RoundUp(problem.bins.count, kBinsPerSum);
  for (size_t radix = 1;
       radix <= longest && problem.n % radix == 0 && problem.InputScalars() / radix >= lanes;
       radix *= 2) {
    const size_t vectors = DivideUp(problem.InputScalars() / radix, lanes);
    // Twiddles that outgrow the first-level cache cost more than their products.
    const double per_vector = 2 * bins * vectors * lanes * problem.scalar_bytes > kL1Bytes ? 16 : 8;
    const double layers =
        static_cast<double>(radix * vectors) * (CodeletCost(radix, problem.target) + kTripCost);
    const double sums = static_cast<double>(bins) *
                        (per_vector * static_cast<double>(vectors) +
                         8 * static_cast<double>(DivideUp(vectors, kVectorsPerBlock)) + 8);
    const double cost = layers + sums + kCallCost;
    if (!best || cost < best->cost) best = {Strategy::kFewBins, problem, 1, {radix}, {}, {}, cost};
  }
  return best;
}

}  // namespace

Recipe DesignPartial(const Problem& problem) {
  Problem whole = problem.Part(problem.kind, problem.n);
  whole.scale = problem.scale;
  whole.algorithm = problem.algorithm;
  whole.memory = problem.memory;
  Recipe full = Solve(whole);
  if (full.strategy == Strategy::kRealFolded) full.problem.given_scalars = problem.given_scalars;
  const auto crop = [&](const Recipe& fuller) {
    const size_t read = fuller.problem.InputScalars();
    const bool pads = read > problem.InputScalars();
    if (problem.bins.count == 0 && !pads) return fuller;
    const double copied =
        pads ? static_cast<double>(read) / static_cast<double>(problem.WholeInputScalars()) : 0;
    return Wrap(Strategy::kCropped, problem, fuller, 2 * kTripCost * copied);
  };
  Recipe best = crop(full);
  if (problem.algorithm != QFT_ALGORITHM_AUTO) return best;
  double to_beat = kMargin * best.cost;
  const auto consider = [&](const Recipe& recipe) {
    if (recipe.cost >= to_beat) return;
    best = recipe;
    to_beat = recipe.cost;
  };
  whole.given_scalars = problem.given_scalars;
  if (problem.given_scalars != 0) {
    for (const auto& all : {ShortInput(whole), RealSpread(whole)}) {
      if (all) consider(crop(*all));
    }
  }
  if (const auto few = problem.bins.count != 0 ? FewBins(problem) : std::nullopt) consider(*few);
  return best;
}

}  // namespace qft::internal
