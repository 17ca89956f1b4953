// The two matrices of features, the filterbank and the DCT, as rows of weights in double. Every
// function here takes options that have passed CheckedOptions.

#pragma once

#include <span>
#include <vector>

#include "frames/bands.h"
#include "qft/features.h"

namespace qft::internal {

// The filterbank, with a row for each band. Throws if a band holds no bin and the options do not
// allow that, or if the caller's own filterbank is faulty.
std::vector<SparseRow> FiltersOf(const qft_feature_options& options);

// The hertz at each band's peak.
std::vector<double> PeakFrequencies(const qft_feature_options& options,
                                    std::span<const SparseRow> filters);

// The orthonormal DCT-II times the lifter, with a row for each coefficient.
std::vector<SparseRow> CosinesOf(const qft_feature_options& options);

}  // namespace qft::internal
