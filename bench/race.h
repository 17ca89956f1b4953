// Times contenders against each other under Google Benchmark.

#pragma once

#include <benchmark/benchmark.h>

#include "workload.h"

namespace qft::bench {

// Registers a benchmark. It checks every contender's output against `error_limit` roundoffs, then
// runs them in turn for many short rounds, so that they share whatever the machine is doing. Its
// counters are, for each NAME, the median nanoseconds per signal (ns_NAME), the error (error_NAME),
// and the median over the rounds of its time over the first contender's (ratio_NAME).
void AddRace(const std::string& name, size_t signals, const std::function<Contenders()>& make,
             double error_limit = 64);

// Adds the counter error_NAME. Beyond the limit, it fails the benchmark and returns false.
bool RecordError(benchmark::State& state, const std::string& name, double error, double limit);

// Whether any race found a wrong output.
bool AnyRaceFailed();

double Median(std::vector<double> values);

}  // namespace qft::bench
