#include "planner/needs.h"

#include "base/failure.h"
#include "kernels/move/restride.h"
#include "planner/costs.h"

namespace qft::internal {

namespace {

struct Row {
  Need need;
  const char* step;
  bool (*is_needed)(const Problem&);
};

constexpr Row kRows[] = {
    {kGather, "copied to rows", [](const Problem& p) { return p.source.access != Access::kRows; }},
    {kUnpack, "unpacked", [](const Problem& p) { return p.source.packed; }},
    {kDetrend, "detrended", [](const Problem& p) { return p.source.detrend != QFT_DETREND_NONE; }},
    {kPreemphasis, "pre-emphasised", [](const Problem& p) { return p.source.preemphasis != 0; }},
    {kInputGain, "scaled", [](const Problem& p) { return p.source.unpaired_gain != 1; }},
    {kWindow, "windowed", [](const Problem& p) { return !p.source.window.empty(); }},
    {kZeros, "padded", [](const Problem& p) { return p.source.scalars != 0; }},
    {kChosenBins, "cropped", [](const Problem& p) { return p.sink.bins.count != 0; }},
    {kPack, "packed", [](const Problem& p) { return p.sink.packed; }},
    {kPowers, "squared", [](const Problem& p) { return p.GivesPowers(); }},
    {kCentre, "centred", [](const Problem& p) { return p.sink.centred; }},
    {kOutputGain, "scaled", [](const Problem& p) { return p.sink.unpaired_gain != 1; }},
    {kLevels, "turned into levels",
     [](const Problem& p) { return p.GivesPowers() && p.sink.kind != QFT_SPECTRUM_POWER; }},
    {kOverlapAdd, "overlapped", [](const Problem& p) { return !p.sink.overlap_window.empty(); }},
    {kSum, "summed", [](const Problem& p) { return p.sink.sums; }},
    {kBands, "weighted into bands", [](const Problem& p) { return p.sink.bands != nullptr; }},
    {kScatter, "copied from rows", [](const Problem& p) { return p.sink.access != Access::kRows; }},
    {kNamedAlgorithm, "", [](const Problem& p) { return p.algorithm != QFT_ALGORITHM_AUTO; }},
    {kNoWorkspace, "", [](const Problem& p) { return p.WorksInBuffer(); }},
    {kIntegers, "", [](const Problem& p) { return p.fixed_point; }},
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
  for (const Row& row : kRows) needs |= row.is_needed(problem) ? Needs{row.need} : 0;
  return needs;
}

std::vector<Problem> Remainders(const Problem& job) {
  const Needs needs = NeedsOf(job);
  if (needs == 0 || (needs & (kNoWorkspace | kIntegers)) != 0) return {job};
  std::vector<Problem> remainders(1, job);
  remainders[0].source = {};
  remainders[0].sink = {};
  const auto also_with = [&](Need need, const auto& fuse) {
    for (size_t i = (needs & need) != 0 ? remainders.size() : 0; i-- > 0;)
      fuse(remainders.emplace_back(Problem(remainders[i])));
  };
  also_with(kUnpack, [](Problem& p) { p.source.packed = true; });
  also_with(kZeros, [&](Problem& p) { p.source.scalars = job.source.scalars; });
  also_with(kWindow, [&](Problem& p) { p.source.window = job.source.window; });
  // A step cannot come after one that is fused.
  std::erase_if(remainders, [&](const Problem& p) {
    return !p.source.window.empty() && p.source.scalars != job.source.scalars;
  });
  also_with(kPack, [](Problem& p) { p.sink.packed = true; });
  also_with(kChosenBins, [&](Problem& p) { p.sink.bins = job.sink.bins; });
  if (!job.IsRows() && (needs & ~(kAnyLayout | kNamedAlgorithm)) == 0) remainders.push_back(job);
  return remainders;
}

// A transform that prunes zeros may still ask for some.
Needs StepsAround(const Problem& job, const Problem& solved) {
  return (NeedsOf(job) & ~NeedsOf(solved)) |
         (job.source.scalars != 0 && solved.InputScalars() > job.InputScalars() ? Needs{kZeros}
                                                                                : 0);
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
  std::string lines[2];  // the source's and the sink's
  for (const Row& row : kRows) {
    std::string& line = lines[row.need > kZeros ? 1 : 0];
    if ((StepsAround(job, solved) & row.need) != 0)
      line += Text(!line.empty() ? ", " : row.need > kZeros ? "sink: " : "source: ", row.step);
  }
  return Text(lines[0], lines[0].empty() ? "" : "\n", lines[1], lines[1].empty() ? "" : "\n");
}

}  // namespace qft::internal
