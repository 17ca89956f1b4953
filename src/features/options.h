// From the options of features to their frames, their window and their bands. CheckedOptions comes
// first, and the other functions take what it returns.

#pragma once

#include <vector>

#include "frames/bands.h"
#include "frames/framing.h"
#include "qft/features.h"

namespace qft::internal {

// The options with their defaults filled in. Throws if one is out of range.
qft_feature_options CheckedOptions(qft_feature_options options, qft_precision precision);

Framing FramingOf(const qft_feature_options& options);

// The window's values, raised to window_exponent and multiplied by the gain.
std::vector<double> WindowOf(const qft_feature_options& options);

Bands BandsOf(const qft_feature_options& options);

}  // namespace qft::internal
