// The library's fixed-point transform, built from each variant and codelet length that it could
// use.

#pragma once

#include <cstddef>
#include <vector>

namespace qft::papers {

struct FixedPointResult {
  int variant;
  size_t codelet_length;
  double q15_db, q31_db;  // signal to noise, for complex full-scale noise of length 1024
};

std::vector<FixedPointResult> StudyFixedPoint();

}  // namespace qft::papers
