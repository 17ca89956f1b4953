// What features make of a frame's spectrum, as plain data. A BandSink is built from it.

#pragma once

#include <cstddef>
#include <vector>

namespace qft::internal {

// A row of a matrix, without the zeros at its ends.
struct SparseRow {
  size_t first = 0;
  std::vector<double> weights;
};

// What becomes of a frame's powers or magnitudes, in the order of the fields: a filterbank, a
// logarithm, a DCT and an energy term. qft_feature_options has the definitions.
struct Bands {
  std::vector<SparseRow> filters;
  double log_factor = 0;  // times the natural logarithm; 0 for no logarithm
  double log_addend = 0, floor = 0, level_offset = 0;
  std::vector<SparseRow> cosines = {};
  double energy_gain = 0;  // times the frame's sum of squares; 0 for no energy term
  double energy_floor = 0;

  size_t Width() const {
    if (!cosines.empty()) return cosines.size();  // The energy replaces coefficient 0.
    return filters.size() + (energy_gain != 0 ? 1 : 0);
  }
};

}  // namespace qft::internal
