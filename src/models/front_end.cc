// One function for each extractor of transformers. It starts from the preset, and takes the
// settings that the extractor's constructor has, with the same defaults. tests/references holds
// each to its extractor.

#include "models/front_end.h"

#include <array>
#include <cmath>

#include "models/config_reader.h"

namespace qft::models {

namespace {

double RateOf(ConfigReader& config, size_t absent) {
  return static_cast<double>(config.Count("sampling_rate", absent));
}

// transformers spreads a filterbank's bins evenly from 0 Hz to half the rate, rounded down. They
// lie there only if the rate and the FFT's length are even.
size_t EvenCount(ConfigReader& config, const std::string& name, size_t absent) {
  const size_t count = config.Count(name, absent);
  if (count % 2 != 0)
    ConfigReader::Refuse(name, "is odd, which puts the extractor's bands off their bins");
  return count;
}

double EvenRateOf(ConfigReader& config, size_t absent) {
  return static_cast<double>(EvenCount(config, "sampling_rate", absent));
}

// The samples of a setting in seconds.
size_t SamplesOf(ConfigReader& config, const std::string& name, double absent, double rate) {
  const double samples = config.Number(name, absent) * rate;
  if (samples < 1 || samples > 1e9 || samples != std::trunc(samples))
    ConfigReader::Refuse(name, "must give a whole number of samples, from 1 to 1000000000");
  return static_cast<size_t>(samples);
}

void RequireZero(ConfigReader& config, const std::string& name, const std::string& reason) {
  if (config.Number(name, 0) != 0) ConfigReader::Refuse(name, "must be 0, because " + reason);
}

void RequireNoDither(ConfigReader& config) {
  RequireZero(config, "dither", "qft adds no random noise");
}

// A preset of Kaldi's kind, whose frames keep their milliseconds at any rate.
FeatureOptions KaldiLike(const std::string& preset, double rate) {
  const FeatureOptions kaldi = Preset("kaldi", rate);
  FeatureOptions options = Preset(preset, 16000);
  options.sample_rate = rate;
  options.frame_length = kaldi.frame_length;
  options.hop = kaldi.hop;
  options.fft_length = kaldi.fft_length;
  return options;
}

FrontEnd Whisper(ConfigReader& config) {
  FeatureOptions options = Preset("whisper", 16000);
  options.sample_rate = EvenRateOf(config, 16000);
  options.frame_length = EvenCount(config, "n_fft", 400);
  options.hop = config.Count("hop_length", 160);
  options.bands = config.Count("feature_size", 80);
  options.high_hz = 8000;
  options.clip_samples = SamplesOf(config, "chunk_length", 30, options.sample_rate);
  options.layout = QFT_BANDS_FIRST;
  RequireZero(config, "padding_value", "qft pads with silence");
  RequireNoDither(config);
  config.Pass({"mel_filters", "n_samples", "nb_max_frames"});  // The extractor computes them anew.
  return {.options = options};
}

FrontEnd Parakeet(ConfigReader& config) {
  FeatureOptions options = Preset("parakeet", 16000);
  options.sample_rate = EvenRateOf(config, 16000);
  options.frame_length = config.Count("win_length", 400);
  options.fft_length = EvenCount(config, "n_fft", 512);
  options.hop = config.Count("hop_length", 160);
  options.bands = config.Count("feature_size", 80);
  options.signal_preemphasis =
      config.IsNull("preemphasis") ? 0 : config.Number("preemphasis", 0.97);
  RequireZero(config, "padding_value", "qft pads with silence");
  config.Pass({"mel_filters"});  // The extractor computes it anew.
  return {.options = options};
}

// Its frames keep their samples at any rate.
FrontEnd Seamless(ConfigReader& config) {
  FeatureOptions options = Preset("seamless", 16000);
  options.sample_rate = EvenRateOf(config, 16000);
  options.bands = config.Count("num_mel_bins", 80);
  options.pad_value = config.Number("padding_value", 0);
  if (config.Count("stride", 2) != 2)
    ConfigReader::Refuse("stride",
                         "must be 2, because the extractor pads to pairs of frames whatever it is");
  config.Pass({"feature_size", "language_code", "src_lang", "tgt_lang"});
  return {.options = options};
}

FrontEnd Speech2Text(ConfigReader& config) {
  FeatureOptions options = KaldiLike("speech2text", RateOf(config, 16000));
  options.bands = config.Count("num_mel_bins", 80);
  options.pad_value = config.Number("padding_value", 0);
  const bool normalizes = config.Flag("do_ceptral_normalize", true);
  const bool by_mean = config.Flag("normalize_means", true) && normalizes;
  const bool by_deviation = config.Flag("normalize_vars", true) && normalizes;
  if (by_mean) {
    options.normalization = by_deviation ? QFT_NORMALIZE_MEAN_AND_DEVIATION : QFT_NORMALIZE_MEAN;
  } else {
    options.normalization = by_deviation ? QFT_NORMALIZE_DEVIATION : QFT_NORMALIZE_NONE;
  }
  RequireNoDither(config);
  config.Pass({"feature_size"});
  return {.options = options};
}

FrontEnd Ast(ConfigReader& config) {
  FeatureOptions options = KaldiLike("ast", RateOf(config, 16000));
  options.bands = config.Count("num_mel_bins", 128);
  options.clip_frames = config.Count("max_length", 1024);
  const double mean = config.Number("mean", -options.level_offset);
  const double deviation = config.Number("std", 0.5 / options.level_factor);
  const bool normalizes = config.Flag("do_normalize", true);
  if (normalizes && deviation <= 0) ConfigReader::Refuse("std", "must be positive");
  options.level_offset = normalizes ? -mean : 0;
  options.level_factor = normalizes ? 0.5 / deviation : 1;
  options.pad_value = options.level_offset * options.level_factor;
  config.Pass(
      {"feature_size", "padding_value"});  // The extractor pads with a level of 0 whatever this is.
  return {.options = options};
}

qft_clip_fill ClapFill(ConfigReader& config) {
  const std::string padding = config.Word("padding", "repeatpad");
  if (padding == "repeatpad") return QFT_FILL_WHOLE_REPEATS;
  if (padding == "repeat") return QFT_FILL_REPEAT;
  if (padding == "pad") return QFT_FILL_ZEROS;
  ConfigReader::Refuse("padding", "must be repeatpad, repeat or pad");
}

// With fusion, the model takes four views of a long clip. Those of a short one are all the same.
FrontEnd Clap(ConfigReader& config) {
  FeatureOptions options = Preset("clap", 48000);
  options.sample_rate = EvenRateOf(config, 48000);
  options.frame_length = EvenCount(config, "fft_window_size", 1024);
  options.hop = config.Count("hop_length", 480);
  options.bands = config.Count("feature_size", 64);
  options.low_hz = config.Number("frequency_min", 0);
  options.high_hz = config.Number("frequency_max", 14000);
  if (options.high_hz <= 0) ConfigReader::Refuse("frequency_max", "must be positive");
  options.clip_samples = SamplesOf(config, "max_length_s", 10, options.sample_rate);
  options.fill = ClapFill(config);
  const std::string truncation = config.Word("truncation", "fusion");
  const bool fuses = truncation == "fusion";
  if (!fuses && truncation != "rand_trunc")
    ConfigReader::Refuse("truncation", "must be fusion or rand_trunc");
  if (fuses) {
    options.scale = QFT_MEL_HTK;
    options.norm = QFT_BAND_NORM_PEAK;
  }
  config.IsNull("top_db");  // Any other value is left, and so refused.
  // The extractor computes these anew, or never reads them.
  config.Pass({"mel_filters", "mel_filters_slaney", "nb_frequency_bins", "nb_max_samples",
               "nb_max_frames", "chunk_length_s", "n_fft", "padding_value"});
  return {.options = options,
          .copies = fuses ? 4U : 1U,
          .long_clip_refusal =
              "the setting 'truncation' is " + truncation +
              ", by which the extractor takes random parts of a longer clip; cut the clip first"};
}

struct Extractor {
  const char* name;
  FrontEnd (*front_end_of)(ConfigReader& config);
};

constexpr std::array<Extractor, 6> kExtractors = {{
    {.name = "WhisperFeatureExtractor", .front_end_of = Whisper},
    {.name = "ParakeetFeatureExtractor", .front_end_of = Parakeet},
    {.name = "SeamlessM4TFeatureExtractor", .front_end_of = Seamless},
    {.name = "Speech2TextFeatureExtractor", .front_end_of = Speech2Text},
    {.name = "ASTFeatureExtractor", .front_end_of = Ast},
    {.name = "ClapFeatureExtractor", .front_end_of = Clap},
}};

const Extractor& ExtractorOf(ConfigReader& config) {
  // Early files of Speech2Text name no type. No other extractor has this setting.
  const char* const implied =
      config.Has("do_ceptral_normalize") ? "Speech2TextFeatureExtractor" : "";
  const std::string type = config.Word("feature_extractor_type", implied);
  std::string known;
  for (const Extractor& extractor : kExtractors) {
    if (type == extractor.name) return extractor;
    known += (known.empty() ? "" : ", ") + std::string(extractor.name);
  }
  const std::string fault =
      type.empty() ? "is missing" : "is '" + type.substr(0, 100) + "', which is unknown";
  ConfigReader::Refuse("feature_extractor_type", fault + "; qft has " + known);
}

}  // namespace

FrontEnd FrontEndOf(Config config) {
  ConfigReader reader(std::move(config));
  const Extractor& extractor = ExtractorOf(reader);
  FrontEnd front_end = extractor.front_end_of(reader);
  front_end.options.allow_empty_bands = 1;  // as every extractor does
  if (reader.Word("padding_side", "right") != "right")
    ConfigReader::Refuse("padding_side", "must be right, because qft pads after a clip");
  reader.Pass(
      {"processor_class", "_processor_class", "return_attention_mask", "transformers_version"});
  reader.RequireNoneLeft(extractor.name);
  return front_end;
}

}  // namespace qft::models
