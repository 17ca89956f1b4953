// The values of features, against their definitions. tests/references has the other programs.

#include <gmock/gmock.h>

#include "features/cases.h"
#include "support/feature_oracle.h"

namespace qft::test {

namespace {

template <class T>
class FeatureValues : public testing::Test {};
TYPED_TEST_SUITE(FeatureValues, Precisions);

// The limit of docs/features.md.
template <class T>
void ExpectTheDefinition(const FeatureOptions& options, const std::vector<T>& x) {
  std::vector<Exact> expected;
  for (const auto& row : ExactFeatures(options, Widen(x)))
    expected.insert(expected.end(), row.begin(), row.end());
  for (const qft_isa isa : AvailableIsas()) {
    const auto actual = FencedFeatures(Features<T>(options, {.isa = isa}), x);
    ASSERT_EQ(actual.size(), expected.size());
    if (actual.empty()) continue;
    EXPECT_LE(RelativeError(Widen(actual), expected) / kRoundoff<T>, 32) << qft_isa_name(isa);
  }
}

TYPED_TEST(FeatureValues, AreTheDefinitionsAtEveryAwkwardLength) {
  for (size_t index = 0; const FeatureOptions& options : FeatureCases()) {
    const size_t n = options.frame_length;
    const size_t hop = options.hop;
    for (const size_t length :
         {size_t{0}, n - 1, n, n + hop - 1, n + hop, (kSlowBuild ? 3 : 37) * hop + n / 3}) {
      SCOPED_TRACE(testing::Message() << "case " << index << ", length " << length);
      ExpectTheDefinition(
          options, length > 2 * n ? Swell<TypeParam>(length, 1) : Noise<TypeParam>(length, 1));
    }
    ++index;
  }
}

// The reflections of a few samples repeat, which leaves most bands to rounding errors. One wide
// band still shows each sample's place.
TYPED_TEST(FeatureValues, AClipShorterThanTheMarginIsReflectedAgainAndAgain) {
  for (const qft_framing framing : {QFT_FRAMING_ZEROS, QFT_FRAMING_REFLECT, QFT_FRAMING_KALDI}) {
    for (size_t length = 1; length <= 14; ++length) {
      const std::vector<double> all(13, 1);
      ExpectTheDefinition({.framing = framing,
                           .frame_length = 24,
                           .hop = 3,
                           .bands = 1,
                           .filterbank = all.data(),
                           .filterbank_size = 13,
                           .log = QFT_LOG_NONE},
                          Noise<TypeParam>(length, length));
    }
  }
}

TYPED_TEST(FeatureValues, TheCallersOwnFilterbankAndWindow) {
  std::vector<double> filterbank = Noise<double>(size_t{7} * 26, 2);
  std::fill_n(&filterbank[20], 15, 0);
  std::fill_n(&filterbank[size_t{3} * 26], 51, 0);
  std::vector<double> window = Noise<double>(50, 3);
  FeatureOptions options{.frame_length = 50,
                         .hop = 20,
                         .window = {.values = window.data(), .value_count = 50},
                         .bands = 7,
                         .filterbank = filterbank.data(),
                         .filterbank_size = filterbank.size(),
                         .allow_empty_bands = 1,
                         .log = QFT_LOG_NONE};
  ExpectTheDefinition(options, Noise<TypeParam>(1000, 1));
  EXPECT_EQ(Features<TypeParam>(options).Frequency(4), 8000);
}

TYPED_TEST(FeatureValues, TheLogarithmHoldsOverItsWholeRange) {
  using T = TypeParam;
  const double one = 1;
  const double floor = sizeof(T) == 4 ? 1e-37 : 1e-300;
  std::vector<T> x = {0, 1};
  for (const T value : Noise<T>(5000, 1)) {
    x.push_back(static_cast<T>(std::pow(floor, value / 2)));
    x.push_back(1 + value / 2);
  }
  for (const qft_isa isa : AvailableIsas()) {
    const Features<T> features({.frame_length = 1,
                                .hop = 1,
                                .bands = 1,
                                .filterbank = &one,
                                .filterbank_size = 1,
                                .floor = floor},
                               {.isa = isa});
    const auto levels = FencedFeatures(features, x);
    for (size_t i = 0; i < x.size(); ++i) {
      const Exact expected = std::log(Exact{std::max(x[i] * x[i], static_cast<T>(floor))});
      ASSERT_LE(std::abs(levels[i] - expected), 4 * kRoundoff<T> * std::abs(expected))
          << x[i] << ", " << qft_isa_name(isa);
    }
  }
}

TYPED_TEST(FeatureValues, IntegersGiveTheBitsOfFloats) {
  using T = TypeParam;
  const auto expect_same = [](const auto& integers, double full_scale, size_t channels,
                              qft_isa isa) {
    std::vector<T> floats;
    floats.reserve(integers.size());
    for (const auto value : integers) floats.push_back(static_cast<T>(value / full_scale));
    const FeatureOptions options = Preset("whisper", 16000);
    const Features<T, std::decay_t<decltype(integers[0])>> features(options, {.isa = isa});
    EXPECT_TRUE(SameBits(FencedFeatures(features, integers, channels),
                         FencedFeatures(Features<T>(options, {.isa = isa}), floats, channels)));
  };
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t channels : {1, 2}) {
      expect_same(Noise<int16_t>(20001 * channels, 1), 0x1p15, channels, isa);
      expect_same(Noise<int32_t>(20001 * channels, 1), 0x1p31, channels, isa);
    }
  }
}

