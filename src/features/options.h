// From the options of features to their frames, their window and their bands. CheckedOptions comes
// first, and the other functions take what it returns.

#pragma once

#include <cstddef>
#include <vector>

#include "base/failure.h"
#include "features/clip_shape.h"
#include "frames/bands.h"
#include "qft/features.h"

namespace qft::internal {

template <>
inline constexpr size_t kFirstSize<qft_feature_options> = offsetof(qft_feature_options, margin);

// Reads the caller's options, which may be null or from another release.
inline qft_feature_options ReadFeatureOptions(const qft_feature_options* given) {
  return ReadOptions(given, "QFT_FEATURE_OPTIONS_INIT");
}

// Replaces the caller's options, which must have passed ReadFeatureOptions, and keeps their size.
// Throws if they are from an earlier release and lack a field that is in use.
void WriteFeatureOptions(qft_feature_options options, qft_feature_options& callers);

// Whether the framing adds samples whose number the option `margin` can choose.
inline bool HasMargin(qft_framing framing) {
  return framing == QFT_FRAMING_ZEROS || framing == QFT_FRAMING_REFLECT;
}

// The options with their defaults filled in. Throws if one is out of range.
qft_feature_options CheckedOptions(qft_feature_options options, qft_precision precision);

// Throws if an option needs the whole clip, and says what a stream can use instead.
void RequireStreamable(const qft_feature_options& options);

ClipShape ShapeOf(const qft_feature_options& options);

// The window's values, raised to window_exponent and multiplied by the gain.
std::vector<double> WindowOf(const qft_feature_options& options);

Bands BandsOf(const qft_feature_options& options);

}  // namespace qft::internal
