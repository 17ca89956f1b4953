// Frames in lanes. A lone frame never goes in a lane, so each test here sets a call of many frames
// beside calls of one, or beside the definition.

#include <gmock/gmock.h>

#include <algorithm>
#include <complex>
#include <numbers>
#include <numeric>

#include "features/cases.h"
#include "frames/draws.h"

namespace qft::test {

namespace {

template <class T>
class Lanes : public testing::Test {};
TYPED_TEST_SUITE(Lanes, Precisions);

// The vectors of a slow build's target are only emulated or instrumented, so it draws fewer cases.
constexpr size_t kDrawsOfEachLength = kSlowBuild ? 1 : 4;

template <class T, class AnySpectrum, class Sample>
std::vector<T> OneByOne(const AnySpectrum& spectrum, const std::vector<Sample>& x) {
  const size_t scalars = FrameScalars(spectrum);
  std::vector<T> out(spectrum.FrameCount(x.size()) * scalars);
  const qft_signal signal = Signal<Sample>{x}.ToC();
  Workspace workspace = spectrum.MakeWorkspace();
  for (size_t t = 0; t * scalars < out.size(); ++t) {
    EXPECT_EQ(qft_spectrum_frame_range(spectrum.Get(), &signal, t, 1, &out[t * scalars],
                                       workspace.data()),
              QFT_OK);
  }
  return out;
}

// Counts the means, as [channel][bin], that are not those of the powers, as [channel][frame][bin].
// A sum of positive terms is within as many roundoffs as a term has been through operations. That
// is up to 22 in the lanes, and in double one more for each frame.
template <class T>
size_t WrongMeans(const std::vector<T>& means, const std::vector<T>& powers, size_t bins) {
  const size_t count = powers.size() / means.size();
  const double roundoffs = sizeof(T) == sizeof(float) ? 22 : 22 + count;
  size_t wrong = 0;
  for (size_t i = 0; i < means.size(); ++i) {
    Exact sum = 0;
    for (size_t t = 0; t < count; ++t) sum += powers[(i / bins * count + t) * bins + i % bins];
    wrong += std::abs(means[i] - sum / count) <= roundoffs * kRoundoff<T> * sum / count ? 0 : 1;
  }
  return wrong;
}

TEST(Lane, TheUsualJobsSayThatTheyGoInLanes) {
  const bool has_avx2 = std::ranges::count(AvailableIsas(), QFT_ISA_AVX2) > 0;
  for (const qft_isa isa : AvailableIsas()) {
    if (isa == QFT_ISA_SCALAR) continue;
    const auto goes_in_lanes = testing::HasSubstr("for spectra and Welch's mean");
    // The folds of 128 and 500 are too narrow for AVX-512, and take AVX2's kernels.
    const bool has_narrow_folds = isa != QFT_ISA_AVX512 || has_avx2;
    for (const size_t n : {128, 400, 500, 512, 1024}) {
      if (!has_narrow_folds && (n == 128 || n == 500)) continue;
      EXPECT_THAT(Spectrum<float>(n, {}, {.isa = isa}).Describe(), goes_in_lanes);
    }
    const SpectrumOptions less_mean{.detrend = QFT_DETREND_CONSTANT};
    EXPECT_THAT(Spectrum<float>(256, less_mean, {.isa = isa}).Describe(), goes_in_lanes);
    EXPECT_THAT(IqSpectrum<float>(256, BinOrder::kFft, less_mean, {.isa = isa}).Describe(),
                goes_in_lanes);
    for (const char* preset : {"whisper", "kaldi-mfcc"}) {
      EXPECT_THAT(Features<float>(Preset(preset, 16000), {.isa = isa}).Describe(),
                  testing::HasSubstr("for features"));
    }
  }
}

TYPED_TEST(Lanes, GiveEachFrameTheBitsThatItHasAlone) {
  using T = TypeParam;
  Draws draws(1);
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t n : kFrameLengths) {
      for (size_t i = 0; i < kDrawsOfEachLength && (isa != QFT_ISA_SCALAR || n < 200); ++i) {
        const size_t frame_length = draws.FrameLength(n);
        const SpectrumOptions options = draws.Options(n, frame_length);
        const size_t frames = draws.Between(16, n < 600 && !kSlowBuild ? 300 : 40);
        const auto x = draws.Signal<T>(frame_length + frames * options.hop + draws.Between(0, 9));
        const Spectrum<T> spectrum(frame_length, options, {.isa = isa});
        EXPECT_TRUE(SameBits(RunFenced<T>(qft_spectrum_frames, spectrum, x, 1, false),
                             OneByOne<T>(spectrum, x)))
            << Name(frame_length, options, isa);
      }
    }
  }
}

