// How a kernel writes a real signal's bins, and where they lie in the row. The strategies choose
// these, and the writers of bins-inl.h follow them.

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
