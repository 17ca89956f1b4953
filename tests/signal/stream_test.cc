// The streaming STFT, the offline inverse and the convolver.

#include <gmock/gmock.h>

#include <atomic>
#include <bit>
#include <cmath>
#include <deque>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Streams : public testing::Test {};
TYPED_TEST_SUITE(Streams, Precisions);

// Calls process(first, count) on seeded blocks of 0 to `most` samples.
template <class Process>
void InRandomBlocks(size_t length, size_t most, const Process& process) {
  const auto sizes = Noise<int32_t>(997, most);
  for (size_t first = 0, i = 0; first < length; ++i) {
    const size_t count =
        std::min(static_cast<uint32_t>(sizes[i % sizes.size()]) % (most + 1), length - first);
    process(first, count);
    first += count;
  }
}

template <class T>
std::vector<T*> Pointers(Rows<T>& channels, size_t first) {
  std::vector<T*> pointers;
  for (auto& channel : channels) pointers.push_back(channel.data() + first);
  return pointers;
}

template <class T>
std::vector<T> Interleaved(const Rows<T>& channels) {
  std::vector<T> values;
  values.reserve(channels.size() * channels[0].size());
  for (size_t i = 0; i < channels.size() * channels[0].size(); ++i)
    values.push_back(channels[i % channels.size()][i / channels.size()]);
  return values;
}

template <class T>
std::vector<Exact> Delayed(std::vector<T> x, size_t delay) {
  x.insert(x.begin(), delay, 0);
  x.resize(x.size() - delay);
  return Widen(x);
}

constexpr auto kUnchanged = [](size_t /*channel*/, auto /*bins*/) {};

TYPED_TEST(Streams, StftReconstructsInAnyBlocksAndEitherLayout) {
  using T = TypeParam;
  for (const qft_isa isa : AvailableIsas()) {
    for (const auto& [n, hop, shape] : {std::tuple{size_t{16}, size_t{8}, QFT_WINDOW_HANN},
                                        {441, 100, QFT_WINDOW_BLACKMAN},
                                        {64, 64, QFT_WINDOW_BOXCAR},
                                        {1024, 256, QFT_WINDOW_HANN}}) {
      for (const size_t channels : {1, 2, 17}) {
        const Rows<T> x = NoiseRows<T>(QFT_R2C, 3 * n + 5, channels);
        Rows<T> y = x;
        StftStream<T> stft(channels, n, {.hop = hop, .window = {shape}}, {.isa = isa});
        InRandomBlocks(y[0].size(), n / 2, [&](size_t first, size_t count) {
          ASSERT_EQ(stft.Process(Pointers(y, first), Pointers(y, first), count, kUnchanged),
                    QFT_OK);
        });
        EXPECT_LE(RelativeError(Widen(y.back()), Delayed(x.back(), stft.Latency())) / kRoundoff<T>,
                  2 * ErrorLimit(n))
            << n;
        stft.Reset();
        std::vector<T> interleaved = Interleaved(x);
        ASSERT_EQ(stft.ProcessInterleaved(interleaved, interleaved, kUnchanged), QFT_OK);
        EXPECT_TRUE(interleaved == Interleaved(y)) << n;
      }
    }
  }
}

TEST(StftStream, AnalysesAndSynthesisesARecordingInTwoObjects) {
  const std::vector<float> speech = Speech();
  if (speech.empty()) GTEST_SKIP() << "install pocketsphinx-testdata";
  StftStream<float> analysis(1, 512);
  StftStream<float> synthesis(1, 512);
  std::deque<std::vector<std::complex<float>>> frames;
  ASSERT_EQ(
      analysis.ProcessInterleaved(
          speech, {}, [&](size_t, auto bins) { frames.emplace_back(bins.begin(), bins.end()); }),
      QFT_OK);
  // The first whole frame is the fourth, as it ends after four hops.
  EXPECT_TRUE(std::ranges::equal(frames[3 + 100], ComplexSpectrogram(speech, 512)[100]));
  std::vector<float> out(speech.size());
  const auto next = [&](size_t, auto bins) {
    std::ranges::copy(frames.front(), bins.begin());
    frames.pop_front();
  };
  ASSERT_EQ(synthesis.ProcessInterleaved({}, out, next), QFT_OK);
  EXPECT_LE(RelativeError(Widen(out), Delayed(speech, 512)) / kRoundoff<float>,
            2 * ErrorLimit(512));
}