TYPED_TEST(FeatureValues, ASampleThatIsNotFiniteSpoilsOnlyItsOwnFrames) {
  using T = TypeParam;
  for (const qft_isa isa : AvailableIsas()) {
    for (const char* preset : {"whisper", "librosa-mfcc"}) {
      const Features<T> features(Preset(preset, 16000), {.isa = isa});
      const std::vector<T> x = Swell<T>(20000, 1);
      const auto clean = FencedFeatures(features, x);
      const auto start_of = [&](size_t frame) {
        return static_cast<ptrdiff_t>(frame * features.Width());
      };
      // One place lies before the clip's peak, and one after it.
      for (const size_t place : {3000, 16000}) {
        for (const T bad : {NAN, INFINITY}) {
          std::vector<T> flawed = x;
          flawed[place] = bad;
          const auto spoilt = FencedFeatures(features, flawed);
          const size_t frame = place / Preset(preset, 16000).hop;
          EXPECT_TRUE(std::isnan(spoilt[frame * features.Width() + 1]));
          const ptrdiff_t before = start_of(frame - 3);
          const ptrdiff_t after = start_of(frame + 4);
          EXPECT_TRUE(std::equal(clean.begin(), clean.begin() + before, spoilt.begin()));
          EXPECT_TRUE(std::equal(clean.begin() + after, clean.end(), spoilt.begin() + after));
        }
      }
    }
  }
}

TEST(Features, LabelTheirFramesAndBands) {
  const Features<float> whisper(Preset("whisper", 16000));
  EXPECT_EQ(whisper.Time(150), 1.5);
  EXPECT_NEAR(whisper.Frequency(0), 37.239, 1e-3);  // librosa.mel_frequencies(82, fmax=8000)[1]
  EXPECT_EQ(Features<float>(Preset("kaldi", 16000)).Time(1), 0.0225);
  EXPECT_THAT(whisper.Describe(), testing::HasSubstr("weighted into bands"));
  FeatureOptions options = Preset("whisper", 16000);
  const auto x = Noise<int16_t>(1700, 1);
  const FeatureMatrix<float> by_frames = ComputeFeatures(x, options);
  options.layout = QFT_BANDS_FIRST;
  EXPECT_EQ(by_frames.frames, 10);
  EXPECT_EQ(by_frames(7, 33), ComputeFeatures(x, options)(7, 33));
}

}  // namespace

}  // namespace qft::test
