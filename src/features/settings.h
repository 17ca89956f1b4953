// The options of features as text.

#pragma once

#include <string>

#include "qft/features.h"

namespace qft::internal {

// What qft_features_settings returns. The options must have passed CheckedOptions.
std::string SettingsText(const qft_feature_options& options);

}  // namespace qft::internal
