// Welch's median and cross spectra. tests/cli compares their values with scipy's.

#include <gmock/gmock.h>

#include <atomic>
#include <cmath>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Averages : public testing::Test {};
TYPED_TEST_SUITE(Averages, Precisions);

template <class T>
std::vector<T> FencedMedian(const Spectrum<T>& spectrum, Signal<T> signal) {
  const Fenced<T> out(signal.channels * spectrum.Bins(), Fence::kAfter, NAN);
  const Fenced<std::byte> workspace(spectrum.MedianWorkspaceBytes(signal.Length()), Fence::kAfter,
                                    std::byte{0xFF});
  EXPECT_EQ(spectrum.WelchMedian(signal, out.Values(), workspace.Values()), QFT_OK);
  return {out.Values().begin(), out.Values().end()};
}

// The scalars of the cross spectra, the transfer functions and the coherences, in that order.
template <class T>
std::vector<T> FencedCross(const Spectrum<T>& spectrum, Signal<T> signal,
                           const std::vector<ChannelPair>& pairs) {
  const size_t size = pairs.size() * spectrum.Bins();
  const Fenced<T> out(5 * size, Fence::kAfter, NAN);
  auto* const values = reinterpret_cast<std::complex<T>*>(out.Values().data());
  const Fenced<std::byte> workspace(spectrum.CrossWorkspaceBytes(signal.channels, pairs.size()),
                                    Fence::kAfter, std::byte{0xFF});
  EXPECT_EQ(spectrum.Cross(signal, pairs,
                           {.cross = {values, size},
                            .coherence = out.Values().last(size),
                            .transfer = {values + size, size}},
                           workspace.Values()),
            QFT_OK);
  return {out.Values().begin(), out.Values().end()};
}

TYPED_TEST(Averages, TheMedianIsThatOfTheSpectrogram) {
  using T = TypeParam;
  const double biases[] = {1, 1, 5. / 6, 5. / 6, 47. / 60};
  for (size_t frames = 1; frames <= 5; ++frames) {
    const auto x = Noise<T>(40 * frames, frames);
    for (const qft_isa isa : AvailableIsas()) {
      const Spectrum<T> spectrum(40, {.hop = 40, .scaling = QFT_SCALING_DENSITY}, {.isa = isa});
      std::vector<T> powers(frames * 21);
      Workspace workspace = spectrum.MakeWorkspace();
      ASSERT_EQ(spectrum.Frames({x}, powers, workspace), QFT_OK);
      const auto medians = FencedMedian(spectrum, {x});
      for (size_t k = 0; k < 21; ++k) {
        std::vector<double> column;
        column.reserve(frames);
        for (size_t t = 0; t < frames; ++t) column.push_back(powers[t * 21 + k]);
        std::ranges::sort(column);
        const double middle = (column[(frames - 1) / 2] + column[frames / 2]) / 2;
        EXPECT_NEAR(medians[k] * biases[frames - 1] / middle, 1, 6 * kRoundoff<T>);
      }
    }
  }
}

TYPED_TEST(Averages, CrossSpectraAreTheMeansOfTheFramesProducts) {
  using T = TypeParam;
  for (const size_t n : {2, 30, 256}) {
    const size_t length = 300 * n;
    const auto x = Noise<T>(2 * length, n);
    const SpectrumOptions options{.hop = n / 2, .window = {QFT_WINDOW_HAMMING}};
    const auto a =
        ComplexSpectrogram(std::vector<double>(x.begin(), x.begin() + length), n, options);
    const auto b = ComplexSpectrogram(std::vector<double>(x.begin() + length, x.end()), n, options);
    for (const qft_isa isa : AvailableIsas()) {
      SpectrumOptions complex = options;
      complex.kind = QFT_SPECTRUM_COMPLEX;
      const auto out = FencedCross(Spectrum<T>(n, complex, {.isa = isa}), {x, 2}, {{1, 0}});
      for (size_t k = 0; k < a.bins; ++k) {
        ExactComplex ba = 0;
        Exact aa = 0;
        Exact bb = 0;
        for (size_t t = 0; t < a.frames; ++t) {
          ba += std::conj(b[t][k]) * a[t][k];
          aa += std::norm(a[t][k]);
          bb += std::norm(b[t][k]);
        }
        const auto at = [&](size_t i) { return ExactComplex(out[2 * i], out[2 * i + 1]); };
        const double limit = ErrorLimit(2 * n) * kRoundoff<T>;
        EXPECT_LE(std::abs(at(k) * static_cast<Exact>(a.frames) - ba), limit * std::sqrt(aa * bb));
        EXPECT_LE(std::abs(at(a.bins + k) - ba / bb), limit);
        EXPECT_NEAR(out[4 * a.bins + k], std::norm(ba) / aa / bb, limit);
      }
    }
  }
}

