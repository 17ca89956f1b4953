// The matrices of features, from checked options: mel triangles, and the DCT.

#pragma once

#include <vector>

#include "planner/problem.h"
#include "qft/features.h"

namespace qft::internal {

// Throws if a band holds no bin and may not, or if the caller's own filterbank is faulty.
std::vector<SparseRow> FiltersOf(const qft_feature_options& options);

// The hertz at each band's peak.
std::vector<double> PeakFrequencies(const qft_feature_options& options,
                                    std::span<const SparseRow> filters);

// With the lifter.
std::vector<SparseRow> CosinesOf(const qft_feature_options& options);

}  // namespace qft::internal