// The samples of I and of Q are drawn apart, so that their means differ.
TYPED_TEST(Lanes, GiveEachIqFrameTheBitsThatItHasAloneAndAddThoseUp) {
  using T = TypeParam;
  Draws draws(8);
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t n : kFrameLengths) {
      if (isa == QFT_ISA_SCALAR || n > 2048 || (kSlowBuild && !draws.Chance(3))) continue;
      const size_t frame_length = draws.FrameLength(n);
      SpectrumOptions options = draws.Options(n, frame_length);
      const size_t length = frame_length + draws.Between(16, n < 600 ? 150 : 40) * options.hop;
      const auto x = AsComplex(draws.Signal<T>(length), Noise<T>(length, n));
      const auto order = draws.Chance(2) ? BinOrder::kFft : BinOrder::kCentred;
      const IqSpectrum<T> spectrum(frame_length, order, options, {.isa = isa});
      EXPECT_TRUE(SameBits(RunFenced<T>(qft_spectrum_frames, spectrum, x, 1, false),
                           OneByOne<T>(spectrum, x)))
          << Name(frame_length, options, isa);
      options.kind = QFT_SPECTRUM_POWER;
      const IqSpectrum<T> of_powers(frame_length, order, options, {.isa = isa});
      EXPECT_EQ(WrongMeans(RunFenced<T>(qft_spectrum_welch, of_powers, x, 1, false),
                           OneByOne<T>(of_powers, x), n),
                0)
          << Name(frame_length, options, isa);
    }
  }
}

// A magnitude is no further from its true value than its bin is.
TYPED_TEST(Lanes, IqMagnitudesAreTheDefinitionsInBothOrders) {
  using T = TypeParam;
  for (const size_t n : {105, 128, 250, 441, 512, 1024}) {
    const auto x = AsComplex(Noise<T>(n, 1), Noise<T>(n, 2));
    std::vector<Exact> expected;
    for (const ExactComplex bin : Dft({x.begin(), x.end()}, -1)) expected.push_back(std::abs(bin));
    for (const BinOrder order : {BinOrder::kFft, BinOrder::kCentred}) {
      if (order == BinOrder::kCentred)
        std::rotate(expected.begin(), expected.end() - n / 2, expected.end());
      for (const qft_isa isa : AvailableIsas()) {
        const IqSpectrum<T> spectrum(
            n, order, {.window = {QFT_WINDOW_BOXCAR}, .kind = QFT_SPECTRUM_MAGNITUDE},
            {.isa = isa});
        EXPECT_LE(RelativeError(Widen(OneByOne<T>(spectrum, x)), expected) / kRoundoff<T>,
                  ErrorLimit(QFT_C2C_FORWARD, n))
            << n << ", " << qft_isa_name(isa);
      }
    }
  }
}

