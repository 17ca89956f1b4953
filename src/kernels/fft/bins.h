// Where a real signal's bins lie in a row.

#pragma once

#include <cstddef>

namespace qft::internal {

enum class Writing { kBins, kPowers, kSomeBins };

struct BinPlaces {
  bool packed = false;  // Nyquist is in the imaginary part of DC
  // For the kernels that store only some of the bins, which fill at least a vector.
  size_t first = 0, count = 0;
};

}  // namespace qft::internal
