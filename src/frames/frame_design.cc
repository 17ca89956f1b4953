// The costs of frames in lanes and as rows, and the choices that frame_design.h describes. Costs
// count vector operations for each vector of a frame, as in planner/costs.h.

#include "frames/frame_design.h"

#include <algorithm>

#include "base/failure.h"
#include "frames/two_folds.h"
#include "plan/request.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// A lane that takes more frames than this in one run gains nothing further. In an average, it adds
// up so many in their own precision, which keeps the rounding below that of the transform.
constexpr size_t kLongRun = 16;

// A fold takes its bins apart to square them, and stores the powers in halves of vectors.
constexpr double kFoldedPowersCost = 3;

// Adding up a frame, and some of its squares.
constexpr double kMeanCost = 1.25;

// A trip to the second-level cache, beyond one to the first.
constexpr double kLineCost = 1.5 * kTripCost;

constexpr const Strategy* kRealStrategies[] = {&kRealFolded};
constexpr const Strategy* kIqStrategies[] = {&kTwoFolds, &kRealFolded};

size_t VectorBytes(const Problem& job) { return RealLanes(job.target, 1); }

// The bytes of a frame in each lane.
size_t TileBytes(const Problem& job) { return job.n * VectorBytes(job); }

bool RemovesMean(const Problem& job) { return job.source.detrend == QFT_DETREND_CONSTANT; }

// What the frames of a design cost as rows.
double CostAsRows(const Design& design, BinUse use, bool powers) {
  const Problem& job = design.job;
  const Recipe& recipe = design.recipe;
  const double narrower = OperationCost(recipe.problem.target) / OperationCost(job.target);
  const double vectors =
      static_cast<double>(job.WholeInputScalars()) / static_cast<double>(RealLanes(job));
  double transform = (recipe.cost * narrower + StepsCost(job, recipe.problem)) / vectors + 1;
  // A complex transform leaves its powers to a step, and its passes have a shuffle in each product.
  if (PartsOf(job) == 2 && !job.matches_lanes) transform += powers ? 2 * kCopyCost : kTripCost;
  // A mean is subtracted in a trip of its own. I and Q take two more, to part and to join.
  if (RemovesMean(job)) transform += kMeanCost + (PartsOf(job) == 2 ? 3 : 1) * (kTripCost + 1);
  switch (use) {
    case BinUse::kRows:
      return transform + (powers ? kFoldedPowersCost + kRowCost / vectors : 0);
    case BinUse::kBands:  // The powers are transposed.
      return transform + kFoldedPowersCost + (TransposeCost(RealLanes(job)) + kCopyCost) / 2;
    case BinUse::kSums:  // They are added to doubles, which fill twice the vectors that floats do.
      return transform + kFoldedPowersCost +
             kTripCost * sizeof(double) / static_cast<double>(job.scalar_bytes);
    case BinUse::kCrossSums:  // Each product is a trip, and its sum another.
      break;
  }
  return transform + 2 * kCopyCost;
}

// The cache lines that lanes wait for. The `end_vectors` are those that they take from the
// caller's rows and give back to them.
double LinesAwaited(const Problem& job, double end_vectors) {
  const size_t tile = TileBytes(job);
  const double in_line = kAlignmentBytes / static_cast<double>(VectorBytes(job));
  // Out of the first-level cache, a step fetches a line again for each vector in it.
  const double in_steps = tile > kL1Bytes ? in_line : 0;
  // Once a frame and its strips fill that cache, each line at the ends is waited for too. The two
  // waits overlap, until the trail crowds the second-level cache as well.
  const double at_ends = 2 * tile >= kL1Bytes ? end_vectors / in_line : 0;
  return 2 * tile <= kLargestTileBytes ? std::max(in_steps, at_ends) : in_steps + at_ends;
}

