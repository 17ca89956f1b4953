// The convolver on complex samples. Each seeded case draws the routing, the latency, the layout and
// the sizes of the calls, and replaces the responses once.

#include <atomic>

#include "filtering/arrays.h"
#include "support/streams.h"

namespace qft::test {

namespace {

template <class T>
class ComplexConvolvers : public testing::Test {};
TYPED_TEST_SUITE(ComplexConvolvers, Precisions);

template <class T>
std::vector<std::complex<T>> ComplexNoise(size_t count, uint64_t seed, bool is_real = false) {
  const std::vector<T> parts = Noise<T>(2 * count, seed);
  std::vector<std::complex<T>> values(count);
  for (size_t i = 0; i < count; ++i) values[i] = {parts[2 * i], is_real ? 0 : parts[2 * i + 1]};
  return values;
}

struct ComplexStage {
  bool is_matrix;
  size_t inputs, outputs, responses, taps;

  size_t ResponseOf(size_t input, size_t output) const {
    return is_matrix ? input * outputs + output : output % responses;
  }
};

// Of some samples from `first` on, in units of roundoff, and relative to the level of the output.
template <class T>
double ComplexError(const ComplexStage& stage, const Rows<std::complex<T>>& x,
                    const std::vector<std::complex<T>>& h, const Rows<std::complex<T>>& y,
                    size_t latency, size_t first, size_t end) {
  double errors = 0;
  double powers = 0;
  for (size_t time = first; time < end; time += (end - first) / 64 + 1) {
    const size_t output = time % stage.outputs;
    Precise re = 0;
    Precise im = 0;
    for (size_t input = 0; input < stage.inputs; ++input) {
      if (!stage.is_matrix && input != output) continue;
      for (size_t tap = 0; tap < stage.taps; ++tap) {
        const std::complex<T> weight = h[stage.ResponseOf(input, output) * stage.taps + tap];
        powers += std::norm(weight) * 2 / 3;
        if (time < latency + tap) continue;
        const std::complex<T> sample = x[input][time - latency - tap];
        re = re + Precise(weight.real()) * sample.real() - Precise(weight.imag()) * sample.imag();
        im = im + Precise(weight.real()) * sample.imag() + Precise(weight.imag()) * sample.real();
      }
    }
    errors += std::pow(static_cast<double>(re - y[output][time].real()), 2) +
              std::pow(static_cast<double>(im - y[output][time].imag()), 2);
  }
  return std::sqrt(errors / powers) / kRoundoff<T>;
}

TYPED_TEST(ComplexConvolvers, AgreeWithAPlainConvolution) {
  using T = TypeParam;
  using Value = std::complex<T>;
  std::atomic<size_t> tasks = 0;
  for (uint64_t seed = 0; seed < (kSlowBuild ? 20 : 120); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    ComplexStage stage{.is_matrix = dice.Below(3) == 0};
    stage.outputs = dice.AnyScale(stage.is_matrix ? 4 : 40);
    stage.inputs = stage.is_matrix ? dice.AnyScale(4) : stage.outputs;
    stage.responses = stage.is_matrix ? stage.inputs * stage.outputs : stage.outputs;
    if (!stage.is_matrix && dice.Below(2) == 0) stage.responses = 1;
    stage.taps = dice.AnyScale((kSlowBuild ? 3000 : 40000) / (stage.inputs + stage.outputs));
    const auto first_taps = ComplexNoise<T>(stage.responses * stage.taps, seed, dice.Below(3) == 0);
    const auto later_taps = ComplexNoise<T>(stage.responses * stage.taps, seed + 1000);
    const ConvolverOptions own{.response_count = stage.responses,
                               .max_latency = dice.Below(2) * dice.AnyScale(2 * stage.taps)};
    const Options options{.isa = AvailableIsas()[dice.Below(AvailableIsas().size())],
                          .threads = 1 + static_cast<int>(dice.Below(3)),
                          .parallel_for = ThreadPerTask,
                          .pool = &tasks};
    auto convolver = stage.is_matrix ? Convolver<Value>::Matrix(stage.inputs, stage.outputs,
                                                                first_taps, own, options)
                                     : Convolver<Value>(stage.outputs, first_taps, own, options);
    const size_t latency = convolver.Latency();
    const size_t settled = stage.taps + latency + 100;
    Rows<Value> x;
    for (size_t i = 0; i < stage.inputs; ++i) x.push_back(ComplexNoise<T>(4 * settled, seed + i));
    Rows<Value> y(stage.outputs, std::vector<Value>(4 * settled));

    const std::vector<Value> interleaved = Interleaved(x);
    const auto play = [&](size_t start) {
      InRandomBlocks(2 * settled, dice.AnyScale(4 * settled) + 1, [&](size_t first, size_t count) {
        first += start;
        if (dice.Below(2) == 0) {
          ASSERT_EQ(convolver.Process(Pointers(x, first), Pointers(y, first), count), QFT_OK);
          return;
        }
        std::vector<Value> out(count * stage.outputs);
        const auto in = std::span(interleaved).subspan(first * stage.inputs, count * stage.inputs);
        ASSERT_EQ(convolver.ProcessInterleaved(in, out), QFT_OK);
        for (size_t i = 0; i < out.size(); ++i)
          y[i % stage.outputs][first + i / stage.outputs] = out[i];
      });
    };
    play(0);
    convolver.ReplaceResponses(later_taps, stage.taps, 50);
    play(2 * settled);
    const double limit = 2 * ErrorLimit(std::bit_ceil(4 * stage.taps)) + std::sqrt(stage.inputs);
    EXPECT_LE(ComplexError(stage, x, first_taps, y, latency, 0, 2 * settled), limit);
    EXPECT_LE(ComplexError(stage, x, later_taps, y, latency, 3 * settled, 4 * settled), limit);
  }
  EXPECT_TRUE(kSlowBuild || tasks > 0);
}

TEST(ComplexConvolver, NamesTheTapThatIsNotFiniteAndTakesTheOptionsOfEarlierReleases) {
  const std::vector<std::complex<float>> taps = {1, 2, 3, {4, NAN}};
  EXPECT_THROW(Convolver<std::complex<float>>(2, taps, {.response_count = 2}), Error);
  EXPECT_STREQ(qft_last_error(), "tap 1 of response 1 is not finite");

  const ConvolverOptions shorter{.size = 3 * sizeof(size_t), .is_complex = 1};
  qft_convolver* convolver = nullptr;
  ASSERT_EQ(qft_convolver_create(&convolver, QFT_F32, 1, taps.data(), 1, &shorter, nullptr),
            QFT_OK);
  float samples[] = {5, NAN};
  EXPECT_EQ(qft_convolver_process_interleaved(convolver, samples, samples, 1), QFT_OK);
  EXPECT_EQ(samples[0], 5);
  qft_convolver_destroy(convolver);
}

}  // namespace

}  // namespace qft::test
