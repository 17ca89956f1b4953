// Two-sided spectra of complex samples. tests/cli compares their values with scipy's.

#include <cmath>
#include <numbers>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class IqSpectra : public testing::Test {};
TYPED_TEST_SUITE(IqSpectra, Precisions);

template <class T>
std::span<const std::complex<T>> AsPairs(const std::vector<T>& parts) {
  return {reinterpret_cast<const std::complex<T>*>(parts.data()), parts.size() / 2};
}

// The spectrogram, computed in fenced memory. `parts` is 2 for the complex kind, and otherwise 1.
template <class T, class Sample>
std::vector<T> IqFrames(const IqSpectrum<T, Sample>& spectrum, std::span<const Sample> samples,
                        size_t parts, size_t channels = 1) {
  const Fenced<Sample> in(samples.size(), Fence::kAfter, {});
  std::ranges::copy(samples, in.Values().begin());
  in.MakeReadOnly();
  const qft_signal signal =
      typename IqSpectrum<T, Sample>::Input{in.Values(), channels, true}.ToC();
  const Fenced<T> out(channels * spectrum.FrameCount(signal.length) * spectrum.Bins() * parts,
                      Fence::kAfter, NAN);
  const Fenced<std::byte> workspace(spectrum.WorkspaceBytes(), Fence::kAfter, std::byte{0xFF});
  EXPECT_EQ(
      qft_spectrum_frames(spectrum.Get(), &signal, out.Values().data(), workspace.Values().data()),
      QFT_OK);
  return {out.Values().begin(), out.Values().end()};
}

template <class T>
std::vector<Exact> ExpectedIqFrames(std::span<const std::complex<T>> x, size_t n,
                                    const SpectrumOptions& options, BinOrder order) {
  const auto window = WindowValues(options.window, n);
  std::vector<Exact> expected;
  for (size_t start = 0; start + n <= x.size(); start += options.hop) {
    ExactComplex mean = 0;
    if (options.detrend != QFT_DETREND_NONE) {
      for (size_t j = 0; j < n; ++j) mean += ExactComplex(x[start + j]) / static_cast<Exact>(n);
    }
    std::vector<ExactComplex> frame(options.fft_length);
    for (size_t j = 0; j < n; ++j)
      frame[j] = (ExactComplex(x[start + j]) - mean) * Exact{window[j]};
    const auto bins = Dft(frame, -1);
    const size_t first = order == BinOrder::kCentred ? bins.size() - bins.size() / 2 : 0;
    for (size_t k = 0; k < bins.size(); ++k) {
      const ExactComplex bin = bins[(first + k) % bins.size()];
      expected.push_back(options.kind == QFT_SPECTRUM_POWER ? std::norm(bin) : bin.real());
      if (options.kind == QFT_SPECTRUM_COMPLEX) expected.push_back(bin.imag());
    }
  }
  return expected;
}

TYPED_TEST(IqSpectra, FramesAreTheDefinitionsInBothOrders) {
  using T = TypeParam;
  const std::pair<size_t, size_t> lengths[] = {{3, 3},     {16, 16},   {64, 64},   {45, 45},
                                               {101, 256}, {250, 250}, {127, 127}, {1024, 1024}};
  for (const auto& [n, fft_length] : lengths) {
    const auto x = Noise<T>(2 * (6 * n + 5), n);
    for (const bool varied : {false, true}) {
      for (const qft_spectrum_kind kind : {QFT_SPECTRUM_COMPLEX, QFT_SPECTRUM_POWER}) {
        const BinOrder order = varied ? BinOrder::kCentred : BinOrder::kFft;
        const SpectrumOptions options{.hop = n / 2,
                                      .fft_length = fft_length,
                                      .kind = kind,
                                      .detrend = varied ? QFT_DETREND_CONSTANT : QFT_DETREND_NONE};
        const auto expected = ExpectedIqFrames(AsPairs(x), n, options, order);
        for (const qft_isa isa : AvailableIsas()) {
          const auto actual = IqFrames(IqSpectrum<T>(n, order, options, {.isa = isa}), AsPairs(x),
                                       kind == QFT_SPECTRUM_COMPLEX ? 2 : 1);
          EXPECT_LE(RelativeError(Widen(actual), expected) / kRoundoff<T>, 2 * ErrorLimit(2 * n))
              << "n " << n << ", kind " << kind << ", " << qft_isa_name(isa);
        }
      }
    }
  }
}

