// The JUCE adapter beside JUCE itself, and the migration table's other claims.

#include "qft/juce.hpp"

#include <juce_dsp/juce_dsp.h>
#include <kissfft/kiss_fftr.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "support/harness.h"

namespace {

std::atomic<int> yields = 0;

}  // namespace

// Takes the place of the C library's function in this program, to count the calls.
extern "C" int sched_yield() noexcept {  // NOLINT(readability-identifier-naming)
  ++yields;
  return static_cast<int>(syscall(SYS_sched_yield));
}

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

TEST(Juce, TheNonNegativeBinsNeedOnlyTheirOwnRoom) {
  for (int order = 1; order <= 12; ++order) {
    const size_t n = size_t{1} << order;
    const JuceFft fft(order);
    const Fenced<float> data(n + 2, Fence::kAfter, 0);
    const std::vector<float> samples = Noise<float>(n, 1);
    std::ranges::copy(samples, data.Values().begin());
    fft.performRealOnlyForwardTransform(data.Values().data(), true);
    fft.performRealOnlyInverseTransform(data.Values().data());
    EXPECT_LE(RelativeError(Widen(data.Values().first(n)), Widen(samples)), 1e-6);
  }
}

TEST(Juce, AnOrderConvertsToAnObject) {
  const JuceFft fft = 10;
  const JuceFft pair[] = {{3}, {4}};
  EXPECT_EQ(fft.getSize(), 1024);
  EXPECT_EQ(pair[1].getSize(), 16);
}

// NOLINTBEGIN(bugprone-use-after-move): that is what is tested
template <class Fft>
void ExpectMovedFromObjectsIdle() {
  Fft first(4);
  Fft second(std::move(first));
  Fft third(2);
  third = std::move(second);
  EXPECT_EQ(third.getSize(), 16);
  for (const Fft* fft : {&first, &second}) {
    EXPECT_EQ(fft->getSize(), 16);
    std::vector<float> data = Noise<float>(32, 1);
    const std::vector<std::complex<float>> ones(16, 1);
    fft->perform(ones.data(), reinterpret_cast<std::complex<float>*>(data.data()), false);
    fft->performRealOnlyForwardTransform(data.data());
    fft->performRealOnlyInverseTransform(data.data());
    EXPECT_EQ(data, Noise<float>(32, 1));
    fft->performFrequencyOnlyForwardTransform(data.data());  // it only has to return
  }
}
// NOLINTEND(bugprone-use-after-move)

TEST(Juce, AnObjectThatWasMovedFromKeepsItsSizeAndDoesNothing) {
  ExpectMovedFromObjectsIdle<juce::dsp::FFT>();
  ExpectMovedFromObjectsIdle<JuceFft>();
}

// The two threads nearly always hold the object, so they meet long before the count runs out.
TEST(Juce, AThreadYieldsOnlyWhileItWaits) {
  const JuceFft fft(16);
  const auto transform_until_a_yield = [&](int most_calls) {
    std::vector<float> data(size_t{2} << 16);
    for (int i = 0; i < most_calls && yields == 0; ++i)
      fft.performRealOnlyInverseTransform(data.data());
  };
  yields = 0;
  transform_until_a_yield(10);
  EXPECT_EQ(yields, 0);
  std::thread other(transform_until_a_yield, 50000);
  transform_until_a_yield(50000);
  other.join();
  EXPECT_GT(yields, 0);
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
