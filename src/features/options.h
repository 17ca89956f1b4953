// From the options of features to their frames, window and bands.

#pragma once

#include <vector>

#include "planner/problem.h"
#include "qft/features.h"
#include "signal/framing.h"

namespace qft::internal {

// The options with their defaults filled in. Throws if one is out of range.
qft_feature_options CheckedOptions(qft_feature_options options, qft_precision precision);

// These take checked options.
Framing FramingOf(const qft_feature_options& options);
std::vector<double> WindowOf(const qft_feature_options& options);  // with the gain
Bands BandsOf(const qft_feature_options& options);

}  // namespace qft::internal
