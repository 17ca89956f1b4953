// Checks the options of features, and translates them into the terms of the layers below: a Framing
// for the framer, and a window and Bands for the pipeline.

#include "features/options.h"

#include <cmath>
#include <numbers>

#include "base/failure.h"
#include "features/filterbank.h"
#include "frames/window.h"
#include "spectra/spectrum_options.h"

namespace qft::internal {

namespace {

constexpr double kLarge = 1e30;

void RequireWithin(const char* name, double value, double least, double most) {
  Require(value >= least && value <= most, QFT_ERROR_INVALID_ARGUMENT, name, " is ", value,
          "; use ", least, " to ", most);
}

// Also fills in the default of fft_length.
void CheckFrames(qft_feature_options& options, qft_precision precision) {
  RequireKnown(options.format, QFT_SAMPLE_INT32, "for features, sample format",
               "QFT_SAMPLE_FLOAT, _INT16 or _INT32");
  RequireKnown(options.framing, QFT_FRAMING_WHOLE_FFT, "framing",
               "QFT_FRAMING_WHOLE, _ZEROS, _REFLECT, _KALDI or _WHOLE_FFT");
  RequireLength(options.hop, "hop");
  const qft_spectrum_options frames{
      .hop = options.hop, .fft_length = options.fft_length, .sample_rate = options.sample_rate};
  options.fft_length = CheckedOptions(frames, options.frame_length, precision).fft_length;
  RequireWithin("gain", options.gain, 1e-12, 1e12);
  RequireWithin("preemphasis", options.preemphasis, -1, 1);
  RequireWithin("signal_preemphasis", options.signal_preemphasis, -1, 1);
  RequireWithin("window_exponent", options.window_exponent, 0.01, 100);
}

void CheckMargin(const qft_feature_options& options) {
  if (options.margin == 0) return;
  Require(HasMargin(options.framing), QFT_ERROR_INVALID_ARGUMENT,
          "a margin needs the framing QFT_FRAMING_ZEROS or _REFLECT");
  const size_t n = options.fft_length;
  if (options.margin == QFT_MARGIN_SAME) {
    Require(options.hop <= n, QFT_ERROR_INVALID_ARGUMENT,
            "the margin 'same' needs a hop of at most ", n, ", the FFT's length, and it is ",
            options.hop);
  } else {
    const size_t widest = n / 2;
    RequireWithin("margin", static_cast<double>(options.margin), 0, static_cast<double>(widest));
  }
}

// The samples that are added at each end of a clip, before it is cut into blocks of fft_length.
ptrdiff_t MarginOf(const qft_feature_options& options) {
  if (!HasMargin(options.framing)) return 0;
  if (options.margin > 0) return static_cast<ptrdiff_t>(options.margin);
  const size_t unshared = options.margin == QFT_MARGIN_SAME ? options.hop : 0;
  return static_cast<ptrdiff_t>((options.fft_length - unshared) / 2);
}

// Also makes high_hz absolute, if it counts down from Nyquist.
void CheckBands(qft_feature_options& options) {
  RequireWithin("bands", static_cast<double>(options.bands), 1, QFT_MAX_BANDS);
  Require(options.coefficients <= options.bands, QFT_ERROR_INVALID_ARGUMENT, options.coefficients,
          " coefficients need as many bands, and there are ", options.bands);
  RequireKnown(options.scale, QFT_MEL_KALDI, "mel scale", "QFT_MEL_SLANEY, _HTK or _KALDI");
  RequireKnown(options.norm, QFT_BAND_NORM_AREA, "band norm", "QFT_BAND_NORM_PEAK or _AREA");
  const double nyquist = options.sample_rate / 2;
  if (options.high_hz <= 0) options.high_hz += nyquist;
  Require(!(std::max(options.low_hz, options.high_hz) > nyquist), QFT_ERROR_INVALID_ARGUMENT,
          "the bands reach ", std::max(options.low_hz, options.high_hz),
          " Hz, past Nyquist: samples at ", options.sample_rate, " Hz hold up to ", nyquist, " Hz");
  Require(options.low_hz >= 0 && options.low_hz < options.high_hz, QFT_ERROR_INVALID_ARGUMENT,
          "the bands run from ", options.low_hz, " to ", options.high_hz,
          " Hz; they must rise, from 0 Hz or more");
}

void CheckLevels(const qft_feature_options& options, qft_precision precision) {
  RequireKnown(options.log, QFT_LOG_DB, "logarithm", "QFT_LOG_NONE, _NATURAL, _10 or _DB");
  RequireKnown(options.layout, QFT_BANDS_FIRST, "layout", "QFT_FRAMES_FIRST or QFT_BANDS_FIRST");
  RequireWithin("floor", options.floor, precision == QFT_F32 ? 1e-37 : 1e-300, kLarge);
  RequireWithin("power_addend", options.power_addend, 0, kLarge);
  Require(options.power_addend == 0 || options.magnitudes != 0, QFT_ERROR_INVALID_ARGUMENT,
          "power_addend lies under the root of a magnitude, so it needs `magnitudes`");
  RequireWithin("log_addend", options.log_addend, 0, kLarge);
  RequireWithin("range", options.range, 0, 1e6);
  RequireWithin("level_offset", options.level_offset, -1e6, 1e6);
  RequireWithin("level_factor", options.level_factor, 1e-6, 1e6);
  if (options.lifter != 0) RequireWithin("lifter", options.lifter, 1e-6, 1e6);
  RequireWithin("energy_floor", options.energy_floor, 0, kLarge);
  if (std::isfinite(options.pad_value))
    RequireWithin("pad_value", options.pad_value, -kLarge, kLarge);
  Require(
      options.log != QFT_LOG_NONE || (options.log_addend == 0 && options.range == 0 &&
                                      options.level_offset == 0 && options.level_factor == 1),
      QFT_ERROR_INVALID_ARGUMENT,
      "log_addend, range, level_offset and level_factor need a logarithm, and log is QFT_LOG_NONE");
}

void CheckNormalization(const qft_feature_options& options) {
  RequireKnown(options.normalization, QFT_NORMALIZE_FIXED, "normalization",
               "QFT_NORMALIZE_NONE, _MEAN, _DEVIATION, _MEAN_AND_DEVIATION or _FIXED");
  RequireWithin("variance_addend", options.variance_addend, 0, kLarge);
  RequireWithin("deviation_addend", options.deviation_addend, 0, kLarge);
  if (options.means == nullptr && options.deviations == nullptr && options.statistics_size == 0)
    return;
  Require(options.normalization == QFT_NORMALIZE_FIXED, QFT_ERROR_INVALID_ARGUMENT,
          "`means` and `deviations` are used only if `normalization` is fixed");
  Require(options.means != nullptr || options.deviations != nullptr, QFT_ERROR_NULL_POINTER,
          "the means and the deviations are both null");
  const size_t width = options.coefficients != 0 ? options.coefficients
                                                 : options.bands + (options.energy != 0 ? 1 : 0);
  Require(options.statistics_size == width, QFT_ERROR_BUFFER_SIZE, "there are statistics for ",
          options.statistics_size, " values, and a frame has ", width);
  for (size_t i = 0; i < width; ++i) {
    if (options.means != nullptr) RequireWithin("a mean", options.means[i], -kLarge, kLarge);
    if (options.deviations != nullptr)
      RequireWithin("a deviation", options.deviations[i], 1 / kLarge, kLarge);
  }
}

// Also fills in the default of `stack`.
void CheckClip(qft_feature_options& options) {
  RequireWithin("clip_samples", static_cast<double>(options.clip_samples), 0, QFT_MAX_CLIP);
  RequireKnown(options.fill, QFT_FILL_WHOLE_REPEATS, "fill",
               "QFT_FILL_ZEROS, _REPEAT or _WHOLE_REPEATS");
  RequireWithin("clip_frames", static_cast<double>(options.clip_frames), 0, QFT_MAX_CLIP);
  if (options.stack == 0) options.stack = 1;
  RequireWithin("stack", static_cast<double>(options.stack), 1, QFT_MAX_STACK);
  Require(options.stack == 1 || options.layout == QFT_FRAMES_FIRST, QFT_ERROR_UNSUPPORTED,
          "`stack` needs the layout with frames first; transpose the result instead");
}

// What the natural logarithm is multiplied by to give the options' own, or 0 if they have none.
double LogFactor(const qft_feature_options& options) {
  switch (options.log) {
    case QFT_LOG_NATURAL:
      return 1;
    case QFT_LOG_10:
      return std::numbers::log10e;
    case QFT_LOG_DB:
      return (options.magnitudes != 0 ? 20 : 10) * std::numbers::log10e;
    default:
      return 0;
  }
}

// `before` puts the first frame in its place, and `after` then gives the same number of frames as
// the program that each framing follows.
Framing FramingOf(const qft_feature_options& options) {
  const auto frame = static_cast<ptrdiff_t>(options.frame_length);
  const auto hop = static_cast<ptrdiff_t>(options.hop);
  const auto n = static_cast<ptrdiff_t>(options.fft_length);
  // torch and librosa cut blocks of fft_length samples, and centre the window in each. This many
  // samples of a block come before the frame.
  const ptrdiff_t lead = (n - frame) / 2;
  Framing framing{.frame_length = options.frame_length, .hop = options.hop};
  if (options.framing == QFT_FRAMING_KALDI) {
    // Frame t is centred on (t + 1/2) hop, and the frames are length / hop, rounded to nearest.
    framing.before = frame / 2 - hop / 2;
    framing.after = frame - frame / 2 - hop % 2;
    framing.extension = Extension::kMirror;
  } else if (options.framing != QFT_FRAMING_WHOLE) {
    // Block t starts at t hop in the clip with its margins, and only whole blocks count.
    framing.before = MarginOf(options) - lead;
    framing.after = MarginOf(options) - (n - frame - lead);
    if (options.framing == QFT_FRAMING_REFLECT) framing.extension = Extension::kReflect;
  }
  if (options.drop_last_frame != 0) framing.after -= hop;
  return framing;
}

}  // namespace

void WriteFeatureOptions(qft_feature_options options, qft_feature_options& callers) {
  options.size = callers.size;
  const size_t known = std::min(callers.size, sizeof(options));
  // The default of every field that has been added is 0, and no padding lies between them.
  const auto* const bytes = reinterpret_cast<const unsigned char*>(&options);
  Require(std::all_of(bytes + known, bytes + sizeof(options),
                      [](unsigned char byte) { return byte == 0; }),
          QFT_ERROR_UNSUPPORTED,
          "this needs an option that the program's header lacks; compile it with that of qft ",
          qft_version());
  std::memcpy(static_cast<void*>(&callers), &options, known);
}

QFT_COLD qft_feature_options CheckedOptions(qft_feature_options options, qft_precision precision) {
  CheckFrames(options, precision);
  CheckMargin(options);
  CheckBands(options);
  CheckLevels(options, precision);
  CheckNormalization(options);
  CheckClip(options);
  return options;
}

void RequireStreamable(const qft_feature_options& options) {
  Require(
      options.normalization == QFT_NORMALIZE_NONE || options.normalization == QFT_NORMALIZE_FIXED,
      QFT_ERROR_UNSUPPORTED,
      "a stream cannot normalise by the statistics of the whole clip; compute the whole clip in "
      "one call, or set `normalization` to fixed, and give `means` and `deviations`");
  Require(options.clip_samples == 0 && options.clip_frames == 0, QFT_ERROR_UNSUPPORTED,
          "a stream cannot pad or cut the whole clip; compute the whole clip in one call, or set `",
          options.clip_samples != 0 ? "clip_samples" : "clip_frames", "` to 0");
}

ClipShape ShapeOf(const qft_feature_options& options) {
  return {.framing = FramingOf(options),
          .clip_samples = options.clip_samples,
          .clip_frames = options.clip_frames,
          .masked_frames = options.add_masked_frame != 0 ? 1U : 0U,
          .stack = options.stack};
}

std::vector<double> WindowOf(const qft_feature_options& options) {
  const size_t n = options.frame_length;
  const bool symmetric = options.symmetric_window != 0 && options.window.values == nullptr && n > 1;
  std::vector<double> window =
      symmetric ? SymmetricWindowValues(options.window, n) : WindowValues(options.window, n);
  for (double& value : window)
    value = options.gain * std::copysign(std::pow(std::abs(value), options.window_exponent), value);
  return window;
}

Bands BandsOf(const qft_feature_options& options) {
  return {.filters = FiltersOf(options),
          .log_factor = LogFactor(options) * options.level_factor,
          .log_addend = options.log_addend,
          .floor = options.floor,
          .level_offset = options.level_offset * options.level_factor,
          .cosines = CosinesOf(options),
          .energy_gain = options.energy != 0 ? options.gain * options.gain : 0,
          .energy_floor = std::max(options.floor, options.energy_floor)};
}

}  // namespace qft::internal
