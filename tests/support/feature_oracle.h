// Features in long double, step by step from their definitions. It shares no code with the library.

#pragma once

#include "qft/features.h"
#include "support/oracle.h"

namespace qft::test {

// [band][bin]
std::vector<std::vector<Exact>> ExactFilterbank(const qft_feature_options& options);

// [frame][value], for a Hann window or the options' own values. These are the clip's own frames,
// before any normalisation, padding or stacking.
std::vector<std::vector<Exact>> ExactFeatures(const qft_feature_options& options,
                                              const std::vector<Exact>& samples);

}  // namespace qft::test