template <class T, class Part>
void ExpectTheBitsOfFloats(double zero, double full_scale) {
  for (const size_t channels : {1, 3}) {
    const auto numbers = Noise<std::make_signed_t<Part>>(channels * 2 * 9001, 1);
    const std::vector<Part> parts(numbers.begin(), numbers.end());
    std::vector<T> floats;
    floats.reserve(parts.size());
    for (const Part part : parts) floats.push_back(static_cast<T>((part - zero) / full_scale));
    const SpectrumOptions options{.hop = 50, .padding = QFT_PAD_REFLECT};
    for (const qft_isa isa : AvailableIsas()) {
      const IqSpectrum<T, Part> of_integers(64, BinOrder::kFft, options, {.isa = isa});
      const IqSpectrum<T> of_floats(64, BinOrder::kFft, options, {.isa = isa});
      EXPECT_TRUE(SameBits(IqFrames<T, Part>(of_integers, parts, 1, channels),
                           IqFrames(of_floats, AsPairs(floats), 1, channels)))
          << sizeof(Part) << " bytes, " << qft_isa_name(isa);
    }
  }
}

TYPED_TEST(IqSpectra, IntegerPairsGiveTheBitsOfFloats) {
  ExpectTheBitsOfFloats<TypeParam, uint8_t>(127.5, 128);
  ExpectTheBitsOfFloats<TypeParam, int8_t>(0, 128);
  ExpectTheBitsOfFloats<TypeParam, int16_t>(0, 32768);
  ExpectTheBitsOfFloats<TypeParam, int32_t>(0, 2147483648.0);
}

TEST(IqSpectrum, AToneBelowTheCarrierHasItsLevelAtItsFrequency) {
  for (const size_t n : {50, 75}) {
    std::vector<std::complex<double>> x;
    x.reserve(10 * n);
    for (size_t i = 0; i < 10 * n; ++i)
      x.push_back(std::polar(0.5, -2 * std::numbers::pi * 0.2 * i));
    for (const BinOrder order : {BinOrder::kFft, BinOrder::kCentred}) {
      const IqSpectrum<double> spectrum(
          n, order,
          {.kind = QFT_SPECTRUM_MAGNITUDE, .scaling = QFT_SCALING_AMPLITUDE, .sample_rate = 1000});
      std::vector<double> mean(n);
      std::vector<double> row(n);
      Workspace workspace = spectrum.MakeWorkspace();
      ASSERT_EQ(spectrum.Welch({x}, mean, workspace), QFT_OK);
      ASSERT_EQ(spectrum.Rows(x, row, 1, workspace), QFT_OK);
      const size_t peak = std::ranges::max_element(mean) - mean.begin();
      EXPECT_DOUBLE_EQ(spectrum.Frequency(peak), -200);
      EXPECT_NEAR(mean[peak], 0.5, 1e-12);
      EXPECT_NEAR(row[peak], 0.5, 1e-12);
      EXPECT_EQ(std::ranges::is_sorted(spectrum.Frequencies()), order == BinOrder::kCentred);
    }
  }
}

TEST(IqSpectrum, BadArguments) {
  qft_spectrum* created = nullptr;
  EXPECT_EQ(qft_spectrum_create_iq(&created, QFT_F32, 8, qft_sample_format{5}, 0, nullptr, nullptr),
            QFT_ERROR_UNKNOWN_ENUM);
  const IqSpectrum<float, int16_t> spectrum(8);
  const std::vector<int16_t> parts(17);
  std::vector<float> out(8, 7);
  Workspace workspace = spectrum.MakeWorkspace();
  EXPECT_EQ(spectrum.Frames({parts}, out, workspace), QFT_ERROR_BUFFER_SIZE);  // an I with no Q
  EXPECT_EQ(spectrum.Rows(parts, out, 1, workspace), QFT_ERROR_WRONG_CALL);
  const qft_signal odd{reinterpret_cast<const char*>(parts.data()) + 1, 8, 1, {}};
  EXPECT_EQ(qft_spectrum_frames(spectrum.Get(), &odd, out.data(), workspace.data()),
            QFT_ERROR_MISALIGNED);
  EXPECT_EQ(out, std::vector<float>(8, 7));
  EXPECT_EQ(spectrum.Frames({std::span(parts).subspan(1)}, out, workspace), QFT_OK);
}

}  // namespace

}  // namespace qft::test