// The limit is that of docs/transforms.md.
TYPED_TEST(Lanes, TheirFoldKeepsTheErrorLimitAtEveryLength) {
  using T = TypeParam;
  for (const size_t n : kFrameLengths) {
    if (kSlowBuild && n > 512) continue;
    const auto x = Noise<T>(4 * n, n);
    std::vector<Exact> expected;
    for (size_t first = 0; first < x.size(); first += n) {
      const std::vector<Exact> frame(x.begin() + first, x.begin() + first + n);
      for (const Exact value : ExpectedOutput(QFT_R2C, n, frame)) expected.push_back(value);
    }
    for (const qft_isa isa : AvailableIsas()) {
      const Spectrum<T> spectrum(
          n, {.hop = n, .window = {QFT_WINDOW_BOXCAR}, .kind = QFT_SPECTRUM_COMPLEX}, {.isa = isa});
      EXPECT_LE(RelativeError(Widen(OneByOne<T>(spectrum, x)), expected) / kRoundoff<T>,
                ErrorLimit(QFT_R2C, n))
          << n << ", " << qft_isa_name(isa);
    }
  }
}

TYPED_TEST(Lanes, TakeRowsAtAnyDistance) {
  using T = TypeParam;
  constexpr size_t kRows = 70;
  const auto x = Noise<T>(kRows * 500, 2);
  for (const qft_isa isa : AvailableIsas()) {
    for (const ptrdiff_t distance : {-450, -3, 1, 100, 399, 400, 450}) {
      // Only the C interface takes a negative distance.
      const SpectrumOptions framing{.hop = 100};
      const Options options{.isa = isa, .input = {1, distance}, .output = {1, 210}};
      const auto spectrum = detail::Make<detail::Handle<qft_spectrum, qft_spectrum_destroy>>(
          qft_spectrum_create, detail::kPrecision<T>, size_t{400}, &framing, &options);
      const T* const first = distance < 0 ? &x[x.size() - 400] : x.data();
      std::vector<T> together(kRows * 210);
      std::vector<T> alone(together.size());
      Workspace workspace(qft_spectrum_workspace_bytes(spectrum.get()));
      ASSERT_EQ(qft_spectrum_rows(spectrum.get(), first, together.data(), kRows, workspace.data()),
                QFT_OK);
      for (size_t i = 0; i < kRows; ++i) {
        ASSERT_EQ(qft_spectrum_rows(spectrum.get(), first + static_cast<ptrdiff_t>(i) * distance,
                                    &alone[i * 210], 1, workspace.data()),
                  QFT_OK);
      }
      EXPECT_TRUE(SameBits(together, alone)) << distance << ", " << qft_isa_name(isa);
    }
  }
}

// The zeros that pad a frame lie where the next frame's samples will.
TYPED_TEST(Lanes, ASampleThatIsNotFiniteSpoilsOnlyItsOwnFrames) {
  using T = TypeParam;
  constexpr size_t kBad = 9000;
  for (const qft_isa isa : AvailableIsas()) {
    for (const qft_detrend detrend : {QFT_DETREND_NONE, QFT_DETREND_CONSTANT, QFT_DETREND_LINEAR}) {
      for (const T bad : {T{NAN}, T{INFINITY}}) {
        auto x = Noise<T>(20000, 3);
        x[kBad] = bad;
        const Spectrum<T> spectrum(300, {.hop = 70, .fft_length = 512, .detrend = detrend},
                                   {.isa = isa});
        const auto powers = RunFenced<T>(qft_spectrum_frames, spectrum, x, 1, false);
        size_t wrong = 0;
        for (size_t i = 0; i < powers.size(); ++i) {
          const size_t start = i / spectrum.Bins() * 70;
          const bool holds_it = start <= kBad && kBad < start + 300;
          wrong += std::isfinite(powers[i]) == holds_it ? 1 : 0;
        }
        EXPECT_EQ(wrong, 0) << detrend << ", " << bad << ", " << qft_isa_name(isa);
      }
    }
  }
}

