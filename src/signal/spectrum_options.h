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
  constexpr Extension kExtensions[] = {Extension::kZeros, Extension::kZeros, Extension::kReflect,
                                       Extension::kEdge};
  const auto margin =
      static_cast<ptrdiff_t>(options.padding == QFT_PAD_NONE ? 0 : frame_length / 2);
  return {frame_length,          options.hop, margin, margin, kExtensions[options.padding],
          options.cover_end != 0};
}

// The factor on a bin that has no twin, and the further one on a bin that has.
struct Gain {
  double single, twin;
};

Gain GainOf(const std::vector<double>& window, const qft_spectrum_options& options);

}  // namespace qft::internal
