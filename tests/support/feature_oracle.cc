// Features from their definitions, one frame and one band at a time, with no regard for speed. It
// shares no code with the library.

#include "support/feature_oracle.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "support/precise.h"

namespace qft::test {

namespace {

using Values = std::vector<Exact>;

constexpr Exact kHalfTurn = std::numbers::pi_v<Exact>;

Exact Real(size_t count) { return static_cast<Exact>(count); }

size_t FftLength(const qft_feature_options& options) {
  return std::max(options.fft_length, options.frame_length);
}

Precise Mel(qft_mel_scale scale, Precise hz) {
  if (scale != QFT_MEL_SLANEY) return Log(hz / 700 + 1) * 1127;  // HTK's factor changes no band
  return static_cast<Exact>(hz) < 1000 ? hz * 3 / 200
                                       : Log(hz / 1000) * 27 / Log(Precise(32) / 5) + 15;
}

Precise Hertz(qft_mel_scale scale, Precise mel) {
  if (scale != QFT_MEL_SLANEY) return (Exp(mel / 1127) - 1) * 700;
  return static_cast<Exact>(mel) < 15 ? mel * 200 / 3
                                      : Exp((mel - 15) / 27 * Log(Precise(32) / 5)) * 1000;
}

Exact SampleAt(const Values& x, ptrdiff_t i, qft_framing framing) {
  const ptrdiff_t last = std::ssize(x) - 1;
  const ptrdiff_t repeated = framing == QFT_FRAMING_KALDI ? 1 : 0;
  while (i < 0 || i > last) {
    if (framing == QFT_FRAMING_ZEROS) return 0;
    if (last == 0) return x[0];
    i = i < 0 ? -i - repeated : 2 * last + repeated - i;
  }
  return x[static_cast<size_t>(i)];
}

// The samples after the signal's pre-emphasis, cut or filled up.
Values Prepared(const qft_feature_options& options, const Values& given) {
  Values x(options.clip_samples != 0 ? options.clip_samples : given.size());
  for (size_t i = 0; i < x.size() && !given.empty(); ++i) {
    const size_t repeat = i / given.size();
    const size_t at = i % given.size();
    const bool is_whole = (repeat + 1) * given.size() <= x.size();
    if (repeat == 0 || options.fill == QFT_FILL_REPEAT ||
        (options.fill == QFT_FILL_WHOLE_REPEATS && is_whole))
      x[i] = given[at] - (at > 0 ? options.signal_preemphasis * given[at - 1] : 0);
  }
  return x;
}

size_t Margin(const qft_feature_options& options) {
  if (options.margin == QFT_MARGIN_SAME) return (FftLength(options) - options.hop) / 2;
  return options.margin != 0 ? static_cast<size_t>(options.margin) : FftLength(options) / 2;
}

std::vector<Values> FramesOf(const qft_feature_options& options, const Values& x) {
  const size_t n = options.frame_length;
  const size_t padded = x.size() + 2 * Margin(options);
  size_t count = x.size() < n ? 0 : (x.size() - n) / options.hop + 1;
  ptrdiff_t start = 0;
  if (options.framing == QFT_FRAMING_KALDI) {
    count = (x.size() + options.hop / 2) / options.hop;
    start = static_cast<ptrdiff_t>(options.hop / 2 - n / 2);
  } else if (options.framing == QFT_FRAMING_WHOLE_FFT) {
    count = x.size() < FftLength(options) ? 0 : (x.size() - FftLength(options)) / options.hop + 1;
    start = static_cast<ptrdiff_t>((FftLength(options) - n) / 2);
  } else if (options.framing != QFT_FRAMING_WHOLE && !x.empty()) {
    count = padded < FftLength(options) ? 0 : (padded - FftLength(options)) / options.hop + 1;
    start = static_cast<ptrdiff_t>((FftLength(options) - n) / 2 - Margin(options));
  }
  std::vector<Values> frames(count > 0 && options.drop_last_frame != 0 ? count - 1 : count);
  if (options.clip_frames != 0) frames.resize(std::min(frames.size(), options.clip_frames));
  for (size_t t = 0; t < frames.size(); ++t) {
    for (size_t i = 0; i < n; ++i) {
      frames[t].push_back(
          options.gain *
          SampleAt(x, start + static_cast<ptrdiff_t>(t * options.hop + i), options.framing));
    }
    const Exact mean = std::accumulate(frames[t].begin(), frames[t].end(), Exact{0}) / Real(n);
    for (Exact& value : frames[t]) value -= options.remove_mean != 0 ? mean : 0;
  }
  return frames;
}

Values BandsOfFrame(const qft_feature_options& options, const std::vector<Values>& filters,
                    const Values& frame) {
  std::vector<ExactComplex> windowed(FftLength(options));
  const Exact period = Real(frame.size() - (options.symmetric_window != 0 ? 1 : 0));
  for (size_t i = 0; i < frame.size(); ++i) {
    const Exact window = options.window.values != nullptr
                             ? options.window.values[i]
                             : std::pow(std::sin(kHalfTurn * Real(i) / period), 2);
    windowed[i] = (frame[i] - options.preemphasis * frame[i == 0 ? 0 : i - 1]) *
                  std::pow(window, Exact{options.window_exponent});
  }
  const std::vector<ExactComplex> bins = Dft(windowed, -1);
  Values bands;
  for (const Values& filter : filters) {
    Exact sum = 0;
    for (size_t k = 0; k < filter.size(); ++k) {
      if (filter[k] != 0)
        sum += filter[k] * (options.magnitudes != 0
                                ? std::sqrt(std::norm(bins[k]) + options.power_addend)
                                : std::norm(bins[k]));
    }
    const Exact least = std::max<Exact>(sum + options.log_addend, options.floor);
    const Exact levels[] = {sum, std::log(least), std::log10(least),
                            (options.magnitudes != 0 ? 20 : 10) * std::log10(least)};
    bands.push_back(levels[options.log]);
  }
  return bands;
}

Values Cepstrum(const qft_feature_options& options, const Values& bands) {
  // The sums of cosines are one part of a DFT, which loses no digits where they cancel.
  std::vector<ExactComplex> spread(4 * bands.size());
  for (size_t j = 0; j < bands.size(); ++j) spread[2 * j + 1] = bands[j];
  spread = Dft(spread, 1);
  Values coefficients(options.coefficients);
  for (size_t i = 0; i < coefficients.size(); ++i) {
    coefficients[i] = spread[i].real();
    coefficients[i] *= std::sqrt((i == 0 ? 1 : 2) / Real(bands.size()));
    if (options.lifter != 0)
      coefficients[i] *= 1 + options.lifter / 2 * std::sin(kHalfTurn * Real(i) / options.lifter);
  }
  return coefficients;
}

}  // namespace

std::vector<Values> ExactFilterbank(const qft_feature_options& options) {
  const size_t bins = FftLength(options) / 2 + 1;
  const Precise low = Mel(options.scale, options.low_hz);
  const Precise high =
      Mel(options.scale, options.high_hz + (options.high_hz > 0 ? 0 : options.sample_rate / 2));
  const bool in_mel = options.scale == QFT_MEL_KALDI;
  std::vector<Precise> hz(options.bands + 2);
  std::vector<Precise> corners(hz.size());
  for (size_t i = 0; i < hz.size(); ++i) {
    const Precise mel = low + (high - low) * Real(i) / Real(options.bands + 1);
    hz[i] = Hertz(options.scale, mel);
    corners[i] = in_mel ? mel : hz[i];
  }
  std::vector<Values> filters(options.bands);
  for (size_t k = 0; k < bins; ++k) {
    Precise at = Precise(options.sample_rate) * Real(k) / Real(FftLength(options));
    if (in_mel) at = Mel(options.scale, at);
    for (size_t band = 0; band < options.bands; ++band) {
      const auto share = [&](Precise edge) {
        return static_cast<Exact>(at - edge) / static_cast<Exact>(corners[band + 1] - edge);
      };
      Exact weight = std::max(Exact{0}, std::min(share(corners[band]), share(corners[band + 2])));
      if (options.norm == QFT_BAND_NORM_AREA)
        weight *= 2 / static_cast<Exact>(hz[band + 2] - hz[band]);
      filters[band].push_back(options.filterbank != nullptr ? options.filterbank[band * bins + k]
                                                            : weight);
    }
  }
  return filters;
}

std::vector<Values> ExactFeatures(const qft_feature_options& options, const Values& samples) {
  const std::vector<Values> filters = ExactFilterbank(options);
  const std::vector<Values> frames = FramesOf(options, Prepared(options, samples));
  std::vector<Values> rows;
  Exact peak = -HUGE_VAL;
  for (const Values& frame : frames) {
    rows.push_back(BandsOfFrame(options, filters, frame));
    peak = std::max(peak, std::ranges::max(rows.back()));
  }
  for (size_t t = 0; t < rows.size(); ++t) {
    for (Exact& level : rows[t]) {
      if (options.range > 0) level = std::max(level, peak - options.range);
      level = (level + options.level_offset) * options.level_factor;
    }
    if (options.coefficients != 0) rows[t] = Cepstrum(options, rows[t]);
    if (options.energy == 0) continue;
    const Exact energy =
        std::inner_product(frames[t].begin(), frames[t].end(), frames[t].begin(), Exact{0});
    if (options.coefficients == 0) rows[t].insert(rows[t].begin(), 0);
    rows[t][0] = std::log(std::max<Exact>({energy, options.floor, options.energy_floor}));
  }
  return rows;
}

}  // namespace qft::test
