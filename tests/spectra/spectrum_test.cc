// The spectrum API. tests/cli compares its values with scipy's.

#include <gmock/gmock.h>

#include <atomic>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Spectra : public testing::Test {};
TYPED_TEST_SUITE(Spectra, Precisions);

template <class T>
Exact PaddedSample(const std::vector<T>& x, ptrdiff_t i, qft_padding padding) {
  const ptrdiff_t last = std::ssize(x) - 1;
  if (i >= 0 && i <= last) return x[i];
  if (padding == QFT_PAD_ZEROS) return 0;
  if (padding == QFT_PAD_EDGE || last == 0) return i < 0 ? x.front() : x.back();
  return PaddedSample(x, i < 0 ? -i : 2 * last - i, padding);
}

void Detrend(qft_detrend detrend, std::span<Exact> x) {
  if (detrend == QFT_DETREND_NONE) return;
  const Exact mean = std::accumulate(x.begin(), x.end(), Exact{0}) / x.size();
  const Exact centre = Exact{0.5} * (x.size() - 1);
  Exact moment = 0;
  Exact norm = 0;
  for (size_t j = 0; j < x.size(); ++j) {
    x[j] -= mean;
    moment += (j - centre) * x[j];
    norm += (j - centre) * (j - centre);
  }
  if (detrend != QFT_DETREND_LINEAR || norm == 0) return;
  for (size_t j = 0; j < x.size(); ++j) x[j] -= (j - centre) * moment / norm;
}

// Unscaled complex frames, from the definitions.
template <class T>
std::vector<Exact> ExpectedFrames(const std::vector<T>& x, size_t n,
                                  const SpectrumOptions& options) {
  const auto window = WindowValues(options.window, n);
  const ptrdiff_t margin = options.padding == QFT_PAD_NONE ? 0 : std::ssize(window) / 2;
  std::vector<Exact> bins;
  for (ptrdiff_t start = -margin;
       !x.empty() && start + std::ssize(window) <= std::ssize(x) + margin;
       start += static_cast<ptrdiff_t>(options.hop)) {
    std::vector<Exact> frame(std::max(n, options.fft_length));
    for (size_t j = 0; j < n; ++j)
      frame[j] = PaddedSample(x, start + static_cast<ptrdiff_t>(j), options.padding);
    Detrend(options.detrend, std::span(frame).first(n));
    for (size_t j = 0; j < n; ++j) frame[j] *= window[j];
    for (const Exact value : ExpectedOutput(QFT_R2C, frame.size(), frame)) bins.push_back(value);
  }
  return bins;
}

template <class T>
std::vector<T> FencedFrames(const Spectrum<T>& spectrum, const Rows<T>& channels, bool interleaved,
                            size_t parts) {
  const size_t length = channels[0].size();
  const Fenced<T> in(length * channels.size(), interleaved ? Fence::kAfter : Fence::kBefore, NAN);
  for (size_t i = 0; i < in.Values().size(); ++i)
    in.Values()[i] = interleaved ? channels[i % channels.size()][i / channels.size()]
                                 : channels[i / length][i % length];
  in.MakeReadOnly();
  const Fenced<T> out(channels.size() * spectrum.FrameCount(length) * spectrum.Bins() * parts,
                      Fence::kAfter, NAN);
  const Fenced<std::byte> workspace(spectrum.WorkspaceBytes(), Fence::kAfter, std::byte{0xFF});
  const qft_signal signal = Signal<T>{in.Values(), channels.size(), interleaved}.ToC();
  EXPECT_EQ(
      qft_spectrum_frames(spectrum.Get(), &signal, out.Values().data(), workspace.Values().data()),
      QFT_OK);
  return {out.Values().begin(), out.Values().end()};
}

template <class T>
void ExpectFramesMatch(size_t n, size_t length, SpectrumOptions options) {
  options.kind = QFT_SPECTRUM_COMPLEX;
  const Rows<T> channels = {Noise<T>(length, 1), Noise<T>(length, 2)};
  std::vector<Exact> expected = ExpectedFrames(channels[0], n, options);
  for (const Exact value : ExpectedFrames(channels[1], n, options)) expected.push_back(value);
  for (const qft_isa isa : AvailableIsas()) {
    const Spectrum<T> spectrum(n, options, {.isa = isa});
    const auto planar = FencedFrames(spectrum, channels, false, 2);
    EXPECT_LE(RelativeError(Widen(planar), expected) / kRoundoff<T>, 2 * ErrorLimit(2 * n))
        << "n " << n << ", length " << length << ", padding " << options.padding << ", "
        << qft_isa_name(isa);
    EXPECT_TRUE(SameBits(planar, FencedFrames(spectrum, channels, true, 2)));
  }
}

