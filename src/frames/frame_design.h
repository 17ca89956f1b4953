// Plans a job on frames, and decides by cost when its frames go in lanes.
//
// A job in lanes always has a second way: a fold, which takes each frame as a row. The two run the
// same operations, so a frame has the same bits from both, and each call can take the cheaper one.
// Lanes gain where there are enough frames to fill them, and most where those frames overlap.

#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "frames/bands.h"
#include "planner/planner.h"
#include "qft/plan.h"

namespace qft::internal {

// Where the bins of frames go. Each use leaves a different share of the work in the lanes.
enum class BinUse {
  kRows,       // to the caller, a row for each frame
  kBands,      // into features
  kSums,       // into Welch's sum of powers
  kCrossSums,  // into the sums of cross spectra
};

// The design of a job's frames as rows. If its job has `matches_lanes`, they can go in lanes too.
// The `use` is kBands for features, and kRows for a spectrum, whose averages follow suit. The
// choice does not depend on the hop, so that a frame's bits do not either.
Design DesignFrames(const Problem& job, BinUse use, const qft_options& options);

// The same, for targets that need not run here. The widest target comes first in both lists. The
// fold is sought among the `available` ones, if none of the `allowed` has one.
Design DesignFrames(const Problem& job, BinUse use, const std::vector<Target>& allowed,
                    const std::vector<Target>& available);

// DesignFrames, for a c2c of I/Q frames. It is a function of its own, so that a program with only
// real frames need not link their strategy.
Design DesignIqFrames(const Problem& job, const qft_options& options);

// The scalars in a sample of the job.
inline size_t PartsOf(const Problem& job) { return IsComplex(job.kind) ? 2 : 1; }

// The real fold in a design that matches lanes.
inline const Recipe& FoldOf(const Design& design) {
  return design.recipe.parts.empty() ? design.recipe : design.recipe.parts.front();
}

// An average takes its frames in batches, with up to this many samples for each lane. More would
// save little, and a stream has to hold them.
inline constexpr size_t kBatchSamplesInLane = 2048;

// The most frames that a lane takes in one run, or beyond which it gains no more. It is 0 for an
// average whose batch cannot fill the lanes.
size_t LongestRunInLanes(size_t n, size_t hop, BinUse use);

inline constexpr size_t kNeverInLanes = SIZE_MAX;

// Lanes cost less than rows if each takes at least this many consecutive frames of one signal.
size_t ShortestRunInLanes(const Design& design, size_t hop, BinUse use);

// Describe, with a line for the lanes if they gain at this hop and for any of these uses.
std::string DescribeFrames(const Design& design, size_t hop, std::initializer_list<BinUse> uses);

}  // namespace qft::internal
