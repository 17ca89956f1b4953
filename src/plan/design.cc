// The planner: fixed rules from length, layout, lane count and typical count. It times nothing.

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <optional>

#include "kernels/fold.h"
#include "plan/recipe.h"
#include "plan/table.h"
#include "plan/tuning.h"

namespace qft::internal {

namespace {

// Beyond this length the whole QFT's error passes the default's limit on some noise.
constexpr size_t kLongestAccurateQft = 32;

// A named algorithm moves to narrower vectors before one tile takes more memory than this.
constexpr size_t kLargestTileBytes = size_t{256} << 20;

size_t Log2(size_t n) { return static_cast<size_t>(std::countr_zero(n)); }
size_t Lanes(const Problem& problem) { return ComplexLanes(problem.target, problem.scalar_bytes); }

size_t Env(const char* name, size_t fallback) {
  const char* v = getenv(name);
  return v ? strtoul(v, nullptr, 0) : fallback;
}  // TUNE

// As few passes as possible, of even sizes, the largest first because it has no twiddles.
Radices ChooseRadices(size_t n, Target target, size_t cell_bytes) {
  Radices radices;
  // The legs of a pass over more than the first-level cache share one set, which holds few of them.
  while (n * cell_bytes > Env("L1", kL1Bytes) && n > LongestCodelet(target)) {
    const bool two_left = n / kL1Ways * cell_bytes <= Env("L1", kL1Bytes) && n <= kL1Ways * 2;
    radices.push_back(two_left ? 2 : Env("WAYS", kL1Ways));
    n /= radices.back();
  }
  const size_t longest = Env("LONGEST", LongestCodelet(target));
  for (size_t passes = DivideUp(Log2(n), Log2(longest)); passes > 0; --passes) {
    radices.push_back(size_t{1} << (Log2(n) / passes));
    n /= radices.back();
  }
  std::reverse(radices.begin(), radices.end());
  return radices;
}

// Signals per tile: whole vectors, enough to amortise the calls and to use whole cache lines of
// interleaved channels, but no more than the caller brings.
size_t TileGroup(const Problem& problem, size_t lanes) {
  size_t group =
      std::bit_floor(Env("GROUP", kGroupBytes) / (problem.InputScalars() * problem.scalar_bytes));
  if (problem.input == Access::kChannels || problem.output == Access::kChannels) {
    const size_t element_scalars = Problem::IsComplex(problem.kind) ? 2 : 1;
    group = std::max(group, kAlignmentBytes / (element_scalars * problem.scalar_bytes));
    while (group * problem.InputScalars() * problem.scalar_bytes > kL2WorkingBytes) group /= 2;
  }
  return RoundUp(std::max<size_t>(group, 1), lanes);
}

size_t RowGroup(const Problem& problem) {
  return std::max<size_t>(
      Env("GROUP", kGroupBytes) / (problem.InputScalars() * problem.scalar_bytes), 1);
}

Recipe WholeQft(const Problem& problem) {
  return {Strategy::kWholeQft, problem,
          TileGroup(problem, RealLanes(problem.target, problem.scalar_bytes))};
}

Recipe Across(const Problem& problem) {
  const size_t group = TileGroup(problem, Lanes(problem));
  const size_t cells = Problem::IsComplex(problem.kind) ? problem.n : problem.n / 2;
  return {Strategy::kAcross, problem, group,
          ChooseRadices(cells, problem.target, 2 * group * problem.scalar_bytes)};
}

// The fold that leaves the fewest passes; among those, the one that evens out their sizes.
std::optional<Recipe> Folded(const Problem& problem) {
  std::optional<Recipe> best;
  const auto cost = [](const Recipe& recipe) {
    return std::pair(recipe.second.size(),
                     std::max(recipe.first.front() + 1, recipe.second.front()));
  };
  for (size_t radix = std::max(kShortestFold, Lanes(problem));
       radix <= LongestCodelet(problem.target); radix *= 2) {
    if (problem.n % radix != 0 || problem.n / radix < std::max<size_t>(Lanes(problem), 2)) continue;
    if (radix != Env("FOLD", radix)) continue;  // TUNE
    const Recipe recipe{
        Strategy::kFolded,
        problem,
        RowGroup(problem),
        {radix},
        ChooseRadices(problem.n / radix, problem.target, 2 * radix * problem.scalar_bytes)};
    if (!best || cost(recipe) < cost(*best)) best = recipe;
  }
  return best;
}

Recipe FourStep(const Problem& problem) {
  const size_t n1 = size_t{1} << (Log2(problem.n) / 2);
  constexpr size_t kStripBytes = 256;
  return {Strategy::kFourStep, problem, 1, ChooseRadices(n1, problem.target, kStripBytes),
          ChooseRadices(problem.n / n1, problem.target, kStripBytes)};
}

// A recipe for rows that vectorises along each signal, if the signal is long enough for that.
std::optional<Recipe> Along(const Problem& problem) {
  if (Problem::IsComplex(problem.kind)) {
    if (2 * problem.n * problem.scalar_bytes > Env("FOUR", kL2WorkingBytes))
      return FourStep(problem);
    return Folded(problem);
  }
  if (problem.n < 4 * Lanes(problem)) return std::nullopt;
  const auto complex = Along(
      problem.Part(problem.kind == QFT_R2C ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD, problem.n / 2));
  if (!complex) return std::nullopt;
  return Recipe{.strategy = Strategy::kHalfLength,
                .problem = problem,
                .group = complex->group,
                .parts = {*complex}};
}

std::optional<Recipe> AlongAnyLayout(const Problem& problem) {
  auto recipe = Along(problem);
  const bool rows = problem.input == Access::kRows && problem.output == Access::kRows;
  if (!recipe || rows || recipe->strategy == Strategy::kFourStep) return recipe;
  // Two at a time at least, so that interleaved stereo is taken apart by shuffles.
  const size_t group = problem.typical_count == 2 ? 2 : recipe->group;
  return Recipe{
      .strategy = Strategy::kStaged, .problem = problem, .group = group, .parts = {*recipe}};
}

// Whether most lanes of a vector would stay empty across signals.
bool HasFewSignals(const Problem& problem) {
  return problem.typical_count != 0 && 2 * problem.typical_count <= Lanes(problem);
}

Recipe Default(const Problem& problem) {
  if (problem.n <= (Problem::IsComplex(problem.kind) ? 1 : Env("WHOLE", kLongestAccurateQft)))
    return WholeQft(problem);
  const bool channels = problem.input == Access::kChannels || problem.output == Access::kChannels;
  const bool tile_fits =
      problem.InputScalars() * problem.scalar_bytes * Lanes(problem) <= kL2WorkingBytes;
  if (channels && tile_fits && !HasFewSignals(problem)) return Across(problem);
  if (Env("ACROSS", 0)) return Across(problem);  // TUNE
  return AlongAnyLayout(problem).value_or(Across(problem));
}

}  // namespace

Recipe Design(Problem problem, const std::vector<Target>& targets) {
  problem.target = targets.front();
  if (problem.fixed_point) return {Strategy::kFixedPoint, problem, Lanes(problem)};
  if (problem.WorksInBuffer())
    return {Strategy::kInPlaceQft, problem, RealLanes(problem.target, problem.scalar_bytes)};
  if (problem.kind >= QFT_DCT0 && problem.algorithm == QFT_ALGORITHM_AUTO) return WholeQft(problem);
  if (problem.algorithm != QFT_ALGORITHM_AUTO) {
    for (const Target target : targets) {
      problem.target = target;
      if (problem.InputScalars() * problem.scalar_bytes * RealLanes(target, problem.scalar_bytes) <=
          kLargestTileBytes)
        break;
    }
    return WholeQft(problem);
  }
  if (HasFewSignals(problem)) {
    // A signal too short to fold on the widest vectors may fill narrower ones.
    for (Problem narrower = problem; const Target target : targets) {
      narrower.target = target;
      if (target == Target::kScalar) break;
      if (const auto recipe = AlongAnyLayout(narrower)) return *recipe;
    }
  }
  return Default(problem);
}

}  // namespace qft::internal
