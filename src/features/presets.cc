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

struct Preset {
  const char* name;
  qft_feature_options (*options_at)(double rate);
  double only_rate = 0;  // 0 if it takes any rate
};

constexpr std::array<Preset, 6> kPresets = {{
    {.name = "whisper", .options_at = Whisper, .only_rate = 16000},
    {.name = "librosa", .options_at = Librosa},
    {.name = "librosa-mfcc", .options_at = LibrosaMfcc},
    {.name = "torchaudio", .options_at = Torchaudio},
    {.name = "kaldi", .options_at = Kaldi},
    {.name = "kaldi-mfcc", .options_at = KaldiMfcc},
}};

qft_feature_options PresetAt(std::string_view name, double rate) {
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
