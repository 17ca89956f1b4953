// The convolver beside zita-convolver and JUCE's: a 2-second response per channel, 128-sample
// blocks at 48 kHz, and no added latency on either side.

#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <ctime>
#include <map>
#include <thread>

#include "race.h"
#include "rivals/zita.h"
#ifdef QFT_BENCH_JUCE
#include "rivals/juce.h"
#endif

namespace qft::bench {

namespace {

constexpr uint32_t kBlock = 128;
constexpr size_t kTaps = 96000;
constexpr size_t kBlocksPerRound = 1024;  // a whole number of either side's longest partitions
constexpr std::chrono::duration<double> kBlockTime(kBlock / 48000.0);

using Clock = std::chrono::steady_clock;

struct Tracks {
  explicit Tracks(size_t channels)
      : in(test::Noise<float>(channels * kLength, 1)),
        out(in.size()),
        from(channels),
        to(channels) {}

  template <class Process>
  void Play(size_t block, const Process& process) {
    for (size_t c = 0; c < from.size(); ++c) {
      from[c] = &in[c * kLength + block % kBlocksPerRound * kBlock];
      to[c] = &out[c * kLength + block % kBlocksPerRound * kBlock];
    }
    process(from, to);
  }

  // The processor time of every thread, per block.
  template <class Process>
  double PlayRound(const Process& process) {
    const std::clock_t start = std::clock();
    for (size_t block = 0; block < kBlocksPerRound; ++block) Play(block, process);
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / kBlocksPerRound;
  }

  // Of the last channel after the first round, against direct convolution.
  double Error(const std::vector<float>& responses) const {
    std::vector<test::Exact> actual;
    std::vector<test::Exact> expected;
    for (size_t i = 0; i < kLength; i += 1009) {
      test::Exact& sum = expected.emplace_back();
      for (size_t j = 0; j <= std::min(i, kTaps - 1); ++j)
        sum +=
            test::Exact{responses[responses.size() - kTaps + j]} * in[in.size() - kLength + i - j];
      actual.push_back(out[out.size() - kLength + i]);
    }
    return test::RelativeError(actual, expected) / test::kRoundoff<float>;
  }

  static constexpr size_t kLength = kBlocksPerRound * kBlock;
  std::vector<float> in, out;
  std::vector<const float*> from;
  std::vector<float*> to;
};

// Callbacks come at the pace of a sound card here, so the caches cool between them.
template <class Process>
void TimeCallbacks(benchmark::State& state, Tracks& tracks, const Process& process) {
  std::vector<double> microseconds;
  double sum = 0;
  const Clock::time_point start = Clock::now();
  for (size_t block = 0; block < 4 * kBlocksPerRound; ++block) {
    std::this_thread::sleep_until(start + kBlockTime * block);
    const Clock::time_point begin = Clock::now();
    tracks.Play(block, process);
    sum += microseconds.emplace_back(
        std::chrono::duration<double, std::micro>(Clock::now() - begin).count());
  }
  std::ranges::sort(microseconds);
  state.counters["us_mean callback"] = sum / static_cast<double>(microseconds.size());
  state.counters["us_99.9th percentile"] = microseconds[microseconds.size() * 999 / 1000];
}

void Convolvers(benchmark::State& state) {
  const auto channels = static_cast<uint32_t>(state.range(0));
  const std::vector<float> responses = test::Noise<float>(channels * kTaps, 2);
  Convolver<float> convolver(channels, responses, {.response_count = channels});
  const auto ours = [&](auto& in, auto& out) {
    detail::CheckCall(convolver.Process(in, out, kBlock));
  };
  std::map<std::string, std::function<void(decltype(Tracks::from)&, decltype(Tracks::to)&)>> rivals;
  Zita zita(channels, kBlock, responses);
  rivals["zita"] = [&](auto& in, auto& out) { zita.Process(in, out); };
#ifdef QFT_BENCH_JUCE
  JuceConvolution juce(channels, kBlock, responses);
  rivals["juce"] = [&](auto& in, auto& out) { juce.Process(in, out); };
#endif
  Tracks tracks(channels);
  tracks.PlayRound(ours);
  if (!RecordError(state, "qft", tracks.Error(responses), 64)) return;
  for (const auto& [name, rival] : rivals) {
    tracks.PlayRound(rival);
    if (!RecordError(state, name, tracks.Error(responses), 64)) return;
  }
  std::vector<double> seconds;
  std::map<std::string, std::vector<double>> ratios;
  for ([[maybe_unused]] auto round : state) {
    seconds.push_back(tracks.PlayRound(ours));
    for (const auto& [name, rival] : rivals)
      ratios[name].push_back(tracks.PlayRound(rival) / seconds.back());
    state.SetIterationTime(seconds.back());
  }
  state.counters["ns_qft"] = Median(seconds) * 1e9;
  for (const auto& [name, values] : ratios) state.counters["ratio_" + name] = Median(values);
  TimeCallbacks(state, tracks, ours);
}

BENCHMARK(Convolvers)->Name("convolver")->Arg(2)->Arg(16)->Iterations(11)->UseManualTime();

}  // namespace

}  // namespace qft::bench