TYPED_TEST(Spectra, FramesWithEveryPaddingAtEveryAwkwardLength) {
  for (const size_t n : {1, 8, 64, 256}) {
    for (const qft_padding padding : {QFT_PAD_NONE, QFT_PAD_ZEROS, QFT_PAD_REFLECT, QFT_PAD_EDGE}) {
      for (const size_t length : {size_t{0}, size_t{1}, n / 2, n / 2 + 1, n, 3 * n + 5}) {
        ExpectFramesMatch<TypeParam>(
            n, length, {.hop = n / 3 + 1, .window = {QFT_WINDOW_HAMMING}, .padding = padding});
      }
    }
  }
}

TYPED_TEST(Spectra, ZeroPaddingAndHopsLongerThanAFrame) {
  ExpectFramesMatch<TypeParam>(101, 1000,
                               {.hop = 150, .fft_length = 256, .padding = QFT_PAD_REFLECT});
  ExpectFramesMatch<TypeParam>(441, 1500, {.hop = 160, .padding = QFT_PAD_ZEROS});
  ExpectFramesMatch<TypeParam>(400, 1500, {.hop = 160});
  for (const size_t n : {101, 200, 400, 401})
    ExpectFramesMatch<TypeParam>(n, 1500, {.hop = 160, .fft_length = std::bit_ceil(n)});
  ExpectFramesMatch<TypeParam>(61, 200, {.hop = 30, .fft_length = 1024});
  ExpectFramesMatch<TypeParam>(128, 40000, {.hop = 1999, .padding = QFT_PAD_ZEROS});
}

TYPED_TEST(Spectra, DetrendingAtAnyLength) {
  for (const qft_detrend detrend : {QFT_DETREND_CONSTANT, QFT_DETREND_LINEAR}) {
    for (const size_t n : {7, 16, 33, 77, 256, 400, 2050})
      ExpectFramesMatch<TypeParam>(n, n < 100 ? 12 * n : 2 * n, {.hop = n / 2, .detrend = detrend});
  }
}

// Slow tones make the largest sums, and a tone of a short period gives a lane the same value, and
// the same rounding, again and again.
TEST(Spectrum, NoSizeOfTrendCostsAccuracy) {
  for (const qft_detrend detrend : {QFT_DETREND_CONSTANT, QFT_DETREND_LINEAR}) {
    for (const size_t n : {100, 1024, 4096, 16384}) {
      for (const double size : {0.0, 0.1, 0.4, 1.0, 5.0}) {
        for (const bool slow : {false, true}) {
          std::vector<float> x(n);
          for (size_t j = 0; j < n; ++j)
            x[j] = slow ? std::sin(13.0 * j / n) + size * (1 - 0.5 * j / n)
                        : 0.9 * std::sin(std::numbers::pi / 2 * (j % 4) + 1) + size;
          const SpectrumOptions options{.hop = n, .kind = QFT_SPECTRUM_COMPLEX, .detrend = detrend};
          const std::vector<Exact> expected = ExpectedFrames(x, n, options);
          for (const qft_isa isa : AvailableIsas()) {
            const auto bins =
                FencedFrames(Spectrum<float>(n, options, {.isa = isa}), {x}, false, 2);
            EXPECT_LE(RelativeError(Widen(bins), expected) / kRoundoff<float>, ErrorLimit(n))
                << n << ", trend " << size << ", detrend " << detrend << ", " << qft_isa_name(isa);
          }
        }
      }
    }
  }
}

// The limit is that of a signal with no trend.
TEST(Spectrum, ATrendMayDwarfTheSignal) {
  for (const qft_detrend detrend : {QFT_DETREND_CONSTANT, QFT_DETREND_LINEAR}) {
    for (const size_t n : {61, 256, 1000, 8192}) {
      std::vector<float> x = Noise<float>(2 * n, n);
      for (size_t j = 0; j < x.size(); ++j)
        x[j] += 20000.3F - (detrend == QFT_DETREND_LINEAR ? 31000.7F * j / n : 0);
      const SpectrumOptions options{.hop = n / 2, .kind = QFT_SPECTRUM_COMPLEX, .detrend = detrend};
      const std::vector<Exact> expected = ExpectedFrames(x, n, options);
      for (const qft_isa isa : AvailableIsas()) {
        const auto bins = FencedFrames(Spectrum<float>(n, options, {.isa = isa}), {x}, false, 2);
        EXPECT_LE(RelativeError(Widen(bins), expected) / kRoundoff<float>, 2 * ErrorLimit(2 * n))
            << n << ", detrend " << detrend << ", " << qft_isa_name(isa);
      }
    }
  }
}