TEST(StftStream, AnalysisTakesAnyWindowAndHop) {
  const Rows<float> x = NoiseRows<float>(QFT_R2C, 3000, 2);
  const std::vector<float> both = Interleaved(x);
  for (const size_t hop : {50, 64, 65, 300}) {
    auto stream = StftStream<float>::Analysis(2, 64, {.hop = hop});
    size_t frames = 0;
    const auto check = [&](size_t channel, std::span<std::complex<float>> bins) {
      const size_t end = (frames++ / 2 + 1) * hop;
      if (end < 64) return;
      const std::vector<float> frame(&x[channel][end - 64], x[channel].data() + end);
      EXPECT_TRUE(std::ranges::equal(bins, ComplexSpectrogram(frame, 64)[0])) << hop << " " << end;
    };
    InRandomBlocks(3000, 90, [&](size_t first, size_t count) {
      ASSERT_EQ(stream.ProcessInterleaved(std::span(both).subspan(2 * first, 2 * count), {}, check),
                QFT_OK);
    });
    EXPECT_EQ(frames, 3000 / hop * 2);
    std::vector<float> out(both.size());
    EXPECT_EQ(stream.ProcessInterleaved(both, out, kUnchanged), QFT_ERROR_WRONG_CALL);
  }
}

TEST(StftStream, RefusesWhatCannotReconstruct) {
  using testing::HasSubstr;
  using testing::ThrowsMessage;
  EXPECT_THAT([] { StftStream<float>(1, 256, {.hop = 256}); },
              ThrowsMessage<Error>(HasSubstr("zero at sample 0")));
  EXPECT_THAT([] { StftStream<float>(1, 256, {.hop = 300}); },
              ThrowsMessage<Error>(HasSubstr("gaps")));
  EXPECT_THAT([] { InverseStft<float>(256, {.hop = 256}); },
              ThrowsMessage<Error>(HasSubstr("shorter hop")));
  EXPECT_THROW(InverseStft<float>(256, {.detrend = QFT_DETREND_CONSTANT}), Error);
  EXPECT_THROW(StftStream<float>(0, 256), Error);
  EXPECT_THROW(StftStream<float>(1, 256, {}, {.split_complex = 1}), Error);
}

TYPED_TEST(Streams, TheOfflineInverseReturnsTheOriginal) {
  for (const auto& [length, n, hop] : {std::array<size_t, 3>{5119, 4096, 1024},
                                       {48, 16, 8},
                                       {1023, 256, 128},
                                       {1, 64, 16},
                                       {0, 64, 16},
                                       {3000, 75, 31}}) {
    for (const qft_scaling scaling : {QFT_SCALING_NONE, QFT_SCALING_DENSITY}) {
      const auto x = length == 48 ? std::vector<TypeParam>(48, 1) : Noise<TypeParam>(length, n);
      const SpectrumOptions options{
          .hop = hop, .fft_length = n == 75 ? 128U : 0U, .scaling = scaling};
      const auto y = Istft(Stft(x, n, options), length, n, options);
      EXPECT_LE(RelativeError(Widen(y), Widen(x)) / kRoundoff<TypeParam>, 2 * ErrorLimit(n))
          << length;
    }
  }
}

TEST(InverseStft, TakesInterleavedChannelsAndRefusesUncoveredEnds) {
  const auto x = Noise<float>(2000, 1);
  for (const qft_padding padding : {QFT_PAD_REFLECT, QFT_PAD_NONE}) {
    const SpectrumOptions options{.kind = QFT_SPECTRUM_COMPLEX, .padding = padding};
    const Spectrum<float> spectrum(64, options);
    const InverseStft<float> inverse(64, options, {.typical_count = 1});
    std::vector<std::complex<float>> frames(2 * spectrum.FrameCount(1000) * spectrum.Bins());
    Workspace workspace(std::max(spectrum.WorkspaceBytes(), inverse.WorkspaceBytes()));
    ASSERT_EQ(spectrum.Frames({x, 2, true}, frames, workspace), QFT_OK);
    std::vector<float> y(x.size(), 7);
    const bool covered = padding != QFT_PAD_NONE;
    EXPECT_EQ(
        inverse.Execute(frames, {.samples = y, .channels = 2, .interleaved = true}, workspace),
        covered ? QFT_OK : QFT_ERROR_NOT_INVERTIBLE);
    EXPECT_LE(RelativeError(Widen(y), covered ? Widen(x) : std::vector<Exact>(x.size(), 7)), 1e-6);
  }
}

