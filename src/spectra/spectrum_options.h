// What a spectrum and its inverse read from the same options. The inverse must cut the frames and
// scale the bins exactly as the spectrum did, so both ask here.

#pragma once

#include <vector>

#include "frames/framing.h"
#include "qft/spectrum.h"

namespace qft::internal {

// The options with their defaults filled in. Throws if one is out of range.
qft_spectrum_options CheckedOptions(qft_spectrum_options options, size_t frame_length,
                                    qft_precision precision);

// For options that have passed CheckedOptions.
Framing FramingOf(size_t frame_length, const qft_spectrum_options& options);

// The factors of a scaling. In a real signal's spectrum, every bin but DC and Nyquist has a twin at
// the negative frequency, and stands for that too.
struct Gain {
  double single;  // on every bin
  double twin;    // a further factor on a bin that has a twin
};

Gain GainOf(const std::vector<double>& window, const qft_spectrum_options& options);

}  // namespace qft::internal
