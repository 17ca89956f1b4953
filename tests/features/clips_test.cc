// A clip's bits do not depend on the layout, its neighbours, the threads or a stream's blocks.

#include <atomic>

#include "features/cases.h"

namespace qft::test {

namespace {

template <class T>
class Clips : public testing::Test {};
TYPED_TEST_SUITE(Clips, Precisions);

template <class T>
void ExpectEachAsAlone(FeatureOptions options, const Rows<T>& signals, const Options& run) {
  const Features<T> alone(options);
  const std::vector<Clip<T>> clips(signals.begin(), signals.end());
  size_t padded = 0;
  for (const auto& x : signals) padded = std::max(padded, alone.FrameCount(x.size()));
  options.pad_value = -7;
  for (const qft_feature_layout layout : {QFT_FRAMES_FIRST, QFT_BANDS_FIRST}) {
    options.layout = layout;
    const Features<T> features(options, run);
    const size_t room = padded * alone.Width();
    const Fenced<T> out(clips.size() * room, Fence::kAfter, NAN);
    const Fenced<std::byte> workspace(features.WorkspaceBytes(), Fence::kAfter, std::byte{0xFF});
    std::vector<size_t> counts(clips.size(), 99);
    ASSERT_EQ(features.ComputeClips(clips, padded, out.Values(), counts, workspace.Values()),
              QFT_OK);
    for (size_t i = 0; i < clips.size(); ++i) {
      std::vector<T> expected = FencedFeatures(alone, signals[i]);
      EXPECT_EQ(counts[i], expected.size() / alone.Width());
      expected.resize(room, -7);
      const std::span<const T> actual = out.Values().subspan(i * room, room);
      EXPECT_TRUE(std::ranges::equal(
          actual, layout == QFT_FRAMES_FIRST ? expected : Transposed(expected, alone.Width()),
          [](T a, T b) { return a == b || (std::isnan(a) && std::isnan(b)); }))
          << "clip " << i << ", frames of " << options.frame_length << ", layout " << layout;
    }
  }
}

TYPED_TEST(Clips, OfAnyLengthsArePaddedToOneArray) {
  using T = TypeParam;
  for (const FeatureOptions& options : FeatureCases()) {
    ExpectEachAsAlone<T>(
        options,
        {Swell<T>(5000, 1), {}, std::vector<T>(2500, NAN), Swell<T>(3, 2), Swell<T>(12345, 3)}, {});
    ExpectEachAsAlone<T>(options, {Noise<T>(options.frame_length, 1)}, {});
  }
}

// Short clips fill the lanes together, and each must keep its own peak.
TYPED_TEST(Clips, ManyShortOnesEachKeepTheirOwnLevels) {
  using T = TypeParam;
  for (const FeatureOptions& options : FeatureCases()) {
    Rows<T> signals;
    for (size_t i = 0; i < 37; ++i) {
      const size_t hops = i == 20 && options.hop < 200 ? 300 : i * 7 % 13;
      signals.push_back(Swell<T>(hops * options.hop + i, i));
      for (T& sample : signals.back()) sample /= static_cast<T>(1 + i * i);
    }
    ExpectEachAsAlone(options, signals, {});
  }
}

TEST(Clip, ThreadsChangeNoBit) {
  for (const char* preset : {"whisper", "librosa-mfcc", "kaldi"}) {
    Rows<float> many;
    for (size_t i = 0; i < 20; ++i) many.push_back(Swell<float>(1000 + i * 7919 % 9000, i));
    for (const Rows<float>& signals : {many, {Swell<float>(100000, 1), Swell<float>(900, 2)}}) {
      std::atomic<size_t> tasks = 0;
      ExpectEachAsAlone(Preset(preset, 16000), signals,
                        {.threads = 3, .parallel_for = ThreadPerTask, .pool = &tasks});
      EXPECT_GE(tasks, 6);
    }
  }
}

TYPED_TEST(Clips, InterleavedChannelsAreEachAClip) {
  using T = TypeParam;
  const Features<T> features(Preset("whisper", 16000));
  std::vector<T> planar = Swell<T>(30000, 1);
  std::vector<T> expected;
  for (size_t i = 0; i < 3; ++i)
    std::ranges::copy(FencedFeatures(features, std::vector(planar.begin() + i * 10000,
                                                           planar.begin() + (i + 1) * 10000)),
                      std::back_inserter(expected));
  const std::vector<T> interleaved = Transposed(planar, 10000);
  EXPECT_TRUE(SameBits(FencedFeatures(features, interleaved, 3), expected));
  const Clip<T> clips[] = {{interleaved, 0, 3}, {interleaved, 1, 3}, {interleaved, 2, 3}};
  std::vector<T> out(expected.size());
  Workspace workspace = features.MakeWorkspace();
  EXPECT_EQ(features.ComputeClips(clips, features.FrameCount(10000), out, {}, workspace), QFT_OK);
  EXPECT_TRUE(SameBits(out, expected));
}

TYPED_TEST(Clips, AStreamGivesTheOfflineBitsWhateverItsBlocks) {
  using T = TypeParam;
  for (FeatureOptions options : FeatureCases()) {
    const Features<T> ranged(options);
    FeatureOptions without = options;
    without.range = 0;
    const Features<T> unranged(without);
    const size_t n = options.frame_length;
    for (const size_t block : {0, 1, 160, 30000}) {
      options.layout = block == 0 ? QFT_BANDS_FIRST : QFT_FRAMES_FIRST;
      FeatureStream<T> stream(options);
      for (const size_t length : {size_t{0}, size_t{1}, n / 2, n / 2 + 1, n + 1, size_t{25013}}) {
        if (kSlowBuild && block == 1 && length > 2 * n) continue;
        SCOPED_TRACE(testing::Message()
                     << "frames of " << n << ", blocks of " << block << ", length " << length);
        const std::vector<T> x = Swell<T>(length, 1);
        EXPECT_TRUE(SameBits(Streamed(stream, x, block, block == 0), FencedFeatures(unranged, x)));
        if (options.range == 0) continue;
        stream.SetPeak(stream.Peak());
        EXPECT_TRUE(SameBits(Streamed(stream, x, block, block == 0), FencedFeatures(ranged, x)));
        stream.Reset();
      }
    }
  }
}

TEST(Clip, AStreamOfIntegersAndTheDocumentedWayToWhispersRange) {
  std::vector<int16_t> x;
  for (const float value : Swell<float>(30000, 1)) x.push_back(static_cast<int16_t>(32000 * value));
  FeatureStream<float, int16_t> stream(Preset("whisper", 16000));
  std::vector<float> values = Streamed(stream, x, 333, false);
  const float lowest = std::ranges::max(values) - 2;
  EXPECT_EQ(stream.Peak(), std::ranges::max(values));
  EXPECT_LT(std::ranges::min(values), lowest);
  for (float& value : values) value = std::max(value, lowest);
  EXPECT_TRUE(SameBits(values, ComputeFeatures(x, Preset("whisper", 16000)).values));
}

}  // namespace

}  // namespace qft::test