// With no padding, a flat window covers exactly the samples of its whole frames.
TEST(InverseStft, RecoversEveryCoveredSampleOfAnyChannels) {
  const SpectrumOptions options{
      .hop = 12, .window = {QFT_WINDOW_BOXCAR}, .kind = QFT_SPECTRUM_COMPLEX};
  const Spectrum<float> spectrum(40, options);
  for (const qft_isa isa : AvailableIsas()) {
    const InverseStft<float> inverse(40, options, {.isa = isa});
    Workspace workspace(std::max(spectrum.WorkspaceBytes(), inverse.WorkspaceBytes()));
    for (const size_t channels : {1, 6, 19}) {
      for (const size_t length : {40, 41, 52, 64, 75, 76, 4840, 4841}) {
        const auto x = Noise<float>(channels * length, length);
        std::vector<std::complex<float>> frames(channels * spectrum.FrameCount(length) *
                                                spectrum.Bins());
        ASSERT_EQ(spectrum.Frames({x, channels, true}, frames, workspace), QFT_OK);
        std::vector<float> y(x.size());
        const bool covered = (length - 40) % 12 == 0;
        ASSERT_EQ(inverse.Execute(frames, {.samples = y, .channels = channels, .interleaved = true},
                                  workspace),
                  covered ? QFT_OK : QFT_ERROR_NOT_INVERTIBLE)
            << length;
        if (!covered) continue;
        EXPECT_LE(RelativeError(Widen(y), Widen(x)) / kRoundoff<float>, 2 * ErrorLimit(40))
            << length << " x " << channels;
      }
    }
  }
}

// Three transforms of up to twice the response, whose errors are partly alike, as in a round trip.
double ConvolutionLimit(size_t taps) { return 2 * ErrorLimit(std::bit_ceil(2 * taps)); }

// Some outputs of the direct convolution, `step` apart.
template <class T>
double ErrorAgainstDirect(std::span<const T> y, const std::vector<T>& x, std::span<const T> h,
                          size_t delay, size_t step) {
  std::vector<Exact> actual;
  std::vector<Exact> expected;
  for (size_t i = 0; i < y.size(); i += step) {
    Precise sum{};
    for (size_t j = i >= delay + x.size() ? i + 1 - delay - x.size() : 0;
         j < h.size() && j + delay <= i; ++j)
      sum = sum + Precise(h[j]) * Precise(x[i - delay - j]);
    actual.push_back(y[i]);
    expected.push_back(static_cast<Exact>(sum));
  }
  return RelativeError(actual, expected) / kRoundoff<T>;
}

TYPED_TEST(Streams, TheConvolverAgreesWithDirectConvolution) {
  using T = TypeParam;
  for (const size_t taps : {1, 63, 65, 1500, kSlowBuild ? 5000 : 70001}) {
    const size_t length = 2 * taps + 700;
    const Rows<T> x = NoiseRows<T>(QFT_R2C, length, 3);
    const auto h = Noise<T>(3 * taps, taps);
    for (const qft_isa isa : AvailableIsas()) {
      for (const size_t max_latency : {0, 31, 32, 300}) {
        const size_t responses = max_latency % 2 == 0 ? 3 : 1;
        Convolver<T> convolver(3, std::span(h).last(responses * taps),
                               {.response_count = responses, .max_latency = max_latency},
                               {.isa = isa});
        EXPECT_LE(convolver.Latency(), max_latency);
        Rows<T> y = x;
        InRandomBlocks(length, 200, [&](size_t first, size_t count) {
          ASSERT_EQ(convolver.Process(Pointers(y, first), Pointers(y, first), count), QFT_OK);
        });
        EXPECT_LE(ErrorAgainstDirect<T>(y[2], x[2], std::span(h).last(taps), convolver.Latency(),
                                        length / 60 + 1),
                  ConvolutionLimit(taps))
            << taps << ", " << max_latency;
        convolver.Reset();
        std::vector<T> interleaved = Interleaved(x);
        ASSERT_EQ(convolver.ProcessInterleaved(interleaved, interleaved), QFT_OK);
        EXPECT_TRUE(interleaved == Interleaved(y)) << taps << ", " << max_latency;
      }
    }
  }
}