// Interleaved channels are taken several at once, and the last few alone.
TYPED_TEST(Spectra, AnyNumberOfInterleavedChannelsGivesThePlanarBitsAndKeepsNanApart) {
  using T = TypeParam;
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t channels : {2, 3, 5, 6, 8, 17, 19, 22, 25}) {
      const size_t length = channels < 7 && !kSlowBuild ? 20001 : 701;
      Rows<T> x = NoiseRows<T>(QFT_R2C, length, channels);
      x[1][300] = NAN;
      const Spectrum<T> spectrum(64, {.hop = 50, .padding = QFT_PAD_REFLECT},
                                 {.isa = isa, .threads = 2});
      EXPECT_TRUE(SameBits(FencedFrames(spectrum, x, true, 1), FencedFrames(spectrum, x, false, 1)))
          << channels;
      std::vector<T> levels[2];
      for (const bool interleaved : {false, true}) {
        std::vector<T> audio(channels * length);
        for (size_t i = 0; i < audio.size(); ++i)
          audio[i] = interleaved ? x[i % channels][i / channels] : x[i / length][i % length];
        levels[interleaved].resize(channels * spectrum.Bins());
        Workspace workspace = spectrum.MakeWorkspace();
        ASSERT_EQ(spectrum.Welch({audio, channels, interleaved}, levels[interleaved], workspace),
                  QFT_OK);
      }
      EXPECT_TRUE(SameBits(levels[0], levels[1])) << channels;
      EXPECT_FALSE(std::isnan(levels[1][0]));
    }
  }
}

TYPED_TEST(Spectra, LevelsFollowFromTheComplexValues) {
  using T = TypeParam;
  std::vector<qft_isa> isas = AvailableIsas();
  isas.push_back(QFT_ISA_AUTO);
  for (const qft_isa isa : isas) {
    for (const size_t n : {2, 16, 32, 64, 200, 441, 450, 512, 882}) {
      const Rows<T> x = {Noise<T>(4 * n + 1, n)};
      const auto frames = [&](qft_spectrum_kind kind) {
        return FencedFrames(
            Spectrum<T>(n, {.kind = kind, .scaling = QFT_SCALING_DENSITY}, {.isa = isa}), x, false,
            kind == QFT_SPECTRUM_COMPLEX ? 2 : 1);
      };
      const auto bins = frames(QFT_SPECTRUM_COMPLEX);
      const auto magnitudes = frames(QFT_SPECTRUM_MAGNITUDE);
      const auto powers = frames(QFT_SPECTRUM_POWER);
      const auto decibels = frames(QFT_SPECTRUM_DB);
      for (size_t i = 0; i < powers.size(); ++i) {
        const Exact magnitude = std::hypot(Exact{bins[2 * i]}, Exact{bins[2 * i + 1]});
        EXPECT_NEAR(magnitudes[i], magnitude, 3 * kRoundoff<T> * magnitude);
        EXPECT_NEAR(powers[i], magnitude * magnitude, 4 * kRoundoff<T> * magnitude * magnitude);
        EXPECT_NEAR(decibels[i], 20 * std::log10(magnitude), 500 * kRoundoff<T>);
      }
    }
  }
}

TYPED_TEST(Spectra, AmplitudeOfAConstantOfNyquistAndOfASineIsOne) {
  constexpr size_t kN = 256;
  for (const size_t bin : {size_t{0}, kN / 2, size_t{37}}) {
    std::vector<TypeParam> x(kN);
    for (size_t j = 0; j < kN; ++j)
      x[j] = static_cast<TypeParam>(std::cos(2 * std::numbers::pi * (bin * j % kN) / kN));
    EXPECT_NEAR(
        Spectrogram(x, kN,
                    {.kind = QFT_SPECTRUM_MAGNITUDE, .scaling = QFT_SCALING_AMPLITUDE})[0][bin],
        1, 1e-6);
    EXPECT_NEAR(Spectrogram(x, kN, {.scaling = QFT_SCALING_SPECTRUM})[0][bin], bin == 37 ? 0.5 : 1,
                1e-6);
  }
}

