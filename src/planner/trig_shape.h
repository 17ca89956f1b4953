// A DCT or DST as the QFT sees it: a sum with every sample weighted 1, and weights around it. The
// kinds differ in their period, their gain and the weights of their first and last values. This
// file states those once, for the strategies and for the normalisation.

#pragma once

#include <numbers>

#include "planner/problem.h"

namespace qft::internal {

// Beyond this period the whole QFT's error on noise exceeds the default's limit.
inline constexpr size_t kLongestAccurateQft = 32;

struct EndWeights {
  long double first = 1, last = 1;
};

struct TrigShape {
  int type;  // 1 to 4; DCT-0 and DST-0 are type 1
  bool cosine;
  size_t length;  // values in and out
  size_t period;
  long double gain;
  EndWeights in = {}, out = {};

  // For the kinds from QFT_DCT0 to QFT_DST4.
  static TrigShape Of(const Problem& problem) {
    const size_t n = problem.n;
    const bool cosine = IsCosine(problem.kind);
    if (problem.kind <= QFT_DST0) {
      return {.type = 1,
              .cosine = cosine,
              .length = problem.WholeInputScalars(),
              .period = n,
              .gain = problem.scale};
    }
    const int type = TrigType(problem.kind);
    TrigShape shape{
        .type = type, .cosine = cosine, .length = n, .period = 4 * n, .gain = 2 * problem.scale};
    if (type == 1) shape.period = cosine ? 2 * (n - 1) : 2 * (n + 1);
    if (type == 4) shape.period = 8 * n;
    // A value on a point of symmetry has no mirror image, so it counts half.
    const long double half_root = std::numbers::sqrt2_v<long double> / 2;
    const long double in = problem.orthonormal ? half_root : 0.5L;
    const long double out = problem.orthonormal ? half_root : 1;
    if (type == 1 && cosine && n == 2) {
      shape.gain /= 2;  // both values are ends
    } else if (type == 1 && cosine) {
      shape.in = {.first = in, .last = in};
      shape.out = {.first = out, .last = out};
    } else if (type == 2) {
      shape.out = cosine ? EndWeights{.first = out} : EndWeights{.last = out};
    } else if (type == 3) {
      shape.in = cosine ? EndWeights{.first = in} : EndWeights{.last = in};
    }
    return shape;
  }

  // The length of the real DFT that it stands for, by which numpy and FFTW normalise.
  size_t LogicalLength() const { return type == 1 ? period : 2 * length; }
};

}  // namespace qft::internal