TYPED_TEST(Streams, OneCallConvolution) {
  using T = TypeParam;
  for (const auto& [a_length, b_length] : {std::pair<size_t, size_t>{1, 1},
                                           {5, 70},
                                           {16, 16},
                                           {100, 100},
                                           {2049, 65},
                                           {3000, 777},
                                           {4096, 4096},
                                           {kSlowBuild ? 100 : 90001, 300},
                                           {20000, kSlowBuild ? 10 : 40000}}) {
    const auto a = Noise<T>(a_length, 1);
    const auto b = Noise<T>(b_length, 2);
    for (const qft_isa isa : AvailableIsas()) {
      const auto y = Convolve(a, b, {.isa = isa});
      ASSERT_EQ(y.size(), a_length + b_length - 1);
      EXPECT_LE(ErrorAgainstDirect<T>(y, a, b, 0, y.size() / 200 + 1), ConvolutionLimit(y.size()))
          << a_length << ", " << qft_isa_name(isa);
    }
  }
  EXPECT_THROW(Convolve(std::vector<T>(3), {}), Error);
}

TEST(StreamThreads, ChangeNoBit) {
  std::atomic<size_t> tasks = 0;
  const auto response = Noise<float>(3000, 1);
  const auto run = [&](const Options& options) {
    auto audio = Noise<float>(size_t{32} * 5000, 2);
    EXPECT_EQ(Convolver<float>(32, response, {}, options).ProcessInterleaved(audio, audio), QFT_OK);
    EXPECT_EQ(StftStream<float>(32, 4096, {}, options).ProcessInterleaved(audio, audio, kUnchanged),
              QFT_OK);
    return audio;
  };
  const auto expected = run({});
  EXPECT_TRUE(run({.threads = 2}) == expected);
  EXPECT_TRUE(run({.threads = 3, .parallel_for = ThreadPerTask, .pool = &tasks}) == expected);
  EXPECT_GT(tasks, 3);
}

TEST(Convolver, FlushesADecayingTailOnRequest) {
  const std::vector<float> response(200, 1e-20F);
  for (const int flush : {0, 1}) {
    std::vector<float> audio(400, 1e-21F);
    ASSERT_EQ(Convolver<float>(1, response, {}, {.isa = kModalIsa, .flush_denormals = flush})
                  .ProcessInterleaved(audio, audio),
              QFT_OK);
    EXPECT_EQ(audio[10] == 0, flush == 1);
  }
}

TEST(Convolver, RefusesBadArguments) {
  std::vector<float> h(100);
  EXPECT_THROW(Convolver<float>(3, h, {.response_count = 2}), Error);
  EXPECT_THROW(Convolver<float>(1, h, {.size = 8}), Error);
  EXPECT_THROW(Convolve(h, h, {.isa = static_cast<qft_isa>(99)}), Error);
  EXPECT_THROW(Convolver<float>(1, {}), Error);
  EXPECT_THROW(Convolver<float>(1, std::vector<float>{1, NAN}), Error);
  Convolver<float> convolver(2, h);
  float* const missing[] = {h.data(), nullptr};
  float* const apart[] = {h.data(), h.data() + 50};
  float* const crossed[] = {h.data() + 50, h.data()};
  EXPECT_EQ(convolver.Process(missing, apart, 10), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(convolver.Process(apart, crossed, 10), QFT_ERROR_OVERLAP);
  float* const same[] = {h.data() + 80, h.data() + 80};
  EXPECT_EQ(convolver.Process(apart, same, 10), QFT_ERROR_OVERLAP);
  EXPECT_EQ(convolver.Process(apart, apart, SIZE_MAX), QFT_ERROR_OVERFLOW);
  EXPECT_EQ(convolver.ProcessInterleaved(std::span(h).first(3), std::span(h).first(3)),
            QFT_ERROR_BUFFER_SIZE);
}

}  // namespace

}  // namespace qft::test
