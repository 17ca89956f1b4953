// The costs of frames in lanes and as rows, and the choices that frame_design.h describes. Costs
// count vector operations for each vector of a frame, as in planner/costs.h.

#include "frames/frame_design.h"

#include <algorithm>

#include "base/failure.h"
#include "plan/request.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// A lane that takes more frames than this in one run gains nothing further.
constexpr size_t kLongRun = 16;

// A fold takes its bins apart to square them, and stores the powers in halves of vectors.
constexpr double kFoldedPowersCost = 3;

size_t VectorBytes(const Problem& job) { return RealLanes(job.target, 1); }

// What the frames of a design cost as rows.
double CostAsRows(const Design& design, BinUse use, bool powers) {
  const Problem& job = design.job;
  const Recipe& recipe = design.recipe;
  const double narrower = OperationCost(recipe.problem.target) / OperationCost(job.target);
  const double vectors = static_cast<double>(job.n) / static_cast<double>(RealLanes(job));
  const double transform = (recipe.cost * narrower + StepsCost(job, recipe.problem)) / vectors + 1;
  switch (use) {
    case BinUse::kRows:
      return transform + (powers ? kFoldedPowersCost : 0);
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

// What the design's frames cost in lanes, if each lane takes a `run` of them.
double CostInLanes(const Design& fold, BinUse use, bool powers, size_t hop, size_t run) {
  const Problem& job = fold.job;
  const auto n = static_cast<double>(job.n);
  const size_t columns = fold.recipe.row_radices.front();
  const Factoring passes =
      FactorReal(job.n / columns, fold.recipe.problem.target, job.scalar_bytes, 0);
  constexpr double kWindowAndJoin = 2;
  const double twiddles = HasFma(job.target) ? kSplitTwiddleCost : kTwiddleCost;
  const double calls = static_cast<double>(passes.radices.size() + 3) * kCallCost / n;
  double cost = passes.cost + twiddles + RealCodeletCost(columns) + kWindowAndJoin + calls;

  // Loading in halves saves a round of shuffles.
  const double shuffles =
      std::max(TransposeCost(RealLanes(job)) - (VectorBytes(job) >= 32 ? 1 : 0), 1.0);
  const size_t frame = job.InputScalars();
  const auto taken = static_cast<double>(frame + (run - 1) * std::min(hop, frame));
  cost += (shuffles + kTripCost) * taken / (static_cast<double>(run) * n);

  // Out of the first-level cache, a step fetches a line again for each vector in it.
  if (job.n * VectorBytes(job) > kL1Bytes)
    cost += 1.5 * kTripCost * kAlignmentBytes / static_cast<double>(VectorBytes(job));

  const double bins = powers ? 1 + kTripCost / 2 : kTripCost;
  const double way_out = (shuffles + kCopyCost) * (powers ? 0.5 : 1);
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
std::optional<Design> FoldForLanes(Problem job, std::vector<Target> targets) {
  job.matches_lanes = true;
  const Target widest = job.target;
  std::erase_if(targets, [&](Target target) {
    return HasFma(target) != HasFma(widest) || RealLanes(target, 1) > RealLanes(widest, 1);
  });
  Design design = Planner(kStrategies, std::move(targets)).Choose(job);
  if (design.recipe.strategy == nullptr) return std::nullopt;
  return design;
}

bool CanGoInLanes(const Problem& job) {
  return job.kind == QFT_R2C && job.algorithm == QFT_ALGORITHM_AUTO &&
         job.InputScalars() >= RealLanes(job) && job.n * VectorBytes(job) <= kLargestTileBytes;
}

// Whether a row never leaves the registers, and so has less to gain from lanes than they cost. A
// codelet already has a frame in each lane. A fold in 32 registers transposes each value once, as
// lanes must do with complex bins on their way out.
bool StaysInRegisters(const Design& plain) {
  if (plain.recipe.strategy != &kOneTrip) return plain.job.n <= 32;
  const bool is_codelet = plain.recipe.row_radices.empty();
  return is_codelet ||
         (LongestCodelet(plain.job.target) == 32 && plain.job.n >= 128 && !plain.job.GivesPowers());
}

Design WithLanesIfCheaper(const Design& plain, const std::vector<Target>& allowed,
                          const std::vector<Target>& available) {
  if (!CanGoInLanes(plain.job) || StaysInRegisters(plain)) return plain;
  std::optional<Design> fold = FoldForLanes(plain.job, allowed);
  if (!fold) fold = FoldForLanes(plain.job, available);
  if (!fold) return plain;
  // The choice is made for bands at the default hop, whatever the job. So a spectrum's powers are
  // those of its complex bins.
  const size_t hop = std::max<size_t>(plain.job.InputScalars() / 4, 1);
  const double in_lanes = CostInLanes(*fold, BinUse::kBands, /*powers=*/true, hop, kLongRun);
  return in_lanes < CostAsRows(plain, BinUse::kBands, /*powers=*/true) ? *fold : plain;
}

}  // namespace

Design DesignFrames(const Problem& job, const qft_options& options) {
  return WithLanesIfCheaper(DesignChecked(job, options),
                            AllowedTargets(options.isa, job.scalar_bytes),
                            AllowedTargets(QFT_ISA_AUTO, job.scalar_bytes));
}

Design DesignFrames(const Problem& job, const std::vector<Target>& allowed,
                    const std::vector<Target>& available) {
  return WithLanesIfCheaper(Planner(kStrategies, allowed).Choose(job), allowed, available);
}

size_t ShortestRunInLanes(const Design& design, size_t hop, BinUse use) {
  if (!design.job.matches_lanes) return kNeverInLanes;
  const bool powers = use == BinUse::kSums || design.job.GivesPowers();
  const double as_rows = CostAsRows(design, use, powers);
  for (size_t run = 1; run <= kLongRun; run *= 2) {
    if (CostInLanes(design, use, powers, hop, run) < as_rows) return run;
  }
  return kNeverInLanes;
}

std::string DescribeFrames(const Design& design, size_t hop, std::initializer_list<BinUse> uses) {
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
