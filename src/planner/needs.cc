// Reads a problem's needs, lists the ways to divide them between a transform and the steps around
// it, and prices those steps. One table ties each need to the field of Problem that asks for it.

#include "planner/needs.h"

#include "base/failure.h"
#include "kernels/move/restride.h"
#include "planner/costs.h"

namespace qft::internal {

namespace {

struct NeedRule {
  Need need;
  const char* step = "";  // what a plan's description calls its step, if a step can meet it
  bool (*is_needed)(const Problem&);
};

constexpr NeedRule kNeedRules[] = {
    {.need = kGather,
     .step = "copied to rows",
     .is_needed = [](const Problem& p) { return p.source.access != Access::kRows; }},
    {.need = kUnpack,
     .step = "unpacked",
     .is_needed = [](const Problem& p) { return p.source.packed; }},
    {.need = kDetrend,
     .step = "detrended",
     .is_needed = [](const Problem& p) { return p.source.detrend != QFT_DETREND_NONE; }},
    {.need = kPreemphasis,
     .step = "pre-emphasised",
     .is_needed = [](const Problem& p) { return p.source.preemphasis != 0; }},
    {.need = kInputGain,
     .step = "scaled",
     .is_needed = [](const Problem& p) { return p.source.unpaired_gain != 1; }},
    {.need = kWindow,
     .step = "windowed",
     .is_needed = [](const Problem& p) { return !p.source.window.empty(); }},
    {.need = kZeros,
     .step = "padded",
     .is_needed = [](const Problem& p) { return p.source.scalars != 0; }},
    {.need = kChosenBins,
     .step = "cropped",
     .is_needed = [](const Problem& p) { return p.sink.bins.count != 0; }},
    {.need = kPack, .step = "packed", .is_needed = [](const Problem& p) { return p.sink.packed; }},
    {.need = kPowers,
     .step = "squared",
     .is_needed = [](const Problem& p) { return p.GivesPowers(); }},
    {.need = kCentre,
     .step = "centred",
     .is_needed = [](const Problem& p) { return p.sink.centred; }},
    {.need = kOutputGain,
     .step = "scaled",
     .is_needed = [](const Problem& p) { return p.sink.unpaired_gain != 1; }},
    {.need = kLevels,
     .step = "turned into levels",
     .is_needed =
         [](const Problem& p) { return p.GivesPowers() && p.sink.kind != QFT_SPECTRUM_POWER; }},
    {.need = kOverlapAdd,
     .step = "overlapped",
     .is_needed = [](const Problem& p) { return !p.sink.overlap_window.empty(); }},
    {.need = kSum, .step = "summed", .is_needed = [](const Problem& p) { return p.sink.sums; }},
    {.need = kScatter,
     .step = "copied from rows",
     .is_needed = [](const Problem& p) { return p.sink.access != Access::kRows; }},
    {.need = kNamedAlgorithm,
     .is_needed = [](const Problem& p) { return p.algorithm != QFT_ALGORITHM_AUTO; }},
    {.need = kNoWorkspace, .is_needed = [](const Problem& p) { return p.WorksInBuffer(); }},
    {.need = kIntegers, .is_needed = [](const Problem& p) { return p.fixed_point; }},
    {.need = kBitsOfLanes, .is_needed = [](const Problem& p) { return p.matches_lanes; }},
};

// The shuffles per vector of a copy between rows and another layout.
double ShuffleCost(const Problem& job) {
  const size_t count = job.typical_count;
  const size_t lanes = ComplexLanes(job);
  if (count == 0 || count > MostShuffledChannels(job.target))
    return TransposeCost(lanes) * LaneWaste(job, lanes) + EvictionCost(job, lanes);
  return std::has_single_bit(count) ? TransposeCost(count) : static_cast<double>(count - 1);
}

}  // namespace

Needs NeedsOf(const Problem& problem) {
  Needs needs = 0;
  for (const NeedRule& rule : kNeedRules) {
    if (rule.is_needed(problem)) needs |= rule.need;
  }
  return needs;
}

std::vector<Problem> Remainders(const Problem& job) {
  const Needs needs = NeedsOf(job);
  if (needs == 0 || (needs & (kNoWorkspace | kIntegers)) != 0) return {job};
  // The first remainder is the bare transform, which leaves every need to the steps.
  std::vector<Problem> remainders(1, job);
  remainders[0].source = {};
  remainders[0].sink = {};
  // If the job has the need, this adds a copy of each remainder so far that fuses the need too.
  const auto also_with = [&](Need need, const auto& fuse) {
    if ((needs & need) == 0) return;
    for (size_t i = remainders.size(); i-- > 0;) {
      Problem fused = remainders[i];
      fuse(fused);
      remainders.push_back(fused);
    }
  };
  also_with(kUnpack, [](Problem& p) { p.source.packed = true; });
  also_with(kZeros, [&](Problem& p) { p.source.scalars = job.source.scalars; });
  also_with(kWindow, [&](Problem& p) { p.source.window = job.source.window; });
  // A transform that fuses the window must fuse the zeros too: they are added after the window, and
  // no step can run after one that is fused.
  std::erase_if(remainders, [&](const Problem& p) {
    return !p.source.window.empty() && p.source.scalars != job.source.scalars;
  });
  also_with(kPack, [](Problem& p) { p.sink.packed = true; });
  also_with(kChosenBins, [&](Problem& p) { p.sink.bins = job.sink.bins; });
  // A transform can take another layout itself only if no step has to run on rows around it.
  if (!job.IsRows() && (needs & ~(kAnyLayout | kNamedAlgorithm)) == 0) remainders.push_back(job);
  return remainders;
}

Needs StepsAround(const Problem& job, const Problem& solved) {
  Needs steps = NeedsOf(job) & ~NeedsOf(solved);
  // A transform that skips most of the zeros may still read some, which a step must then supply.
  if (job.source.scalars != 0 && solved.InputScalars() > job.InputScalars()) steps |= kZeros;
  return steps;
}

// Only the steps that differ between remainders bear on the choice.
double StepsCost(const Problem& job, const Problem& solved) {
  const Needs steps = StepsAround(job, solved);
  const auto count = [&](Needs some) { return std::popcount(steps & some); };
  const double padded =
      static_cast<double>(solved.InputScalars()) / static_cast<double>(job.WholeInputScalars());
  const double chosen =
      static_cast<double>(job.OutputScalars()) / static_cast<double>(job.WholeOutputScalars());
  const double per_vector =
      count(kAnyLayout) * (kCopyCost + ShuffleCost(job)) +
      (count(kWindow | kPackedBins) + count(kZeros) * padded + count(kChosenBins) * chosen) *
          kCopyCost;
  // A copy moves the last few values of each row one by one.
  const int rows = 4 * count(kAnyLayout) + count(kWindow | kZeros | kChosenBins | kPackedBins);
  return per_vector * Vectors(job) + rows * kRowCost +
         CallsCost(job, RowGroup(job), count(kAnyLayout));
}

std::string DescribeSteps(const Problem& job, const Problem& solved) {
  const Needs steps = StepsAround(job, solved);
  std::string source;
  std::string sink;
  for (const NeedRule& rule : kNeedRules) {
    if ((steps & rule.need) == 0) continue;
    const bool in_source = rule.need <= kZeros;
    std::string& line = in_source ? source : sink;
    const char* const heading = in_source ? "source: " : "sink: ";
    line += Text(line.empty() ? heading : ", ", rule.step);
  }
  return Text(source, source.empty() ? "" : "\n", sink, sink.empty() ? "" : "\n");
}

}  // namespace qft::internal
