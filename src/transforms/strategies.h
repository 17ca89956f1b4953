// The table of strategies, and what their files share. Each is defined in the file of its name. Of
// two that cost the same, the earlier wins.

#pragma once

#include "base/failure.h"
#include "planner/costs.h"
#include "planner/factoring.h"
#include "planner/planner.h"
#include "transforms/transform.h"

namespace qft::internal {

// clang-format off
#define QFT_STRATEGIES(ROW) \
  ROW(kOneTrip)             \
  ROW(kTwoTrips)            \
  ROW(kRealFolded)          \
  ROW(kComplexInStrips)     \
  ROW(kFolded)              \
  QFT_IF_SHORT_KERNELS(ROW(kDirectSums)) \
  ROW(kHalfLength)          \
  ROW(kTwoSweeps)           \
  ROW(kStereo)              \
  ROW(kRealAcross)          \
  ROW(kAcross)              \
  ROW(kWholeQft)            \
  ROW(kOddReal)             \
  ROW(kChirpZ)              \
  ROW(kTwoFactors)          \
  ROW(kTrigonometric)       \
  ROW(kMdct)                \
  ROW(kFewBins)             \
  ROW(kSpread)              \
  ROW(kRealSpread)          \
  QFT_IF_VARIANTS(ROW(kInPlaceQft)) \
  QFT_IF_FIXED_POINT(ROW(kFixedPoint))
// clang-format on

#define QFT_DECLARE(name) extern const Strategy name;
#define QFT_ADDRESS(name) &(name),
QFT_STRATEGIES(QFT_DECLARE)
inline constexpr const Strategy* kStrategies[] = {QFT_STRATEGIES(QFT_ADDRESS)};

// A recipe that runs `part` with a number of steps along the rows around it. Together the steps
// cost `per_vector` for each vector of the problem's input. With no part, there is no recipe.
inline std::optional<Recipe> Wrap(const Strategy& strategy, const Problem& problem,
                                  std::optional<Recipe> part, double steps, double per_vector) {
  if (!part) return std::nullopt;
  const double cost = part->cost + per_vector * Vectors(problem) + steps * kRowCost +
                      CallsCost(problem, part->group, steps);
  return Recipe{.strategy = &strategy,
                .problem = problem,
                .cost = cost,
                .group = part->group,
                .lanes = part->lanes,
                .parts = {std::move(*part)}};
}

}  // namespace qft::internal