// What the design's frames cost in lanes, if each lane takes a `run` of them.
double CostInLanes(const Design& fold, BinUse use, bool powers, size_t hop, size_t run) {
  const Problem& job = fold.job;
  const auto n = static_cast<double>(job.n);
  const size_t columns = FoldOf(fold).row_radices.front();
  const Factoring passes =
      FactorReal(job.n / columns, fold.recipe.problem.target, job.scalar_bytes, 0);
  constexpr double kWindowAndJoin = 2;
  const double twiddles = HasFma(job.target) ? kSplitTwiddleCost : kTwiddleCost;
  const double calls = static_cast<double>(passes.radices.size() + 3) * kCallCost / n;
  double cost = passes.cost + twiddles + RealCodeletCost(columns) + kWindowAndJoin + calls;

  // Loading in halves saves a round of shuffles.
  const double shuffles =
      std::max(TransposeCost(RealLanes(job)) - (VectorBytes(job) >= 32 ? 1 : 0), 1.0);
  const size_t frame = job.InputScalars() / PartsOf(job);
  const auto taken = static_cast<double>(frame + (run - 1) * std::min(hop, frame));
  const double vectors_in = taken / (static_cast<double>(run) * n);
  cost += (shuffles + kTripCost) * vectors_in;
  if (RemovesMean(job)) cost += kMeanCost;
  // A line is fitted to the rows, so lanes load each sample once more than rows do.
  if (job.source.detrend == QFT_DETREND_LINEAR) cost += 1;

  const double vectors_out = powers ? 0.5 : 1;
  cost += kLineCost * LinesAwaited(job, use == BinUse::kRows ? vectors_in + vectors_out : 0);

  // The spectra of I and Q are stored, and then joined.
  if (PartsOf(job) == 2) cost += kTripCost + 1;

  const double bins = powers ? 1 + kTripCost / 2 : kTripCost;
  const double way_out = (shuffles + kCopyCost) * vectors_out;
  switch (use) {
    case BinUse::kRows:
      return cost + bins + way_out;
    case BinUse::kBands:
      return cost + bins;
    case BinUse::kSums:  // The lanes are added up once for each run.
      return cost + bins + way_out / static_cast<double>(run);
    case BinUse::kCrossSums:
      break;
  }
  return cost + bins + kCopyCost + way_out / static_cast<double>(run);
}

// The cheapest fold that runs the operations of the job's lanes, on a target that rounds alike.
std::optional<Design> FoldForLanes(Problem job, std::span<const Strategy* const> strategies,
                                   std::vector<Target> targets) {
  job.matches_lanes = true;
  const Target widest = job.target;
  std::erase_if(targets, [&](Target target) {
    return HasFma(target) != HasFma(widest) || RealLanes(target, 1) > RealLanes(widest, 1);
  });
  Design design = Planner(strategies, std::move(targets)).Choose(job);
  if (design.recipe.strategy == nullptr) return std::nullopt;
  return design;
}

// Whether lanes can take the job, and the caches its tile. Up to 32 samples, a row's codelet has a
// frame in each lane already. A line is fitted to a frame's row, which must hold one part alone.
// I/Q gains less than real frames do, and only in the first-level cache.
bool CanGoInLanes(const Problem& job) {
  const bool is_iq = PartsOf(job) == 2;
  return job.algorithm == QFT_ALGORITHM_AUTO && job.n > 32 &&
         !(is_iq && job.source.detrend == QFT_DETREND_LINEAR) &&
         job.InputScalars() / PartsOf(job) >= RealLanes(job) &&
         TileBytes(job) <= (is_iq ? kL1Bytes : kLargestTileBytes);
}

// Whether a spectrum's rows are faster than the costs say. The shortest are, which make one trip
// through the registers. I/Q needs no untangling and keeps that lead for longer, and has it again
// once the tiles of I, Q and their two spectra fill the first-level cache. Detrending ends it.
bool RowsKeepTheirLead(const Design& plain) {
  const Problem& job = plain.job;
  if (job.source.detrend != QFT_DETREND_NONE) return false;
  const bool is_one_trip = plain.recipe.strategy == &kOneTrip;
  if (PartsOf(job) == 1) return is_one_trip && job.n <= 64;
  return is_one_trip || job.n <= 64 || 4 * TileBytes(job) >= kL1Bytes;
}