TYPED_TEST(Averages, NeitherThreadsNorLayoutNorOtherChannelsChangeABit) {
  using T = TypeParam;
  constexpr size_t kLength = kSlowBuild ? 300000 : 700000;
  const auto planar = Noise<T>(2 * kLength, 1);
  std::vector<T> mixed(3 * kLength, NAN);
  // The two channels become numbers 0 and 2 of three that are interleaved, with NaN between them.
  for (size_t i = 0; i < kLength; ++i) {
    mixed[3 * i] = planar[i];
    mixed[3 * i + 2] = planar[kLength + i];
  }
  std::atomic<size_t> tasks = 0;
  const Options threaded{.threads = 3, .parallel_for = ThreadPerTask, .pool = &tasks};
  const SpectrumOptions complex{.hop = 128, .kind = QFT_SPECTRUM_COMPLEX};
  EXPECT_TRUE(SameBits(
      FencedCross(Spectrum<T>(128, complex), {planar, 2}, {{0, 1}, {1, 1}}),
      FencedCross(Spectrum<T>(128, complex, threaded), {mixed, 3, true}, {{0, 2}, {2, 2}})));
  EXPECT_GT(tasks.exchange(0), 1);
  auto medians = FencedMedian(Spectrum<T>(128, {.hop = 128}, threaded), {mixed, 3, true});
  EXPECT_GT(tasks, 1);
  EXPECT_THAT(std::vector(&medians[65], &medians[130]), testing::Each(testing::IsNan()));
  medians.erase(medians.begin() + 65, medians.begin() + 130);
  EXPECT_TRUE(SameBits(medians, FencedMedian(Spectrum<T>(128, {.hop = 128}), {planar, 2})));
}

TEST(Average, AGainIsItsOwnTransferFunction) {
  const auto x = Noise<float>(5000, 1);
  std::vector<float> y = x;
  for (float& value : y) value *= -2;
  const CrossResult<float> result = CrossSpectra(x, y, 100);
  EXPECT_THAT(result.coherence, testing::Each(1));
  EXPECT_THAT(result.transfer, testing::Each(std::complex<float>(-2)));
  EXPECT_THAT([&] { CrossSpectra(x, std::span(y).first(70), 100); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("5000 samples and y 70")));
  EXPECT_THAT(
      [&] { WelchMedian(x, 6000); },
      testing::ThrowsMessage<Error>(testing::HasSubstr("5000 samples; a frame takes 6000")));
}

TEST(Average, BadCallsWriteNothing) {
  const Spectrum<float> complex(16, {.kind = QFT_SPECTRUM_COMPLEX});
  const Spectrum<float> power(16);
  std::vector<float> x(200);
  std::vector<float> out(18, 7);
  Workspace workspace(1 << 22);
  const ChannelPair pair[] = {{0, 1}};
  const CrossOutputs<float> to{.coherence = out};
  EXPECT_EQ(power.Cross({x, 2}, pair, to, workspace), QFT_ERROR_WRONG_CALL);
  EXPECT_EQ(complex.Cross({x, 1}, pair, to, workspace), QFT_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(complex.Cross({x, 20}, pair, to, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(complex.Cross({x, 2}, pair, {}, workspace), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(complex.Cross({x, 2}, pair, {.coherence = x}, workspace), QFT_ERROR_OVERLAP);
  EXPECT_EQ(complex.Cross({x, 2}, pair, {.coherence = std::span(out).first(8)}, workspace),
            QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(complex.Cross({x, 2}, pair, to, std::span(workspace).first(complex.WorkspaceBytes())),
            QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(complex.Cross({x, 2}, {}, to, workspace), QFT_OK);
  const qft_signal signal = Signal<float>{x, 2}.ToC();
  EXPECT_EQ(qft_spectrum_cross(complex.Get(), &signal, pair, 1, out.data(), &out[9], nullptr,
                               workspace.data()),
            QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_spectrum_welch_median(complex.Get(), &signal, out.data(), workspace.data()),
            QFT_ERROR_WRONG_CALL);
  EXPECT_EQ(power.WelchMedian({std::span(x).first(15)}, out, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_EQ(power.MedianWorkspaceBytes(SIZE_MAX), SIZE_MAX);
  EXPECT_EQ(complex.CrossWorkspaceBytes(SIZE_MAX / 8, 1), SIZE_MAX);
  EXPECT_THAT(out, testing::Each(7));
}

}  // namespace

}  // namespace qft::test