TYPED_TEST(Lanes, WelchsMeanIsThatOfTheFramesInEitherLayout) {
  using T = TypeParam;
  Draws draws(4);
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t n : kFrameLengths) {
      if (n > 200 && (isa == QFT_ISA_SCALAR || (kSlowBuild && !draws.Chance(4)))) continue;
      const size_t frame_length = draws.FrameLength(n);
      SpectrumOptions options = draws.Options(n, frame_length);
      options.kind = QFT_SPECTRUM_POWER;
      const size_t channels = draws.Chance(8) ? draws.Between(4, 19) : draws.Between(1, 3);
      const size_t frames = draws.Between(1, n * channels < 1000 && !kSlowBuild ? 600 : 70);
      const auto x = draws.Signal<T>(channels * (frame_length + frames * options.hop));
      const Spectrum<T> spectrum(frame_length, options, {.isa = isa});
      const auto powers = RunFenced<T>(qft_spectrum_frames, spectrum, x, channels, false);
      const auto means = RunFenced<T>(qft_spectrum_welch, spectrum, x, channels, false);
      EXPECT_EQ(WrongMeans(means, powers, spectrum.Bins()), 0) << Name(frame_length, options, isa);
      const auto interleaved = Transposed(x, x.size() / channels);
      EXPECT_TRUE(
          SameBits(means, RunFenced<T>(qft_spectrum_welch, spectrum, interleaved, channels, true)))
          << Name(frame_length, options, isa);
    }
  }
}

TYPED_TEST(Lanes, CrossSpectraAreTheMeansOfTheFramesProducts) {
  using T = TypeParam;
  using Complex = std::complex<T>;
  Draws draws(5);
  const ChannelPair pairs[] = {{0, 1}, {2, 0}, {1, 1}};
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t n : {64, 105, 256, 400, 1024}) {
      SpectrumOptions options = draws.Options(n, n);
      options.kind = QFT_SPECTRUM_COMPLEX;
      const auto x = Noise<T>(3 * (n + draws.Between(40, 200) * options.hop), n);
      const Spectrum<T> spectrum(n, options, {.isa = isa});
      const auto parts = RunFenced<T>(qft_spectrum_frames, spectrum, x, 3, true);
      const size_t bins = spectrum.Bins();
      const size_t count = spectrum.FrameCount(x.size() / 3);
      std::vector<Complex> cross(3 * bins);
      std::vector<T> coherence(cross.size());
      const Fenced<std::byte> workspace(spectrum.CrossWorkspaceBytes(3, 3), Fence::kAfter,
                                        std::byte{0xFF});
      ASSERT_EQ(spectrum.Cross({x, 3, true}, pairs, {.cross = cross, .coherence = coherence},
                               workspace.Values()),
                QFT_OK);
      const auto bin = [&](size_t channel, size_t t, size_t k) {
        const T* const value = &parts[2 * ((channel * count + t) * bins + k)];
        return ExactComplex(value[0], value[1]);
      };
      size_t wrong = 0;
      for (size_t i = 0; i < cross.size(); ++i) {
        ExactComplex sum = 0;
        Exact sizes = 0;
        for (size_t t = 0; t < count; ++t) {
          const auto product =
              std::conj(bin(pairs[i / bins].x, t, i % bins)) * bin(pairs[i / bins].y, t, i % bins);
          sum += product;
          sizes += std::abs(product.real()) + std::abs(product.imag());
        }
        const auto total = ExactComplex(cross[i]) * static_cast<Exact>(count);
        wrong += std::abs(total - sum) <= 25 * kRoundoff<T> * sizes ? 0 : 1;
      }
      EXPECT_EQ(wrong, 0) << Name(n, options, isa);
      EXPECT_THAT(std::vector(coherence.end() - bins, coherence.end()), testing::Each(1));
    }
  }
}

template <class T, class Sample>
void ExpectIntegersAsFloats(size_t channels, const SpectrumOptions& options, qft_isa isa) {
  auto integers = Noise<Sample>(channels * 6001, channels);
  integers[0] = std::numeric_limits<Sample>::min();
  integers[1] = std::numeric_limits<Sample>::max();
  std::vector<T> floats(integers.size());
  for (size_t i = 0; i < floats.size(); ++i)
    floats[i] = static_cast<T>(integers[i]) / -static_cast<T>(std::numeric_limits<Sample>::min());
  const IntegerSpectrum<T, Sample> of_integers(128, options, {.isa = isa});
  const Spectrum<T> of_floats(128, options, {.isa = isa});
  for (const auto call : {qft_spectrum_frames, qft_spectrum_welch}) {
    for (const bool interleaved : {false, true}) {
      EXPECT_TRUE(SameBits(RunFenced<T>(call, of_integers, integers, channels, interleaved),
                           RunFenced<T>(call, of_floats, floats, channels, interleaved)))
          << channels << " channels, " << Name(128, options, isa);
    }
  }
}

