// How a race is run. Every contender's output is checked first. Each then gets a number of calls
// that lasts about one round, and they take turns, so that a drift in the machine's speed cancels
// in the ratios.

#include "race.h"

#include <algorithm>
#include <chrono>
#include <cstdlib>

namespace qft::bench {

namespace {

constexpr int kRounds = 31;
constexpr double kRoundSeconds = 1e-3;

bool any_failed = false;

double SecondsPerCall(const Contender& contender, size_t calls) {
  contender.reset();
  contender.run();  // takes the caches back from the others
  const auto start = std::chrono::steady_clock::now();
  for (size_t i = 0; i < calls; ++i) contender.run();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
         static_cast<double>(calls);
}

bool OutputsAreRight(benchmark::State& state, const Contenders& contenders, double error_limit) {
  for (const Contender& contender : contenders) {
    contender.reset();
    contender.run();
    if (contender.error && !RecordError(state, contender.name, contender.error(), error_limit))
      return false;
  }
  return true;
}

void Race(benchmark::State& state, size_t signals, const Contenders& contenders) {
  std::vector<size_t> calls;
  for (const Contender& contender : contenders)
    calls.push_back(static_cast<size_t>(kRoundSeconds / SecondsPerCall(contender, 2)) + 1);
  std::vector<std::vector<double>> seconds(contenders.size());
  for ([[maybe_unused]] auto round : state) {
    for (size_t i = 0; i < contenders.size(); ++i)
      seconds[i].push_back(SecondsPerCall(contenders[i], calls[i]));
    state.SetIterationTime(seconds[0].back());
  }
  for (size_t i = 0; i < contenders.size(); ++i) {
    state.counters["ns_" + contenders[i].name] =
        Median(seconds[i]) * 1e9 / static_cast<double>(signals);
    std::vector<double> ratios(seconds[i].size());
    std::ranges::transform(seconds[i], seconds[0], ratios.begin(), std::divides<>());
    if (i > 0) state.counters["ratio_" + contenders[i].name] = Median(ratios);
  }
}

}  // namespace

bool RecordError(benchmark::State& state, const std::string& name, double error, double limit) {
  state.counters["error_" + name] = error;
  if (error <= limit) return true;
  state.SkipWithError((name + " is wrong by " + std::to_string(error) + " roundoffs").c_str());
  any_failed = true;
  return false;
}

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

void AddRace(const std::string& name, size_t signals, const std::function<Contenders()>& make,
             double error_limit) {
  const auto body = [=](benchmark::State& state) {
    const Contenders contenders = make();
    if (OutputsAreRight(state, contenders, error_limit)) Race(state, signals, contenders);
  };
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->Iterations(std::getenv("QFT_QUICK") != nullptr ? 1 : kRounds)
      ->UseManualTime();
}

bool AnyRaceFailed() { return any_failed; }

}  // namespace qft::bench