TYPED_TEST(Spectra, TheDensityOfNoiseIntegratesToItsMeanSquare) {
  const auto x = Noise<TypeParam>(300000, 3);
  const auto density = Welch(x, 512, {.scaling = QFT_SCALING_DENSITY, .sample_rate = 48000});
  const double mean_square =
      std::inner_product(x.begin(), x.end(), x.begin(), 0.0) / static_cast<double>(x.size());
  EXPECT_NEAR(std::accumulate(density.begin(), density.end(), 0.0) * 48000 / 512, mean_square,
              1e-3 * mean_square);
}

TYPED_TEST(Spectra, WelchIsTheMeanPowerWhateverTheThreads) {
  using T = TypeParam;
  constexpr size_t kLength = 200000;
  const auto x = Noise<T>(2 * kLength, 4);
  std::atomic<size_t> tasks = 0;
  const auto welch = [&](qft_spectrum_kind kind, const Options& options) {
    const Spectrum<T> spectrum(256, {.kind = kind}, options);
    std::vector<T> levels(2 * spectrum.Bins());
    Workspace workspace = spectrum.MakeWorkspace();
    EXPECT_EQ(spectrum.Welch({x, 2}, levels, workspace), QFT_OK);
    return levels;
  };
  const auto powers = welch(QFT_SPECTRUM_POWER, {});
  EXPECT_EQ(welch(QFT_SPECTRUM_POWER, {.threads = 2}), powers);
  EXPECT_EQ(
      welch(QFT_SPECTRUM_POWER, {.threads = 3, .parallel_for = ThreadPerTask, .pool = &tasks}),
      powers);
  EXPECT_GT(tasks, 0);
  const auto frames = Spectrogram(std::span(x).last(kLength), 256);
  for (size_t k = 0; k < frames.bins; ++k) {
    Exact sum = 0;
    for (size_t t = 0; t < frames.frames; ++t) sum += frames[t][k];
    EXPECT_NEAR(powers[frames.bins + k], sum / frames.frames,
                100 * kRoundoff<T> * sum / frames.frames);
  }
  EXPECT_NEAR(welch(QFT_SPECTRUM_MAGNITUDE, {})[5], std::sqrt(powers[5]), 1e-5);
  EXPECT_NEAR(welch(QFT_SPECTRUM_DB, {})[5], 10 * std::log10(powers[5]), 1e-5);
}

TYPED_TEST(Spectra, RowsRangesAndThreadsGiveTheBitsOfTheFrames) {
  using T = TypeParam;
  const auto x = Noise<T>(100000, 5);
  for (const size_t n : {16, 1024}) {
    const SpectrumOptions options{.hop = n / 2, .kind = QFT_SPECTRUM_DB};
    const auto all = Spectrogram(x, n, options);
    const Spectrum<T> spectrum(n, options,
                               {.threads = 2, .input = {1, static_cast<ptrdiff_t>(n / 2)}});
    Workspace workspace = spectrum.MakeWorkspace();
    std::vector<T> out(all.values.size());
    ASSERT_EQ(spectrum.Rows(x, out, all.frames, workspace), QFT_OK);
    EXPECT_TRUE(out == all.values);
    ASSERT_EQ(spectrum.FrameRange({x}, 7, 1, out, workspace), QFT_OK);
    EXPECT_TRUE(std::ranges::equal(std::span(out).first(all.bins), all[7]));
  }
}

TYPED_TEST(Spectra, RowsOfInterleavedChannelsIntoPaddedRows) {
  using T = TypeParam;
  const auto x = Noise<T>(size_t{3} * 128, 6);
  const Spectrum<T> spectrum(128, {}, {.input = {3, 1}, .output = {1, 70}});
  Workspace workspace = spectrum.MakeWorkspace();
  std::vector<T> out(210, -1);
  ASSERT_EQ(spectrum.Rows(x, out, 3, workspace), QFT_OK);
  std::vector<T> last_channel;
  for (size_t i = 2; i < x.size(); i += 3) last_channel.push_back(x[i]);
  const auto frames =
      FencedFrames(spectrum, Rows<T>{last_channel}, /*interleaved=*/false, /*parts=*/1);
  EXPECT_TRUE(std::ranges::equal(std::span(out).subspan(140, 65), frames));
  EXPECT_EQ(out[69], -1);
}

