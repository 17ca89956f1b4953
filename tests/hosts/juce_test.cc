// The JUCE adapter beside JUCE itself, and the migration table's other claims.

#include "qft/juce.hpp"

#include <juce_dsp/juce_dsp.h>
#include <kissfft/kiss_fftr.h>

#include <thread>

#include "support/harness.h"

namespace qft::test {

namespace {

// What `use` leaves in the first `kept` of 2 n floats, which start as noise.
template <class Fft, class Use>
std::vector<Exact> After(int order, size_t kept, const Use& use) {
  const Fft fft(order);
  const Fenced<float> data(size_t{2} << order, Fence::kAfter, 0);
  std::ranges::copy(Noise<float>(data.Values().size(), 1), data.Values().begin());
  EXPECT_EQ(fft.getSize(), 1 << order);
  use(fft, data.Values().data());
  return Widen(data.Values().first(kept));
}

template <class Use>
void ExpectAlike(int order, size_t kept, const Use& use) {
  EXPECT_LE(
      RelativeError(After<JuceFft>(order, kept, use), After<juce::dsp::FFT>(order, kept, use)),
      1e-6)
      << "order " << order;
}

TEST(Juce, AChangeOfTypeChangesNoResult) {
  for (int order = 0; order <= 15; ++order) {
    const size_t n = size_t{1} << order;
    for (const bool flag : {false, true}) {
      ExpectAlike(order, 2 * n, [&](const auto& fft, float* data) {
        auto* const values = reinterpret_cast<juce::dsp::Complex<float>*>(data);
        fft.perform(std::vector(values, values + n).data(), values, flag);
      });
      ExpectAlike(order, flag ? n / 2 * 2 + 2 : 2 * n, [&](const auto& fft, float* data) {
        fft.performRealOnlyForwardTransform(data, flag);
      });
      ExpectAlike(order, 2 * n, [&](const auto& fft, float* data) {
        fft.performFrequencyOnlyForwardTransform(data, flag);
      });
    }
    ExpectAlike(order, n,
                [](const auto& fft, float* data) { fft.performRealOnlyInverseTransform(data); });
  }
}

TEST(Juce, MagnitudesKeepFloatsWholeRange) {
  for (const float level : {1e-25F, 1e25F}) {
    ExpectAlike(6, 128, [&](const auto& fft, float* data) {
      for (size_t i = 0; i < 64; ++i) data[i] *= level;
      fft.performFrequencyOnlyForwardTransform(data);
    });
  }
}

TEST(Juce, ThreadsMayShareAnObjectAndMoveIt) {
  JuceFft moved(3);
  moved = JuceFft(12);
  const JuceFft fft = std::move(moved);
  const auto transform = [&](uint64_t seed) {
    std::vector<float> data = Noise<float>(8192, seed);
    fft.performRealOnlyForwardTransform(data.data());
    return data;
  };
  const auto repeat = [&](uint64_t seed, const std::vector<float>& expected) {
    for (int i = 0; i < 2000; ++i) ASSERT_TRUE(transform(seed) == expected);
  };
  const Rows<float> expected = {transform(0), transform(1)};
  std::thread other(repeat, 0, expected[0]);
  repeat(1, expected[1]);
  other.join();
  EXPECT_THROW(JuceFft(-1), Error);
  EXPECT_THROW(JuceFft(27), Error);
}

TEST(KissFft, ItsRealTransformsAreOurDefaults) {
  for (const int n : {30, 480, 1024}) {
    const auto plan = [n](int inverse) {
      return std::unique_ptr<kiss_fftr_state, void (*)(void*)>(
          kiss_fftr_alloc(n, inverse, nullptr, nullptr), std::free);
    };
    const auto length = static_cast<size_t>(n);
    const std::vector<float> x = Noise<float>(length, 1);
    std::vector<float> bins(length + 2);
    std::vector<float> back(length);
    kiss_fftr(plan(0).get(), x.data(), reinterpret_cast<kiss_fft_cpx*>(bins.data()));
    kiss_fftri(plan(1).get(), reinterpret_cast<kiss_fft_cpx*>(bins.data()), back.data());
    EXPECT_LE(RelativeError(Widen(Execute<float>({QFT_R2C, length}, {x})[0]), Widen(bins)), 1e-6);
    EXPECT_LE(RelativeError(Widen(Execute<float>({QFT_C2R, length}, {bins})[0]), Widen(back)),
              1e-6);
  }
}

}  // namespace

}  // namespace qft::test