// Each frame's power fits a float, and so does their mean, but the sum of a few does not.
TEST(Lane, AveragesHoldAtTheTopOfTheRangeOfMagnitudes) {
  constexpr double kMagnitude = 1e19;
  std::vector<float> x(20000);
  for (size_t i = 0; i < x.size(); ++i)
    x[i] = static_cast<float>(kMagnitude * std::sin(std::numbers::pi / 4 * static_cast<double>(i)));
  const SpectrumOptions options{.hop = 128, .scaling = QFT_SCALING_AMPLITUDE};
  EXPECT_NEAR(Welch(x, 256, options)[32] / (kMagnitude * kMagnitude), 1, 1e-5);
  // A delay of one sample turns the tone by an eighth.
  const std::vector<float> delayed(x.begin() + 7, x.end());
  x.resize(delayed.size());
  const auto [cross, coherence, transfer] = CrossSpectra(x, delayed, 256, options);
  const std::complex<double> turn = std::polar(1.0, -std::numbers::pi / 4);
  EXPECT_LE(std::abs(std::complex<double>(cross[32]) / (kMagnitude * kMagnitude) - turn), 1e-5);
  EXPECT_NEAR(coherence[32], 1, 1e-5);
}

TYPED_TEST(Lanes, IntegersGiveTheBitsOfFloats) {
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t channels : {1, 2, 3, 6, 19, 33}) {
      if (kSlowBuild && channels > 6 && isa == QFT_ISA_SCALAR) continue;
      ExpectIntegersAsFloats<TypeParam, int16_t>(channels, {.hop = 50, .padding = QFT_PAD_REFLECT},
                                                 isa);
      ExpectIntegersAsFloats<TypeParam, int32_t>(
          channels, {.hop = 200, .detrend = QFT_DETREND_CONSTANT}, isa);
    }
  }
}

TEST(Lane, RealSamplesHaveThreeFormats) {
  qft_spectrum* spectrum = nullptr;
  EXPECT_EQ(qft_spectrum_create_real(&spectrum, QFT_F32, 64, QFT_SAMPLE_UINT8, nullptr, nullptr),
            QFT_ERROR_UNKNOWN_ENUM);
  EXPECT_THAT(qft_last_error(), testing::HasSubstr("_INT16 or _INT32"));
}

TYPED_TEST(Lanes, TheStreamingStftGivesTheBitsOfTheSpectrum) {
  using T = TypeParam;
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t n : {64, 128, 256, 400, 500}) {
      // The stream's first frame ends after one hop.
      auto x = Noise<T>(n + 40 * (n / 4), n);
      std::fill_n(x.begin(), n - n / 4, T{0});
      std::vector<T> streamed;
      auto stream = StftStream<T>::Analysis(1, n, {}, {.isa = isa});
      const auto keep = [&](size_t /*channel*/, std::span<std::complex<T>> bins) {
        for (const std::complex<T> bin : bins)
          streamed.insert(streamed.end(), {bin.real(), bin.imag()});
      };
      ASSERT_EQ(stream.ProcessInterleaved(std::span(x).subspan(n - n / 4), {}, keep), QFT_OK);
      const Spectrum<T> spectrum(n, {.kind = QFT_SPECTRUM_COMPLEX}, {.isa = isa});
      EXPECT_TRUE(SameBits(streamed, RunFenced<T>(qft_spectrum_frames, spectrum, x, 1, false)))
          << n << ", " << qft_isa_name(isa);
    }
  }
}

