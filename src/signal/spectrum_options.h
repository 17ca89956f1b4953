// What the spectrum and its inverse read from the same options.

#pragma once

#include <vector>

#include "qft/spectrum.h"
#include "signal/framing.h"

namespace qft::internal {

// The options with their defaults filled in. Throws if one is out of range.
qft_spectrum_options CheckedOptions(qft_spectrum_options options, size_t frame_length,
                                    qft_precision precision);

inline Framing FramingOf(size_t frame_length, const qft_spectrum_options& options) {
  return {frame_length, options.hop, options.padding, options.cover_end != 0};
}

// The factor on a bin that has no twin, and the further one on a bin that has.
struct Gain {
  double single, twin;
};

Gain GainOf(const std::vector<double>& window, const qft_spectrum_options& options);

}  // namespace qft::internal
