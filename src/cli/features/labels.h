// What the values of a frame of features are called in a table, and where they lie in a picture.

#pragma once

#include <string>

#include "cli/output/frame_writer.h"
#include "cli/text.h"
#include "qft/features.hpp"

namespace qft::cli {

// Each of these two says in `shape` where a frame's values lie and what they are called, and
// returns the legend of their picture. The energy, if there is one, is a frame's first value.

// The energy takes the place of the first coefficient.
inline Legend LabelCoefficients(const FeatureOptions& options, FrameShape& shape) {
  const bool has_energy = options.energy != 0;
  shape.place = [](size_t i) { return static_cast<double>(i); };
  shape.heading = [=](size_t i) {
    return has_energy && i == 0 ? "energy" : "c" + std::to_string(i);
  };
  return {.axis = {.low = -0.5,
                   .high = static_cast<double>(shape.width) - 0.5,
                   .quantity = Quantity::kIndex,
                   .name = "Coefficient"},
          .unit = "Value"};
}

// Bands lie at their frequencies. The energy lies far below them, and so outside the picture.
template <class T>
Legend LabelBands(const Features<T>& features, const FeatureOptions& options, FrameShape& shape) {
  constexpr double kOutOfSightHz = -1e9;
  constexpr double kSilenceDb = -200;
  const size_t first_band = options.energy != 0 ? 1 : 0;
  shape.place = [=, &features](size_t i) {
    return i < first_band ? kOutOfSightHz : features.Frequency(i - first_band);
  };
  shape.heading = [=, &features](size_t i) {
    return i < first_band ? "energy"
                          : Digits(static_cast<float>(features.Frequency(i - first_band)));
  };
  const double nyquist = options.sample_rate / 2;
  const Axis axis{.low = options.low_hz,
                  .high = options.high_hz > 0 ? options.high_hz : nyquist + options.high_hz,
                  .quantity = Quantity::kHertz,
                  .spacing = Spacing::kMel};
  const bool are_powers =
      options.log == QFT_LOG_NONE && options.normalization == QFT_NORMALIZE_NONE;
  if (are_powers) return {.axis = axis, .unit = "dB", .floor_db = kSilenceDb};
  return {.axis = axis, .unit = "Value"};
}

// In a stack, each heading also has the number of its frame. A picture shows no stacks.
template <class T>
Legend LabelValues(const Features<T>& features, const FeatureOptions& options, FrameShape& shape) {
  Legend legend = options.coefficients != 0 ? LabelCoefficients(options, shape)
                                            : LabelBands(features, options, shape);
  if (options.stack > 1) {
    shape.heading = [heading = shape.heading, width = features.UnstackedWidth()](size_t i) {
      return heading(i % width) + " #" + std::to_string(i / width);
    };
  }
  return legend;
}

}  // namespace qft::cli
