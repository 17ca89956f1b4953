// The planner's rules for whole r2c, c2r and c2c transforms.

#include <bit>
#include <optional>

#include "base/table.h"
#include "kernels/fft/fold.h"
#include "kernels/fft/one_trip.h"
#include "kernels/fft/pass.h"
#include "kernels/fft/real_pass.h"
#include "kernels/fft/unfold.h"
#include "planner/design.h"
#include "planner/factoring.h"

namespace qft::internal {

namespace {

// Up to here, direct sums on a real signal of odd length beat codelets on a complex one.
constexpr size_t kLongestDirectComposite = 63;

// One shuffle per halving of the lanes.
double TransposeCost(const Problem& problem) { return std::countr_zero(ComplexLanes(problem)); }

double RealTransposeCost(const Problem& problem) { return std::countr_zero(RealLanes(problem)); }

bool IsPrime(size_t n) {
  for (size_t factor = 2; factor * factor <= n; ++factor) {
    if (n % factor == 0) return false;
  }
  return true;
}

Recipe Across(const Problem& problem) {
  const bool complex = IsComplex(problem.kind);
  const size_t group = TileGroup(problem, ComplexLanes(problem));
  const Factoring passes =
      Factor(complex ? problem.n : problem.n / 2, problem.target, 2 * group * problem.scalar_bytes);
  const double per_vector =
      passes.cost + 2 * (kTripCost + TransposeCost(problem)) + (complex ? 0 : kUntangleCost);
  return {.strategy = Strategy::kAcross,
          .problem = problem,
          .group = group,
          .first = passes.radices,
          .cost = per_vector * Vectors(problem)};
}

Recipe RealAcross(const Problem& problem) {
  const size_t group = TileGroup(problem, RealLanes(problem));
  const Factoring passes =
      FactorReal(problem.n, problem.target, group * problem.scalar_bytes,
                 std::min(problem.typical_count, kL1WayBytes) * problem.scalar_bytes);
  return {.strategy = Strategy::kRealAcross,
          .problem = problem,
          .group = group,
          .first = passes.radices,
          .cost = (passes.cost + 2 + kTripCost) * Vectors(problem)};
}

// Whether interleaved channels come and go, in whole vectors of real lanes.
bool FillsRealLanes(const Problem& problem) {
  return problem.input == Access::kChannels && problem.output == Access::kChannels &&
         problem.typical_count % RealLanes(problem) == 0;
}

std::optional<Recipe> OneTrip(const Problem& problem) {
  const bool complex = IsComplex(problem.kind);
  const size_t lanes = SignalsPerVector(problem);
  if (!problem.IsRows() || !std::has_single_bit(problem.n) || problem.n < ShortestOneTrip(lanes) ||
      problem.n > LongestOneTrip(problem.target, complex))
    return std::nullopt;
  const double per_vector =
      complex ? CodeletCost(problem.n, problem.target) + 2 * TransposeCost(problem)
              : RealCodeletCost(problem.n) + 2 * RealTransposeCost(problem);
  return Recipe{.strategy = Strategy::kOneTrip,
                .problem = problem,
                .group = TileGroup(problem, lanes),
                .cost = (per_vector + kTripCost) * Vectors(problem)};
}

std::optional<Recipe> Folded(const Problem& problem) {
  std::optional<Recipe> best;
  const size_t lanes = ComplexLanes(problem);
  for (size_t radix = std::max(kShortestFold, lanes);
       radix <= kLongestFold && problem.n % radix == 0; radix *= 2) {
    const size_t columns = problem.n / radix;
    if (columns < std::max<size_t>(lanes, 2)) break;
    const Factoring passes = Factor(columns, problem.target, 2 * radix * problem.scalar_bytes);
    const double overlap =
        static_cast<double>(RoundUp(columns, lanes)) / static_cast<double>(columns);
    // Beyond the second-level cache, each cell that the fold scatters is a miss.
    const double scatter = 4 * problem.n * problem.scalar_bytes > kL2WorkingBytes
                               ? 4 * kTripCost * kAlignmentBytes /
                                     static_cast<double>(2 * radix * problem.scalar_bytes)
                               : 0;
    const double fold = CodeletCost(radix, problem.target) + kTwiddleCost + TransposeCost(problem) +
                        kTripCost + scatter;
    const double cost = (passes.cost + overlap * fold) * Vectors(problem);
    if (!best || cost < best->cost)
      best = {Strategy::kFolded, problem, RowGroup(problem), {radix}, passes.radices, {}, cost};
  }
  return best;
}

std::optional<Recipe> RealFolded(const Problem& problem) {
  std::optional<Recipe> best;
  if (!std::has_single_bit(problem.n)) return best;
  for (const size_t columns : UnfoldColumns(problem)) {
    const size_t rows = problem.n / columns;
    const size_t row_bytes = columns * problem.scalar_bytes;
    const Factoring passes = FactorReal(rows, problem.target, row_bytes, row_bytes);
    const double twiddles = 2;
    const double cost = (passes.cost + twiddles + RealTransposeCost(problem)) * Vectors(problem) +
                        UnfoldCost(problem, columns);
    if (!best || cost < best->cost)
      best = {
          Strategy::kRealFolded, problem, RowGroup(problem), passes.radices, {columns}, {}, cost};
  }
  return best;
}

// The two factors nearest to each other, if they fill most of the lanes.
std::optional<Recipe> FourStep(const Problem& problem) {
  size_t n1 = 1;
  for (size_t factor = 2; factor * factor <= problem.n; ++factor) {
    if (problem.n % factor == 0) n1 = factor;
  }
  if (n1 == 1 || n1 < ComplexLanes(problem)) return std::nullopt;
  const Factoring first = Factor(n1, problem.target, kStripBytes);
  const Factoring second = Factor(problem.n / n1, problem.target, kStripBytes);
  const double cost =
      (first.cost + second.cost + 5 * kTripCost + 2 * kTwiddleCost + TransposeCost(problem)) *
      Vectors(problem);
  return Recipe{Strategy::kFourStep, problem, 1, first.radices, second.radices, {}, cost};
}

Recipe ChirpZ(const Problem& problem) {
  const size_t least = problem.InputScalars() / 2 + problem.OutputScalars() / 2 - 1;
  std::optional<Recipe> best;
  for (const size_t multiple : {16U, 64U, 256U}) {
    const Recipe convolution =
        DesignFourier(problem.Part(QFT_C2C_FORWARD, NextSmooth(least, multiple)));
    if (!best || convolution.cost < best->cost) best = convolution;
  }
  Recipe recipe = Wrap(Strategy::kChirpZ, problem, *best, 4 * (kTripCost + kTwiddleCost));
  recipe.cost += best->cost;
  return recipe;
}

Recipe OddReal(const Problem& problem) {
  Problem complex = problem.ComplexPart(problem.n);
  complex.scale = problem.scale;
  if (IsSmooth(problem.n))
    return Wrap(Strategy::kOddReal, problem, DesignFourier(complex), 4 * kTripCost);
  // Half the spectrum is all that is wanted, or given.
  (problem.kind == QFT_R2C ? complex.bins.count : complex.given_scalars) =
      problem.kind == QFT_R2C ? problem.n / 2 + 1 : problem.n + 1;
  return Wrap(Strategy::kOddReal, problem, ChirpZ(complex), 4 * kTripCost);
}

// A recipe that vectorises along each signal. Two sweeps serve the lengths that cannot fold, if
// `allow_sweeps`.
std::optional<Recipe> Along(const Problem& problem, bool allow_sweeps) {
  if (!IsComplex(problem.kind)) {
    if (auto folded = RealFolded(problem)) return folded;
    if (problem.n < 4 * ComplexLanes(problem)) return std::nullopt;
    const auto complex = Along(problem.ComplexPart(problem.n / 2), allow_sweeps);
    if (!complex) return std::nullopt;
    return Wrap(Strategy::kHalfLength, problem, *complex, kUntangleCost);
  }
  if (!IsSmooth(problem.n)) return ChirpZ(problem);
  if (2 * problem.n * problem.scalar_bytes <= kLongestFoldBytes) {
    if (auto folded = Folded(problem); folded || !allow_sweeps) return folded;
  }
  return FourStep(problem);
}

}  // namespace

std::vector<size_t> UnfoldColumns(const Problem& problem) {
  std::vector<size_t> choices;
  const size_t lanes = RealLanes(problem);
  if (lanes == 1 || problem.n * problem.scalar_bytes > kLongestFoldBytes) return choices;
  for (size_t columns = FewestColumns(problem.target, problem.scalar_bytes);
       columns <= MostColumns(problem.target) &&
       problem.n % (columns * std::max(lanes, kShortestRealRadix)) == 0;
       columns *= 2)
    choices.push_back(columns);
  return choices;
}

double UnfoldCost(const Problem& problem, size_t columns) {
  const size_t direct_sums = 3 * columns * (columns / RealLanes(problem));
  return (RealCodeletCost(columns) + 2 + kTripCost) * Vectors(problem) +
         static_cast<double>(direct_sums);
}

Recipe DesignFourier(const Problem& problem) {
  const size_t n = problem.n;
  const bool complex = IsComplex(problem.kind);
  if (n == 1) return DesignWholeQft(problem);
  if (!complex && n % 2 == 1) {
    const bool direct = n <= kLongestDirectComposite || (n <= kLargestDirectPrime && IsPrime(n));
    return direct ? DesignWholeQft(problem) : OddReal(problem);
  }
  const bool few = HasFewSignals(problem);
  if (const auto one_trip = few ? std::nullopt : OneTrip(problem)) return *one_trip;
  const auto fits = [&](size_t lanes) {
    return (complex ? 2 * n : n) * problem.scalar_bytes * lanes <= kL2WorkingBytes;
  };
  if (!complex && std::has_single_bit(n)) {
    if (n >= kShortestRealRadix && FillsRealLanes(problem) && fits(RealLanes(problem)))
      return RealAcross(problem);
    if (!few && n < kLongestAccurateQft) return DesignWholeQft(problem);
  }
  // Rows beat a tile for a few channels, and long before the tile fills the cache.
  const bool channels = problem.HasChannels() && !HasFewChannels(problem);
  const bool tile_fits = fits(ComplexLanes(problem));
  if (channels && fits(4 * ComplexLanes(problem)) && !few && IsSmooth(n)) return Across(problem);
  if (const auto along = Along(problem, few || !tile_fits)) return *along;
  return complex || n > 2 ? Across(problem) : DesignWholeQft(problem);
}

}  // namespace qft::internal
