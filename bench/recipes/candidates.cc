// Lists the shapes of the three folds: each way to write the length as a product of the radices
// that their kernels have.

#include "recipes/candidates.h"

#include <algorithm>
#include <functional>
#include <set>

#include "kernels/fft/complex_unfold.h"
#include "kernels/fft/fold.h"
#include "planner/timings.h"
#include "transforms/fourier/direct_sum_shapes.h"
#include "transforms/fourier/unfolding.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// Tiles of longer rows are never close to the best.
constexpr size_t kLongestTiledBytes = 4096;

// Whether a pass of that radix exists, as the first of a series or as a later one.
using HasRadix = std::function<bool(size_t radix, bool first)>;

void Extend(const Radices& begun, size_t rest, const HasRadix& has, std::vector<Radices>& all) {
  if (rest == 1 && !begun.empty()) all.push_back(begun);
  for (size_t radix = 2; radix <= std::min(rest, kLargestDirectPrime); ++radix) {
    if (rest % radix != 0 || !has(radix, begun.empty()) || (radix == 2 && rest != 2)) continue;
    Radices longer = begun;
    longer.push_back(radix);
    Extend(longer, rest / radix, has, all);
  }
}

// The series of passes for a length, with at most one pass more than the shortest has. Long series
// are too many in every order, so after their first pass, the radices only rise or only fall.
std::vector<Radices> SeriesOfPasses(size_t n, const HasRadix& has) {
  constexpr size_t kLongestInEveryOrder = 3;
  std::vector<Radices> all;
  Extend({}, n, has, all);
  if (all.empty()) return all;
  const size_t fewest = std::ranges::min(all, {}, &Radices::size).size();
  std::erase_if(all, [&](const Radices& series) {
    const bool is_ordered = std::is_sorted(series.begin() + 1, series.end()) ||
                            std::is_sorted(series.rbegin(), series.rend() - 1);
    return series.size() > fewest + 1 || (series.size() > kLongestInEveryOrder && !is_ordered);
  });
  return all;
}

Recipe Shape(const Strategy& strategy, const Problem& job, Radices columns, Radices rows) {
  return {.strategy = &strategy,
          .problem = job,
          .cost = 0,
          .group = RowGroup(job),
          .column_radices = std::move(columns),
          .row_radices = std::move(rows)};
}

void AddStrips(const Problem& job, std::vector<Recipe>& recipes) {
  const bool complex = IsComplex(job.kind);
  const HasRadix has = [&](size_t radix, bool first) {
    if (complex && first && !IsSmooth(radix, kLargestRealCodeletPrime))
      return RadicesOf(radix, job.target).front() == radix;
    return std::ranges::count(kRealRadices, radix) > 0 &&
           (first ? IsFirstRealRadix : IsRealPassRadix)(job.target, job.scalar_bytes, radix);
  };
  for (const size_t columns : complex ? ComplexUnfoldColumns(job) : UnfoldColumns(job)) {
    for (const Radices& passes : SeriesOfPasses(job.n / columns, has))
      recipes.push_back(Shape(complex ? kComplexInStrips : kRealFolded, job, passes, {columns}));
  }
}

void AddFolds(const Problem& job, std::vector<Recipe>& recipes) {
  const Radices radices = RadicesOf(job.n, job.target);
  const HasRadix has = [&](size_t radix, bool first) {
    return std::ranges::count(radices, radix) > 0 &&
           (!first || (CanFold(job.target, job.scalar_bytes, radix) &&
                       job.n / radix >= std::max<size_t>(ComplexLanes(job), 2)));
  };
  for (const Radices& passes : SeriesOfPasses(job.n, has))
    recipes.push_back(Shape(kFolded, job, {passes.front()}, {passes.begin() + 1, passes.end()}));
}

void AddDirectSums(const Problem& job, std::vector<Recipe>& recipes) {
  for (const size_t columns : DirectSumColumns(job)) {
    recipes.push_back(
        Shape(kDirectSums, job, {job.n / columns}, columns > 1 ? Radices{columns} : Radices{}));
  }
}

// A tile takes the radices of the recipe that `across` has, in every other way too.
void AddTiles(const Recipe& across, std::vector<Recipe>& recipes) {
  const Radices radices = RadicesOf(across.problem.ComplexValues(), across.problem.target);
  const HasRadix has = [&](size_t radix, bool /*first*/) {
    return std::ranges::count(radices, radix) > 0;
  };
  for (const Radices& passes : SeriesOfPasses(across.problem.ComplexValues(), has)) {
    Recipe tile = across;
    tile.column_radices = passes;
    tile.parts.clear();
    recipes.push_back(tile);
  }
}

std::vector<Recipe> Recipes(const Problem& job, const Planner& planner) {
  std::vector<Recipe> recipes = {planner.Choose(job).recipe};
  for (const Strategy* strategy : kStrategies) {
    if ((strategy->fuses & (kNoWorkspace | kIntegers)) != 0) continue;
    if (std::optional<Recipe> recipe = strategy->propose(job, planner)) recipes.push_back(*recipe);
  }
  AddStrips(job, recipes);
  if (IsComplex(job.kind) && IsSmooth(job.n) && job.n < kShortestSharedSignal)
    AddFolds(job, recipes);
  AddDirectSums(job, recipes);
  const std::optional<Recipe> across = kAcross.propose(job, planner);
  if (across && job.SignalBytes() <= kLongestTiledBytes) AddTiles(*across, recipes);
  // Where no real fold exists, half the length is a serious way, with every shape of its own.
  const std::optional<Recipe> halved = kHalfLength.propose(job, planner);
  if (halved && !kRealFolded.propose(job, planner)) {
    for (const Recipe& part : Recipes(halved->parts.front().problem, planner)) {
      Recipe wrapped = *halved;
      wrapped.parts = {part};
      wrapped.group = part.group;
      if (part.strategy != &kAcross) recipes.push_back(wrapped);
    }
  }
  return recipes;
}

}  // namespace

std::vector<Design> Candidates(const Problem& job) {
  std::vector<Design> designs;
  std::set<std::string> seen;
  for (const Recipe& recipe : Recipes(job, Planner(kStrategies, {job.target}))) {
    const Design design{.job = job, .recipe = recipe};
    if (seen.insert(RecipeText(design)).second) designs.push_back(design);
  }
  return designs;
}

}  // namespace qft::internal
