// From a model's own settings, as transformers keeps them in preprocessor_config.json, to the
// options of features. The tool and the Python module each parse the JSON with a library of their
// own, and share this. It is no part of the library, and uses only its public headers.

#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <variant>

#include "qft/features.hpp"

namespace qft::models {

inline constexpr const char* kConfigName = "preprocessor_config.json";

// The limits on a file. Those that list their filterbank have a few megabytes, and nest 3 deep.
inline constexpr size_t kMostConfigBytes = size_t{16} << 20;
inline constexpr int kDeepestNesting = 32;

// A list or an object. No setting that matters is one.
struct Collection {};

using Value = std::variant<std::nullptr_t, bool, double, std::string, Collection>;
using Config = std::map<std::string, Value>;

// What an extractor does to one clip.
struct FrontEnd {
  FeatureOptions options;
  // Unless it is 0, a clip's features have one more axis in front, with this many copies of them.
  size_t copies = 0;
  // Unless it is empty, this says why a clip of over options.clip_samples cannot be taken.
  std::string long_clip_refusal = {};
};

// Throws an Error that names the extractor if it is unknown, or a setting that cannot be followed.
FrontEnd FrontEndOf(Config config);

}  // namespace qft::models
