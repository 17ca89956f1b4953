// Bad options name their cause, and bad calls write nothing.

#include <gmock/gmock.h>

#include "features/cases.h"

namespace qft::test {

namespace {

auto ThrowsAbout(const char* cause) {
  return testing::ThrowsMessage<Error>(testing::HasSubstr(cause));
}

TEST(FeatureErrors, OptionsNameTheirCause) {
  const double weights[] = {1, 1, 0, 0, 1, NAN};
  const std::pair<FeatureOptions, const char*> cases[] = {
      {{.bands = 300},
       "band 0 of 300 holds no bin: it runs from 0 to 20 Hz, and the bins are 40 Hz apart"},
      {{.high_hz = 8001}, "8001 Hz, past Nyquist: samples at 16000 Hz hold up to 8000 Hz"},
      {{.low_hz = 9000}, "9000 Hz, past Nyquist"},
      {{.low_hz = 500, .high_hz = 400}, "from 500 to 400 Hz"},
      {{.high_hz = NAN}, "nan Hz"},
      {{.bands = 0}, "bands is 0; use 1 to 4096"},
      {{.coefficients = 81}, "81 coefficients"},
      {{.sample_rate = 0}, "sample_rate is 0"},
      {{.gain = INFINITY}, "gain is inf"},
      {{.framing = qft_framing{5}}, "framing 5"},
      {{.frame_length = 0}, "frame length 0"},
      {{.hop = 0}, "hop 0"},
      {{.fft_length = 256}, "fft_length 256"},
      {{.scale = qft_mel_scale{3}}, "mel scale 3"},
      {{.norm = qft_band_norm{-1}}, "band norm -1"},
      {{.log = qft_log{4}}, "logarithm 4"},
      {{.layout = qft_feature_layout{2}}, "layout 2"},
      {{.floor = 0}, "floor is 0"},
      {{.log = QFT_LOG_NONE, .range = 80}, "need a logarithm"},
      {{.filterbank_size = 6}, "filterbank is null"},
      {{.filterbank = weights, .filterbank_size = 6}, "80 bands times 201 bins"},
      {{.frame_length = 2, .bands = 2, .filterbank = weights, .filterbank_size = 4},
       "band 1 of the filterbank holds no bin"},
      {{.frame_length = 4, .bands = 2, .filterbank = weights, .filterbank_size = 6},
       "nan in band 1, bin 2"},
      {{.margin = 3}, "a margin needs the framing"},
      {{.framing = QFT_FRAMING_ZEROS, .margin = 201}, "margin is 201; use 0 to 200"},
      {{.framing = QFT_FRAMING_ZEROS, .margin = -2}, "margin is -2"},
      {{.framing = QFT_FRAMING_ZEROS, .hop = 401, .margin = QFT_MARGIN_SAME}, "hop of at most 400"},
      {{.power_addend = 1}, "needs `magnitudes`"},
      {{.magnitudes = 1, .power_addend = -1}, "power_addend is -1"},
      {{.signal_preemphasis = 1.5}, "signal_preemphasis is 1.5"},
      {{.clip_samples = (1 << 30) + 1}, "clip_samples is 1073741825; use 0 to 1073741824"},
      {{.clip_frames = SIZE_MAX}, "clip_frames is"},
      {{.fill = qft_clip_fill{3}}, "fill 3"},
      {{.normalization = qft_feature_normalization{5}}, "normalization 5"},
      {{.variance_addend = NAN}, "variance_addend is nan"},
      {{.deviation_addend = -1}, "deviation_addend is -1"},
      {{.means = weights, .statistics_size = 80}, "only if `normalization` is fixed"},
      {{.normalization = QFT_NORMALIZE_FIXED, .means = weights, .statistics_size = 6},
       "statistics for 6 values, and a frame has 80"},
      {{.bands = 6, .normalization = QFT_NORMALIZE_FIXED, .means = weights, .statistics_size = 6},
       "a mean is nan"},
      {{.bands = 3,
        .normalization = QFT_NORMALIZE_FIXED,
        .deviations = weights,
        .statistics_size = 3},
       "a deviation is 0"},
      {{.normalization = QFT_NORMALIZE_FIXED, .statistics_size = 80}, "both null"},
      {{.stack = 257}, "stack is 257; use 1 to 256"},
      {{.layout = QFT_BANDS_FIRST, .stack = 2}, "`stack` needs the layout with frames first"},
      {{.size = sizeof(FeatureOptions) - 8}, "QFT_FEATURE_OPTIONS_INIT"},
      {{.size = 8}, "QFT_FEATURE_OPTIONS_INIT"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { return Features<float>(bad.first); }, ThrowsAbout(bad.second));
    EXPECT_THAT([&] { return FeatureStream<float>(bad.first); }, ThrowsAbout(bad.second));
  }
  EXPECT_THAT([] { Preset("whisper", 44100); }, ThrowsAbout("16000 Hz, not 44100 Hz"));
  EXPECT_THAT([] { Preset("kaldi", 50); }, ThrowsAbout("100 Hz or more"));
  EXPECT_THAT([] { Preset("kaldi", NAN); }, ThrowsAbout("sample rate is nan"));
  EXPECT_THAT([] { Preset("wisper", 16000); },
              ThrowsAbout("whisper, librosa, librosa-mfcc, torchaudio, kaldi, kaldi-mfcc"));
  EXPECT_THAT([] { return Features<float>({}, {.bin_count = 3}); }, ThrowsAbout("takes only isa"));
  qft_features* features = nullptr;
  const FeatureOptions bytes{.format = QFT_SAMPLE_UINT8};
  EXPECT_EQ(qft_features_create(&features, QFT_F32, &bytes, nullptr), QFT_ERROR_UNKNOWN_ENUM);
  EXPECT_EQ(qft_features_create(&features, QFT_Q15, nullptr, nullptr), QFT_ERROR_UNSUPPORTED);
}

TEST(FeatureErrors, AStreamRefusesWhatNeedsTheWholeClip) {
  const std::pair<FeatureOptions, const char*> cases[] = {
      {Preset("parakeet", 16000), "set `normalization` to fixed"},
      {Preset("seamless", 16000), "whole clip in one call"},
      {{.normalization = QFT_NORMALIZE_MEAN}, "statistics of the whole clip"},
      {Preset("ast", 16000), "set `clip_frames` to 0"},
      {{.clip_samples = 1}, "set `clip_samples` to 0"}};
  for (const auto& whole : cases) {
    EXPECT_THAT([&] { return FeatureStream<float>(whole.first); }, ThrowsAbout(whole.second));
    EXPECT_THAT([&] { return FeatureStream<float>(Features<float>(whole.first)); },
                ThrowsAbout(whole.second));
  }
}

TEST(FeatureErrors, TheInitialiserOfCHasTheDefaultsOfCpp) {
  const FeatureOptions from_c = QFT_FEATURE_OPTIONS_INIT;
  const FeatureOptions from_cpp;
  EXPECT_EQ(std::memcmp(&from_c, &from_cpp, offsetof(FeatureOptions, window)), 0);
  constexpr size_t kRest = offsetof(FeatureOptions, window_exponent);
  EXPECT_EQ(
      std::memcmp(reinterpret_cast<const char*>(&from_c) + kRest,
                  reinterpret_cast<const char*>(&from_cpp) + kRest, sizeof(FeatureOptions) - kRest),
      0);
}

TEST(FeatureErrors, APresetKeepsTheFormatOfTheSamples) {
  FeatureOptions options{.format = QFT_SAMPLE_INT16};
  EXPECT_EQ(qft_feature_preset("kaldi", 8000, &options), QFT_OK);
  EXPECT_EQ(options.format, QFT_SAMPLE_INT16);
}

TEST(FeatureErrors, BadCallsWriteNothing) {
  const Features<float> features;
  std::vector<float> x(720);
  std::vector<float> out(size_t{6} * 80, 7);
  size_t counts[] = {9, 9};
  Workspace workspace = features.MakeWorkspace();
  const auto call = [&](qft_clip second, size_t padded = 3) {
    const qft_clip clips[] = {{x.data(), 400, 0}, second};
    return qft_features_compute_clips(features.Get(), clips, 2, padded, out.data(), counts,
                                      workspace.data());
  };
  EXPECT_EQ(call({x.data(), 720, 1}, 2), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(call({nullptr, 720, 1}), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(call({reinterpret_cast<char*>(x.data()) + 2, 400, 1}), QFT_ERROR_MISALIGNED);
  EXPECT_EQ(call({out.data(), 400, 1}), QFT_ERROR_OVERLAP);
  EXPECT_EQ(call({x.data(), SIZE_MAX, 1}), QFT_ERROR_OVERFLOW);
  EXPECT_EQ(call({x.data(), 400, PTRDIFF_MIN}), QFT_ERROR_OVERFLOW);
  EXPECT_EQ(call({x.data(), 400, 1}, SIZE_MAX / 4), QFT_ERROR_OVERFLOW);
  EXPECT_EQ(features.Compute({x}, std::span(out).first(239), workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(features.Compute({x}, out, {}), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(features.Compute({x}, x, workspace), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_features_compute(features.Get(), nullptr, out.data(), workspace.data()),
            QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(qft_features_compute_clips(features.Get(), nullptr, 0, 3, nullptr, nullptr, nullptr),
            QFT_OK);
  EXPECT_THAT(out, testing::Each(7));
  EXPECT_THAT(counts, testing::Each(9));
  EXPECT_EQ(call({&x.back(), 720, -1}), QFT_OK);
  EXPECT_THAT(counts, testing::ElementsAre(1, 3));
}

TEST(FeatureErrors, AStreamTakesNothingFromABadCall) {
  FeatureStream<float> stream;
  std::vector<float> x = Noise<float>(720, 1);
  std::vector<float> out(size_t{3} * 80);
  size_t frames = 9;
  EXPECT_EQ(stream.Push(x, std::span(out).first(239), frames), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(stream.Push(x, x, frames), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_feature_stream_push(stream.Get(), nullptr, out.data(), 3, &frames),
            QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(frames, 9);
  EXPECT_EQ(stream.Push(std::span(x).first(399), {}, frames), QFT_OK);
  EXPECT_EQ(stream.Push(std::span(x).subspan(399), out, frames), QFT_OK);
  EXPECT_TRUE(SameBits(out, ComputeFeatures(x).values));
}

}  // namespace

}  // namespace qft::test