TYPED_TEST(Spectra, SilenceIsTheFloorAndNanStaysNan) {
  std::vector<TypeParam> x(128);
  for (const qft_isa isa : AvailableIsas()) {
    const Spectrum<TypeParam> spectrum(64, {.hop = 64, .kind = QFT_SPECTRUM_DB}, {.isa = isa});
    x[100] = NAN;
    const auto levels = FencedFrames(spectrum, {x}, false, 1);
    EXPECT_THAT(std::vector(levels.begin(), levels.begin() + 33), testing::Each(-200));
    EXPECT_TRUE(std::isnan(levels[33]));
  }
  EXPECT_THAT(Welch(std::vector<TypeParam>(64), 64, {.kind = QFT_SPECTRUM_DB, .floor_db = -90}),
              testing::Each(-90));
}

TEST(Spectrum, ReportsFrequenciesAndTimes) {
  const Spectrum<float> spectrum(4, {.hop = 2, .fft_length = 8, .sample_rate = 16});
  EXPECT_THAT(spectrum.Frequencies(), testing::ElementsAre(0, 2, 4, 6, 8));
  EXPECT_EQ(spectrum.Time(3), 0.5);
  EXPECT_EQ(Spectrum<float>(4, {.hop = 2, .padding = QFT_PAD_ZEROS}).Time(3), 6);
}

TEST(Spectrum, TakesTheCallersWindow) {
  const std::vector<double> window = {1, -2, 3, 0.5};
  EXPECT_EQ(ComplexSpectrogram(std::vector<float>{1, 1, 1, 2}, 4,
                               {.window = {.values = window.data(), .value_count = 4}})[0][0],
            3.0F);
}

TEST(Spectrum, RefusesBadOptions) {
  const std::vector<double> zero_sum = {1, -1, 1, -1};
  const std::vector<double> not_finite = {1, NAN, 1, 1};
  for (const SpectrumOptions& options :
       std::vector<SpectrumOptions>{{.size = 8},
                                    {.hop = SIZE_MAX},
                                    {.fft_length = 2},
                                    {.window = {QFT_WINDOW_KAISER, -1}},
                                    {.window = {static_cast<qft_window_shape>(99)}},
                                    {.window = {.values = not_finite.data(), .value_count = 4}},
                                    {.window = {.values = zero_sum.data(), .value_count = 3}},
                                    {.window = {.value_count = 4}},
                                    {.window = {.reserved = {0, 1}}},
                                    {.window = {.values = zero_sum.data(), .value_count = 4},
                                    .scaling = QFT_SCALING_AMPLITUDE},
                                    {.kind = static_cast<qft_spectrum_kind>(9)},
                                    {.scaling = static_cast<qft_scaling>(9)},
                                    {.padding = static_cast<qft_padding>(9)},
                                    {.detrend = static_cast<qft_detrend>(9)},
                                    {.sample_rate = 0},
                                    {.sample_rate = NAN},
                                    {.floor_db = -INFINITY}}) {
    EXPECT_THROW(Spectrum<float>(4, options), Error);
  }
  EXPECT_THROW(Spectrum<float>(0), Error);
  EXPECT_THROW(Spectrum<float>(4, {}, {.normalization = QFT_NORM_ORTHO}), Error);
  for (const char* text : {"", "han", "hann:2", "kaiser", "kaiser:x", "tukey:2"})
    EXPECT_THROW(ParseWindow(text), Error) << text;
}

TEST(Spectrum, RefusesBadCalls) {
  const Spectrum<float> spectrum(8);
  Workspace workspace = spectrum.MakeWorkspace();
  std::vector<float> x(64);
  std::vector<float> out(1000);
  std::vector<std::complex<float>> complex(1000);
  EXPECT_EQ(spectrum.Frames({x}, complex, workspace), QFT_ERROR_WRONG_CALL);
  EXPECT_EQ(spectrum.Frames({x}, std::span(out).first(5), workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(spectrum.Frames({x, 3}, out, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(spectrum.FrameRange({x}, 29, 1, out, workspace), QFT_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(spectrum.Welch({std::span(x).first(7)}, out, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(spectrum.Rows(x, x, 1, workspace), QFT_ERROR_OVERLAP);
  for (const qft_signal& huge : {qft_signal{x.data(), SIZE_MAX, 1, {}},
                                 {x.data(), SIZE_MAX / 4, 1, {}},
                                 {x.data(), 64, SIZE_MAX, {}}}) {
    EXPECT_EQ(qft_spectrum_frames(spectrum.Get(), &huge, out.data(), workspace.data()),
              QFT_ERROR_OVERFLOW);
  }
}

}  // namespace

}  // namespace qft::test