FeatureOptions DrawFeatures(Draws& draws, size_t n) {
  const size_t frame_length = std::max<size_t>(draws.FrameLength(n), 2);
  const size_t bands = draws.Between(1, 90);
  return {.framing = draws.UpTo(QFT_FRAMING_WHOLE_FFT),
          .frame_length = frame_length,
          .hop = draws.Hop(frame_length),
          .drop_last_frame = draws.Chance(3) ? 1 : 0,
          .remove_mean = draws.Chance(2) ? 1 : 0,
          .preemphasis = draws.Chance(2) ? 0 : draws.Between(0, 200) / 100.0 - 1,
          .magnitudes = draws.Chance(3) ? 1 : 0,
          .fft_length = std::max(n, frame_length),
          .bands = bands,
          .allow_empty_bands = 1,
          .log = draws.UpTo(QFT_LOG_DB),
          .coefficients = draws.Chance(2) ? draws.Between(1, bands) : 0,
          .energy = draws.Chance(2) ? 1 : 0};
}

// A stream that is given one hop at a time has at most a few frames ready.
template <class T>
std::vector<T> HopByHop(const Features<T>& features, size_t hop, const std::vector<T>& x) {
  FeatureStream stream(features);
  std::vector<T> all;
  std::vector<T> room(stream.MostFrames(hop) * stream.Width());
  size_t frames = 0;
  const auto keep = [&](Status status) {
    EXPECT_EQ(status, QFT_OK);
    all.insert(all.end(), room.begin(), room.begin() + frames * stream.Width());
  };
  for (size_t first = 0; first < x.size(); first += hop)
    keep(stream.Push(std::span(x).subspan(first, std::min(hop, x.size() - first)), room, frames));
  keep(stream.Finish(room, frames));
  return all;
}

TYPED_TEST(Lanes, GiveFeaturesTheBitsThatTheyHaveAlone) {
  using T = TypeParam;
  Draws draws(6);
  for (const qft_isa isa : AvailableIsas()) {
    for (const size_t n : kFrameLengths) {
      if (n > 200 && (isa == QFT_ISA_SCALAR || (kSlowBuild && !draws.Chance(4)))) continue;
      FeatureOptions options = DrawFeatures(draws, n);
      const auto x = draws.Signal<T>(n + draws.Between(17, n < 600 ? 150 : 40) * options.hop);
      const Features<T> features(options, {.isa = isa});
      const std::vector<T> expected = HopByHop(features, options.hop, x);
      EXPECT_TRUE(SameBits(FencedFeatures(features, x), expected))
          << n << ", " << qft_isa_name(isa);
      options.layout = QFT_BANDS_FIRST;
      EXPECT_TRUE(SameBits(FencedFeatures(Features<T>(options, {.isa = isa}), x),
                           Transposed(expected, features.Width())))
          << n << ", " << qft_isa_name(isa);
    }
  }
}

// The squares of these samples are beyond float's range, and the gain brings them back.
TEST(Lane, TheEnergyHoldsAtTheEndsOfTheGainsRange) {
  for (const qft_isa isa : AvailableIsas()) {
    for (const double gain : {1e-12, 1e12}) {
      auto x = Noise<float>(4000, 7);
      for (float& sample : x) sample *= gain < 1 ? 1e22F : 1e-24F;
      const Features<float> features(
          {.gain = gain, .remove_mean = 1, .bands = 4, .floor = 1e-37, .energy = 1}, {.isa = isa});
      const std::vector<float> values = FencedFeatures(features, x);
      for (size_t t = 0; t < values.size() / 5; ++t) {
        const auto frame = std::span(x).subspan(160 * t, 400);
        const double mean = std::accumulate(frame.begin(), frame.end(), 0.0) / 400;
        double squares = 0;
        for (const double sample : frame) squares += (sample - mean) * (sample - mean);
        EXPECT_NEAR(values[5 * t], std::log(gain * gain * squares), 1e-5) << gain;
      }
    }
  }
}

}  // namespace

}  // namespace qft::test