QFT_COLD Design WithLanesIfCheaper(const Design& plain, BinUse use,
                                   std::span<const Strategy* const> strategies,
                                   const std::vector<Target>& allowed,
                                   const std::vector<Target>& available) {
  const Problem& job = plain.job;
  if (!CanGoInLanes(job) || (use == BinUse::kRows && RowsKeepTheirLead(plain))) return plain;
  std::optional<Design> fold = FoldForLanes(job, strategies, allowed);
  if (!fold) fold = FoldForLanes(job, strategies, available);
  if (!fold) return plain;
  const size_t frame = job.InputScalars() / PartsOf(job);
  const auto gains = [&](BinUse of, bool powers, size_t hop) {
    return CostInLanes(*fold, of, powers, hop, kLongRun) < CostAsRows(plain, of, powers);
  };
  // A fold is about as fast as a real job's other ways, so any use that gains is reason enough.
  // One trip and a complex transform are faster than the fold that would replace them. So there
  // the lanes must gain for the job's own use, even if its frames overlap only by half.
  const bool fold_is_slower = PartsOf(job) == 2 || plain.recipe.strategy == &kOneTrip;
  const bool takes_lanes = fold_is_slower ? gains(use, job.GivesPowers(), frame / 2)
                                          : gains(BinUse::kBands, /*powers=*/true, frame / 4);
  return takes_lanes ? *fold : plain;
}

}  // namespace

Design DesignFrames(const Problem& job, BinUse use, const qft_options& options) {
  return WithLanesIfCheaper(DesignChecked(job, options), use, kRealStrategies,
                            AllowedTargets(options.isa, job.scalar_bytes),
                            AllowedTargets(QFT_ISA_AUTO, job.scalar_bytes));
}

Design DesignFrames(const Problem& job, BinUse use, const std::vector<Target>& allowed,
                    const std::vector<Target>& available) {
  return WithLanesIfCheaper(Planner(kStrategies, allowed).Choose(job), use, kRealStrategies,
                            allowed, available);
}

Design DesignIqFrames(const Problem& job, const qft_options& options) {
  return WithLanesIfCheaper(DesignChecked(job, options), BinUse::kRows, kIqStrategies,
                            AllowedTargets(options.isa, job.scalar_bytes),
                            AllowedTargets(QFT_ISA_AUTO, job.scalar_bytes));
}

size_t LongestRunInLanes(size_t n, size_t hop, BinUse use) {
  if (use == BinUse::kRows || use == BinUse::kBands) return kLongRun;
  const size_t in_batch = std::min(kBatchSamplesInLane / hop, kLongRun);
  // Cross spectra keep the bins of a run, which must stay in the cache.
  return use == BinUse::kSums ? in_batch : std::min(in_batch, DivideUp(kBatchSamplesInLane, n));
}

size_t ShortestRunInLanes(const Design& design, size_t hop, BinUse use) {
  if (!design.job.matches_lanes) return kNeverInLanes;
  const bool powers = use == BinUse::kSums || design.job.GivesPowers();
  const double as_rows = CostAsRows(design, use, powers);
  for (size_t run = 1; run <= LongestRunInLanes(design.job.n, hop, use); run *= 2) {
    if (CostInLanes(design, use, powers, hop, run) < as_rows) return run;
  }
  return kNeverInLanes;
}

QFT_COLD std::string DescribeFrames(const Design& design, size_t hop,
                                    std::initializer_list<BinUse> uses) {
  constexpr const char* kNames[] = {"spectra", "features", "Welch's mean", "cross spectra"};
  std::string in_lanes;
  for (const BinUse use : uses) {
    if (ShortestRunInLanes(design, hop, use) != kNeverInLanes)
      in_lanes += Text(in_lanes.empty() ? "" : " and ", NameOf(static_cast<int>(use), kNames));
  }
  if (in_lanes.empty()) return Describe(design);
  return Text(Describe(design), "frames: ", RealLanes(design.job), " to a vector on ",
              qft_isa_name(IsaOf(design.job.target)), ", for ", in_lanes, "\n");
}

}  // namespace qft::internal
