// Checks the options of a spectrum, and works out the frames and the gains that they ask for.

#include "spectra/spectrum_options.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "base/failure.h"
#include "plan/request.h"

namespace qft::internal {

QFT_COLD qft_spectrum_options CheckedOptions(qft_spectrum_options options, size_t frame_length,
                                             qft_precision precision) {
  RequireLength(frame_length, "frame length");
  if (options.hop == 0) options.hop = std::max<size_t>(frame_length / 4, 1);
  if (options.fft_length == 0) options.fft_length = frame_length;
  RequireLength(options.fft_length, "fft_length");
  Require(options.fft_length >= frame_length, QFT_ERROR_LENGTH, "fft_length ", options.fft_length,
          " is shorter than the frame; use ", frame_length, " or more");
  Require(options.hop <= QFT_MAX_LENGTH, QFT_ERROR_INVALID_ARGUMENT, "hop ", options.hop,
          " is out of range; use 1 to ", QFT_MAX_LENGTH);
  RequireKnown(options.kind, QFT_SPECTRUM_DB, "spectrum kind",
               "QFT_SPECTRUM_COMPLEX, _MAGNITUDE, _POWER or _DB");
  RequireKnown(options.scaling, QFT_SCALING_DENSITY, "scaling",
               "QFT_SCALING_NONE, _AMPLITUDE, _SPECTRUM or _DENSITY");
  RequireKnown(options.padding, QFT_PAD_EDGE, "padding", "QFT_PAD_NONE, _ZEROS, _REFLECT or _EDGE");
  RequireKnown(options.detrend, QFT_DETREND_LINEAR, "detrend",
               "QFT_DETREND_NONE, _CONSTANT or _LINEAR");
  Require(options.sample_rate > 0 && std::isfinite(options.sample_rate), QFT_ERROR_INVALID_ARGUMENT,
          "sample_rate is ", options.sample_rate, "; it must be positive and finite");
  const double lowest = precision == QFT_F32 ? -370 : -3000;  // the smallest normal power
  Require(options.floor_db >= lowest && options.floor_db <= -lowest, QFT_ERROR_INVALID_ARGUMENT,
          "floor_db is ", options.floor_db, "; use ", lowest, " to ", -lowest);
  RequireNoReserved(options.reserved);
  return options;
}

Framing FramingOf(size_t frame_length, const qft_spectrum_options& options) {
  Framing framing{
      .frame_length = frame_length, .hop = options.hop, .cover_end = options.cover_end != 0};
  if (options.padding != QFT_PAD_NONE) {
    framing.before = static_cast<ptrdiff_t>(frame_length / 2);
    framing.after = framing.before;
  }
  if (options.padding == QFT_PAD_REFLECT) framing.extension = Extension::kReflect;
  if (options.padding == QFT_PAD_EDGE) framing.extension = Extension::kEdge;
  return framing;
}

Gain GainOf(const std::vector<double>& window, const qft_spectrum_options& options) {
  if (options.scaling == QFT_SCALING_NONE) return {.single = 1, .twin = 1};
  double norm = 0;
  if (options.scaling == QFT_SCALING_DENSITY) {
    const double sum_of_squares =
        std::inner_product(window.begin(), window.end(), window.begin(), 0.0);
    norm = std::sqrt(options.sample_rate * sum_of_squares);
  } else {
    norm = std::abs(std::accumulate(window.begin(), window.end(), 0.0));
  }
  Require(std::isnormal(norm), QFT_ERROR_INVALID_ARGUMENT, "this scaling would divide by ", norm,
          "; use another window, or no scaling");
  // A twin doubles an amplitude or a power, and the gain applies before the square.
  return {.single = 1 / norm,
          .twin = options.scaling == QFT_SCALING_AMPLITUDE ? 2 : std::numbers::sqrt2};
}

}  // namespace qft::internal
