// The planner's rules for the DCTs, the DSTs and the MDCT.

#include <bit>

#include "planner/design.h"
#include "planner/factoring.h"
#include "planner/trig_shape.h"

namespace qft::internal {

namespace {

Problem FourierPart(const Problem& problem, const TrigShape& shape) {
  if (shape.type == 1) return problem.Part(QFT_R2C, shape.period);
  if (shape.type == 4)
    return problem.Part(QFT_C2C_FORWARD, shape.length % 2 == 0 ? shape.length / 2 : shape.length);
  return problem.Part(shape.type == 2 ? QFT_R2C : QFT_C2R, shape.length);
}

}  // namespace

Recipe DesignTrigonometric(const Problem& problem) {
  if (problem.kind == QFT_MDCT || problem.kind == QFT_IMDCT) {
    Problem type4 = problem.Part(QFT_DCT4, problem.n);
    type4.scale = problem.scale / 2;
    return Wrap(Strategy::kMdct, problem, DesignTrigonometric(type4), kTripCost);
  }
  const TrigShape shape = TrigShape::Of(problem);
  const bool codelet = shape.type == 1 ? shape.period <= kLongestAccurateQft
                                       : shape.length <= LongestCodelet(problem.target);
  if (codelet && std::has_single_bit(shape.period)) return DesignWholeQft(problem);
  return Wrap(Strategy::kTrigonometric, problem, DesignFourier(FourierPart(problem, shape)),
              4 * kTripCost);
}

}  // namespace qft::internal
