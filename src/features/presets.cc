// The options that give the features of other programs. A preset is a function of the sample rate,
// and names only the fields in which its program differs from the defaults of qft/features.h.
// tests/references holds each preset to its program.

#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "features/options.h"

namespace qft::internal {

namespace {

qft_feature_options Whisper(double /*rate*/) {
  return {.framing = QFT_FRAMING_REFLECT,
          .drop_last_frame = 1,
          .log = QFT_LOG_10,
          .range = 8,
          .level_offset = 4,
          .level_factor = 0.25};
}

qft_feature_options Librosa(double rate) {
  return {.sample_rate = rate,
          .framing = QFT_FRAMING_ZEROS,
          .frame_length = 2048,
          .hop = 512,
          .bands = 128,
          .log = QFT_LOG_NONE};
}

qft_feature_options LibrosaMfcc(double rate) {
  qft_feature_options options = Librosa(rate);
  options.log = QFT_LOG_DB;
  options.range = 80;
  options.coefficients = 20;
  return options;
}

// At every usual rate, some of torchaudio's lowest bands fall between two bins and stay empty. It
// also rounds Nyquist down to whole hertz, which an even sample rate reproduces.
qft_feature_options Torchaudio(double rate) {
  return {.sample_rate = 2 * std::floor(rate / 2),
          .framing = QFT_FRAMING_REFLECT,
          .hop = 200,
          .bands = 128,
          .scale = QFT_MEL_HTK,
          .norm = QFT_BAND_NORM_PEAK,
          .allow_empty_bands = 1,
          .log = QFT_LOG_NONE};
}

qft_feature_options Kaldi(double rate) {
  Require(rate >= 100, QFT_ERROR_INVALID_ARGUMENT, "at ", rate,
          " Hz, Kaldi's hop of 10 ms holds no sample; use 100 Hz or more");
  const auto frame_length = static_cast<size_t>(rate * 25 / 1000);
  return {.sample_rate = rate,
          .gain = 32768,  // Kaldi's samples have the range of 16-bit integers
          .frame_length = frame_length,
          .hop = static_cast<size_t>(rate * 10 / 1000),
          .remove_mean = 1,
          .preemphasis = 0.97,
          .window_exponent = 0.85,  // of a symmetric Hann window, which makes it Povey's
          .symmetric_window = 1,
          .fft_length = std::bit_ceil(frame_length),
          .bands = 23,
          .scale = QFT_MEL_KALDI,
          .norm = QFT_BAND_NORM_PEAK,
          .low_hz = 20,
          .floor = std::numeric_limits<float>::epsilon()};
}

qft_feature_options KaldiMfcc(double rate) {
  qft_feature_options options = Kaldi(rate);
  options.coefficients = 13;
  options.lifter = 22;
  return options;
}

// The last frame is masked: the model's code counts one frame for each whole hop.
qft_feature_options Parakeet(double /*rate*/) {
  return {.framing = QFT_FRAMING_ZEROS,
          .drop_last_frame = 1,
          .symmetric_window = 1,
          .fft_length = 512,
          .log_addend = 0x1p-24,
          .signal_preemphasis = 0.97,
          .normalization = QFT_NORMALIZE_MEAN_AND_DEVIATION,
          .deviation_addend = 1e-5,
          .unbiased_variance = 1,
          .add_masked_frame = 1};
}

qft_feature_options Speech2Text(double rate) {
  qft_feature_options options = Kaldi(rate);
  options.bands = 80;
  options.normalization = QFT_NORMALIZE_MEAN_AND_DEVIATION;
  return options;
}

qft_feature_options Seamless(double rate) {
  qft_feature_options options = Speech2Text(rate);
  options.variance_addend = 1e-7;
  options.unbiased_variance = 1;
  options.stack = 2;
  return options;
}

// The model takes (level - mean) / (2 deviation), with AudioSet's statistics, and pads with a level
// of 0. One of its lowest bands holds no bin.
qft_feature_options Ast(double rate) {
  constexpr double kMean = -4.2677393;
  constexpr double kDeviation = 4.5689974;
  qft_feature_options options = Kaldi(rate);
  options.gain = 1;
  options.window_exponent = 1;
  options.bands = 128;
  options.allow_empty_bands = 1;
  options.level_offset = -kMean;
  options.level_factor = 1 / (2 * kDeviation);
  options.pad_value = options.level_offset * options.level_factor;
  options.clip_frames = 1024;
  return options;
}

// The models without fusion. Those with it have HTK's bands, of height 1.
qft_feature_options Clap(double rate) {
  return {.sample_rate = rate,
          .framing = QFT_FRAMING_REFLECT,
          .frame_length = 1024,
          .hop = 480,
          .bands = 64,
          .low_hz = 50,
          .high_hz = 14000,
          .log = QFT_LOG_DB};
}

qft_feature_options Sherpa(double rate) {
  qft_feature_options options = Kaldi(rate);
  options.gain = 1;
  options.framing = QFT_FRAMING_KALDI;
  options.bands = 80;
  options.high_hz = -400;
  return options;
}

qft_feature_options HifiGan(double rate) {
  return {.sample_rate = rate,
          .framing = QFT_FRAMING_REFLECT,
          .frame_length = 1024,
          .hop = 256,
          .magnitudes = 1,
          .high_hz = 8000,
          .floor = 1e-5,
          .margin = QFT_MARGIN_SAME,
          .power_addend = 1e-9};
}

qft_feature_options Vocos(double rate) {
  return {.sample_rate = rate,
          .framing = QFT_FRAMING_REFLECT,
          .frame_length = 1024,
          .hop = 256,
          .magnitudes = 1,
          .bands = 100,
          .scale = QFT_MEL_HTK,
          .norm = QFT_BAND_NORM_PEAK,
          .floor = 1e-7};
}

qft_feature_options Vggish(double /*rate*/) {
  return {.magnitudes = 1,
          .fft_length = 512,
          .bands = 64,
          .scale = QFT_MEL_KALDI,
          .norm = QFT_BAND_NORM_PEAK,
          .low_hz = 125,
          .high_hz = 7500,
          .log_addend = 0.01};
}

struct Preset {
  const char* name;
  qft_feature_options (*options_at)(double rate);
  double only_rate = 0;  // 0 if it takes any rate
};

constexpr std::array<Preset, 15> kPresets = {{
    {.name = "whisper", .options_at = Whisper, .only_rate = 16000},
    {.name = "librosa", .options_at = Librosa},
    {.name = "librosa-mfcc", .options_at = LibrosaMfcc},
    {.name = "torchaudio", .options_at = Torchaudio},
    {.name = "kaldi", .options_at = Kaldi},
    {.name = "kaldi-mfcc", .options_at = KaldiMfcc},
    {.name = "parakeet", .options_at = Parakeet, .only_rate = 16000},
    {.name = "seamless", .options_at = Seamless, .only_rate = 16000},
    {.name = "speech2text", .options_at = Speech2Text, .only_rate = 16000},
    {.name = "ast", .options_at = Ast, .only_rate = 16000},
    {.name = "clap", .options_at = Clap, .only_rate = 48000},
    {.name = "sherpa", .options_at = Sherpa},
    {.name = "hifigan", .options_at = HifiGan},
    {.name = "vocos", .options_at = Vocos, .only_rate = 24000},
    {.name = "vggish", .options_at = Vggish, .only_rate = 16000},
}};

QFT_COLD qft_feature_options PresetAt(std::string_view name, double rate) {
  Require(rate > 0 && rate <= 1e9, QFT_ERROR_INVALID_ARGUMENT, "the sample rate is ", rate,
          "; it must be positive, and at most 1e9");
  std::string names;
  for (const Preset& preset : kPresets) {
    if (name == preset.name) {
      Require(preset.only_rate == 0 || rate == preset.only_rate, QFT_ERROR_INVALID_ARGUMENT,
              "the preset ", name, " takes samples at ", preset.only_rate, " Hz, not ", rate,
              " Hz; resample them first");
      return preset.options_at(rate);
    }
    names += Text(names.empty() ? "" : ", ", preset.name);
  }
  throw Failure{QFT_ERROR_INVALID_ARGUMENT,
                Text("preset '", name.substr(0, 64), "' is unknown; use one of ", names)};
}

}  // namespace

}  // namespace qft::internal

using namespace qft::internal;

qft_status qft_feature_preset(const char* name, double sample_rate,
                              qft_feature_options* feature_options) {
  return Guarded([&] {
    Require(name != nullptr && feature_options != nullptr, QFT_ERROR_NULL_POINTER,
            "the preset's name or the options to receive it are null");
    const qft_sample_format format = ReadFeatureOptions(feature_options).format;
    qft_feature_options preset = PresetAt(name, sample_rate);
    preset.format = format;
    WriteFeatureOptions(preset, *feature_options);
  });
}

const char* qft_feature_preset_name(size_t index) {
  return index < kPresets.size() ? kPresets[index].name : nullptr;
}

double qft_feature_preset_rate(const char* name) {
  for (const Preset& preset : kPresets) {
    if (name != nullptr && std::string_view(name) == preset.name) return preset.only_rate;
  }
  return 0;
}
