// The lenient inverse STFT and Griffin-Lim, against their definitions. tests/python has librosa's.

#include <gmock/gmock.h>

#include <atomic>

#include "frames/draws.h"

namespace qft::test {

namespace {

template <class T>
class Phases : public testing::Test {};
TYPED_TEST_SUITE(Phases, Precisions);

// Each sample's sum of windowed frames, over the sum of their squared windows.
std::vector<Exact> ExactOverlapAdd(const std::vector<Exact>& bins,
                                   const std::vector<double>& window,
                                   const SpectrumOptions& options, size_t length) {
  const size_t n = options.fft_length;
  const size_t scalars = 2 * (n / 2 + 1);
  const size_t margin = options.padding == QFT_PAD_NONE ? 0 : window.size() / 2;
  std::vector<Exact> sums(length);
  std::vector<Exact> weights(length);
  for (size_t frame = 0; frame < bins.size() / scalars; ++frame) {
    const std::vector<Exact> samples =
        ExpectedOutput(QFT_C2R, n, {&bins[frame * scalars], &bins[frame * scalars] + scalars});
    for (size_t i = 0; i < window.size(); ++i) {
      const size_t place = frame * options.hop + i;
      if (place < margin || place >= margin + length) continue;
      sums[place - margin] += window[i] * samples[i] / static_cast<Exact>(n);
      weights[place - margin] += window[i] * window[i];
    }
  }
  for (size_t i = 0; i < length; ++i) sums[i] = weights[i] > 0 ? sums[i] / weights[i] : 0;
  return sums;
}

// A window's values are 0 or from 1/2 to 1, so that no weight magnifies the transform's error much.
TYPED_TEST(Phases, ALenientInverseTakesAnyWindowHopAndLength) {
  using T = TypeParam;
  Draws draws(1);
  for (uint64_t seed = 0; seed < (kSlowBuild ? 30 : 300); ++seed) {
    const size_t n = draws.Between(1, 130);
    std::vector<double> window = Noise<double>(draws.FrameLength(n), seed);
    for (double& value : window) value = value < -0.6 ? 0 : 0.75 + value / 4;
    const SpectrumOptions options{.hop = draws.Hop(window.size()),
                                  .fft_length = n,
                                  .window = {.values = window.data(), .value_count = window.size()},
                                  .padding = draws.UpTo(QFT_PAD_EDGE)};
    const size_t frames = draws.Between(1, draws.Chance(2) ? 5 : 150);
    const size_t length = draws.Between(1, 2 * (frames * options.hop + n));
    const qft_isa isa = AvailableIsas()[seed % AvailableIsas().size()];
    const auto inverse = InverseStft<T>::Lenient(window.size(), options, {.isa = isa});
    const size_t values = frames * inverse.Bins();
    const std::vector<T> bins = Noise<T>(4 * values, seed);
    const Fenced<T> out(2 * length, Fence::kAfter, NAN);
    const Fenced<std::byte> workspace(inverse.WorkspaceBytes(), Fence::kAfter, std::byte{0xFF});
    const bool interleaved = draws.Chance(2);
    ASSERT_EQ(
        inverse.ExecuteFrames({reinterpret_cast<const std::complex<T>*>(bins.data()), 2 * values},
                              {out.Values(), 2, interleaved}, workspace.Values()),
        QFT_OK);
    for (size_t channel = 0; channel < 2; ++channel) {
      const auto expected =
          ExactOverlapAdd(Widen(std::span(bins).subspan(2 * channel * values, 2 * values)), window,
                          options, length);
      for (size_t i = 0; i < length;
           ++i) {  // The samples of a frame have a size of about 1 / sqrt(n).
        const T found = out.Values()[interleaved ? 2 * i + channel : channel * length + i];
        ASSERT_LE(std::abs(found - expected[i]), 64 * kRoundoff<T> / std::sqrt(n))
            << seed << ", " << Name(window.size(), options, isa);
      }
    }
  }
}

// The algorithm as Perraudin, Balazs and Sondergaard give it, on whole spectrograms in double.
std::vector<double> PlainGriffinLim(const std::vector<double>& magnitudes,
                                    std::vector<std::complex<double>> bins, size_t length,
                                    size_t frame_length, const SpectrumOptions& options,
                                    const GriffinLimOptions& loop) {
  const auto inverse = InverseStft<double>::Lenient(frame_length, options);
  Workspace workspace = inverse.MakeWorkspace();
  std::vector<double> x(length);
  std::vector<std::complex<double>> earlier(bins.size());
  for (size_t done = 0;; ++done) {
    for (size_t i = 0; i < bins.size(); ++i)
      bins[i] *= bins[i] == 0.0 ? 0 : magnitudes[i] / std::abs(bins[i]);
    EXPECT_EQ(inverse.Execute(bins, {x}, workspace), QFT_OK);
    if (done == loop.iterations) return x;
    const auto rebuilt = ComplexSpectrogram(x, frame_length, options).values;
    for (size_t i = 0; i < bins.size(); ++i)
      bins[i] = rebuilt[i] - loop.momentum / (1 + loop.momentum) * earlier[i];
    earlier = rebuilt;
  }
}

// A bin near 0 takes its phase from rounding errors, so each iteration can multiply those by tens.
// With an endless momentum, frames that do not overlap would have nothing else.
TYPED_TEST(Phases, GriffinLimIsThePublishedAlgorithm) {
  using T = TypeParam;
  Draws draws(2);
  for (uint64_t seed = 0; seed < (kSlowBuild ? 10 : 100); ++seed) {
    const size_t n = draws.Between(16, 300);
    const size_t frame_length = std::max<size_t>(draws.FrameLength(n), 16);
    SpectrumOptions options = draws.Options(n, frame_length);
    options.window = {QFT_WINDOW_HAMMING};
    options.detrend = QFT_DETREND_NONE;
    const GriffinLimOptions loop{.iterations = draws.Between(0, 2),
                                 .momentum = std::array{0.0, 0.3, 0.99, 10.0}[seed % 4]};
    const size_t length = draws.Between(frame_length, 40 * options.hop + frame_length);
    const qft_isa isa = AvailableIsas()[seed / 4 % AvailableIsas().size()];
    const GriffinLim<T> griffin_lim(frame_length, options, loop, {.isa = isa});
    const size_t values = griffin_lim.InputSize(length);
    std::vector<T> magnitudes = Noise<T>(values, seed);
    for (T& magnitude : magnitudes) magnitude += 2;
    const auto guess = AsComplex(Noise<T>(values, seed + 1), Noise<T>(values, seed + 2));
    const Fenced<T> out(length, Fence::kAfter, NAN);
    const Fenced<std::byte> workspace(griffin_lim.WorkspaceBytes(length), Fence::kAfter,
                                      std::byte{0xFF});
    ASSERT_EQ(griffin_lim.Execute(magnitudes, guess, out.Values(), 1, workspace.Values()), QFT_OK);
    const auto expected =
        PlainGriffinLim({magnitudes.begin(), magnitudes.end()}, {guess.begin(), guess.end()},
                        length, frame_length, options, loop);
    EXPECT_LE(RelativeError(Widen(out.Values()), Widen(expected)) / kRoundoff<T>,
              16 * std::pow(30, loop.iterations))
        << seed << ", " << Name(frame_length, options, isa);
  }
}

TYPED_TEST(Phases, GriffinLimFindsTheMagnitudesAtAnyScale) {
  using T = TypeParam;
  const SpectrumOptions options{
      .hop = 64, .kind = QFT_SPECTRUM_MAGNITUDE, .padding = QFT_PAD_ZEROS};
  std::vector<T> chirp(6000);
  for (size_t i = 0; i < chirp.size(); ++i)
    chirp[i] = static_cast<T>(std::sin(static_cast<double>(i * i) / 5000));
  const Frames<T> wanted = Spectrogram(chirp, 256, options);
  const auto error = [&](size_t iterations, T scale) {
    Frames<T> scaled = wanted;
    for (T& value : scaled.values) value *= scale;
    std::vector<T> found =
        FromMagnitudes(scaled, chirp.size(), 256, options, {.iterations = iterations});
    for (T& sample : found) sample /= scale;
    return RelativeError(Widen(Spectrogram(found, 256, options).values), Widen(wanted.values));
  };
  EXPECT_GT(error(0, 1), 0.4);
  for (const T scale : {T{1}, T{0x1p-90}, T{0x1p90}}) EXPECT_LT(error(60, scale), 0.15);
  EXPECT_THAT(
      FromMagnitudes(Frames<T>{.values = std::vector<T>(wanted.values.size())}, 6000, 256, options),
      testing::Each(0));
}

TEST(GriffinLimChannels, HaveTheirOwnBitsOnAnyThreads) {
  constexpr size_t kLength = 20000;
  std::atomic<size_t> tasks = 0;
  const GriffinLim<float> alone(256, {}, {.iterations = 2});
  const GriffinLim<float> shared(256, {}, {.iterations = 2},
                                 {.threads = 3, .parallel_for = ThreadPerTask, .pool = &tasks});
  const size_t values = alone.InputSize(kLength);
  std::vector<float> magnitudes = Noise<float>(5 * values, 1);
  magnitudes[0] = NAN;
  std::vector<float> all(5 * kLength);
  std::vector<float> one(kLength);
  Workspace workspace = shared.MakeWorkspace(kLength);
  ASSERT_EQ(shared.Execute(magnitudes, {}, all, 5, workspace), QFT_OK);
  EXPECT_GE(tasks, 2);
  for (size_t i = 1; i < 5; ++i) {
    ASSERT_EQ(
        alone.Execute(std::span(magnitudes).subspan(i * values, values), {}, one, 1, workspace),
        QFT_OK);
    EXPECT_TRUE(std::ranges::equal(one, std::span(all).subspan(i * kLength, kLength)));
  }
}

TEST(GriffinLimErrors, NameTheirCauseAndWriteNothing) {
  const auto throws_about = [](const char* cause) {
    return testing::ThrowsMessage<Error>(testing::HasSubstr(cause));
  };
  EXPECT_THAT([] { return GriffinLim<float>(64, {}, {.momentum = -1}); },
              throws_about("momentum is -1"));
  EXPECT_THAT([] { return GriffinLim<float>(64, {}, {.momentum = INFINITY}); },
              throws_about("momentum is inf"));
  EXPECT_THAT([] { return GriffinLim<float>(64, {.detrend = QFT_DETREND_LINEAR}); },
              throws_about("detrending"));
  EXPECT_THAT([] { return FromMagnitudes(Frames<float>(), 64, 64, {}); },
              throws_about("QFT_SPECTRUM_MAGNITUDE"));
  EXPECT_THAT(
      [] { return FromMagnitudes(Frames<float>(), 64, 64, {.kind = QFT_SPECTRUM_MAGNITUDE}); },
      throws_about("length 64 takes 33"));
  const qft_griffin_lim_options from_c = QFT_GRIFFIN_LIM_OPTIONS_INIT;
  EXPECT_EQ(std::tie(from_c.iterations, from_c.momentum),
            std::tuple(GriffinLimOptions().iterations, GriffinLimOptions().momentum));

  const GriffinLim<float> griffin_lim(64);
  std::vector<float> in(66, 1);
  std::vector<float> out(64, 7);
  Workspace workspace = griffin_lim.MakeWorkspace(64);
  const auto call = [&](const void* magnitudes, const void* guess, size_t length) {
    return qft_griffin_lim_execute(griffin_lim.Get(), magnitudes, guess, out.data(), length, 1,
                                   workspace.data());
  };
  EXPECT_EQ(call(nullptr, nullptr, 64), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(call(out.data(), nullptr, 64), QFT_ERROR_OVERLAP);
  EXPECT_EQ(call(in.data(), out.data(), 64), QFT_ERROR_OVERLAP);
  EXPECT_EQ(call(in.data(), nullptr, 63), QFT_ERROR_NOT_INVERTIBLE);
  EXPECT_EQ(call(in.data(), nullptr, SIZE_MAX / 4), QFT_ERROR_OVERFLOW);
  EXPECT_EQ(griffin_lim.Execute(in, {}, out, 1, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(griffin_lim.WorkspaceBytes(SIZE_MAX), SIZE_MAX);
  EXPECT_THAT(out, testing::Each(7));
}

}  // namespace

}  // namespace qft::test
