// Proves the convolver's schedule on paper, with no sound. For every latency and length that the
// options allow, the levels must cover each tap once and deliver it on time. For every level that
// occurs, each task must follow all that it needs, and end before its result is due.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <string>

#include "convolution/partitioning.h"
#include "convolution/timetable.h"

namespace qft::internal {

namespace {

#ifdef QFT_TEST_SLOW_BUILD
constexpr bool kSlowBuild = true;
#else
constexpr bool kSlowBuild = false;
#endif

constexpr size_t kMostTaps = size_t{1} << 26;
constexpr size_t kMostChannels = 65536;

// The latency is a power of two, so these stand for every value: both ends of each octave.
std::vector<size_t> MaxLatencies() {
  std::vector<size_t> latencies = {0, SIZE_MAX};
  for (size_t power = 1; power <= 2 * kMostTaps; power *= 2) {
    latencies.push_back(power);
    latencies.push_back(2 * power - 1);
  }
  return latencies;
}

// Every short length, and the lengths on both sides of every place where a partition can end.
// Blocks are multiples of 32 taps, and past 2^19 taps only those of 16,384 and more are left.
std::vector<size_t> Lengths() {
  std::vector<size_t> lengths(128);
  std::iota(lengths.begin(), lengths.end(), 1);
  constexpr size_t kStride = kSlowBuild ? 61 : 1;
  const auto add_edges = [&](size_t first, size_t end, size_t step) {
    for (size_t edge = first; edge < end; edge += step * kStride)
      lengths.insert(lengths.end(), {edge - 1, edge, edge + 1});
  };
  add_edges(128, size_t{1} << 19, 32);
  add_edges(size_t{1} << 19, kMostTaps, 16384);
  lengths.push_back(kMostTaps);
  return lengths;
}

// Returns what is wrong, or nothing.
std::string FaultOf(const Partitioning& partitioning, size_t taps, size_t max_latency) {
  if (partitioning.latency > max_latency) return "the latency is too long";
  if (partitioning.latency != 0 && partitioning.head_taps != 0) return "the head would be early";
  size_t covered = partitioning.head_taps;
  for (const LevelShape& level : partitioning.levels) {
    if (level.first_tap != covered) return "a level does not start where the last one ends";
    if (level.first_tap >= taps) return "a level has no taps";
    if (level.block % partitioning.tick != 0) return "a block does not end on a tick";
    if (level.delay % level.block != 0) return "a result would straddle the end of a ring";
    // The block's first sample came `block` before its end, and meets the first tap.
    if (level.first_tap + partitioning.latency != level.block + level.delay)
      return "a level's result sounds at the wrong time";
    covered += level.partitions * level.block;
  }
  return covered < taps ? "the last taps are in no level" : "";
}

// Follows one block through a timetable, and notes what each task finds done.
class Rehearsal {
 public:
  Rehearsal(const Partitioning& partitioning, const LevelShape& level, const Routing& routing)
      : partitioning_(partitioning),
        level_(level),
        routing_(routing),
        analysed_(routing.inputs),
        summed_scalars_(routing.outputs),
        synthesised_(routing.outputs) {}

  // Returns what is wrong, or nothing.
  std::string FaultOf(const Timetable& timetable) {
    if (timetable.Ticks() * partitioning_.tick != level_.block) return "the ticks are no block";
    for (size_t tick = 0; tick < timetable.Ticks(); ++tick) {
      for (const LevelTask& task : timetable.TasksOf(tick)) {
        for (size_t channel = task.channels.first; channel < task.channels.End(); ++channel) {
          if (const char* const fault = Run(task, channel, tick * partitioning_.tick))
            return std::string(fault) + ", for channel " + std::to_string(channel) + " on tick " +
                   std::to_string(tick);
        }
      }
    }
    if (analysed_count_ != routing_.inputs) return "an input is never analysed";
    return std::ranges::count(synthesised_, false) != 0 ? "an output never sounds" : "";
  }

 private:
  // `time` counts samples from the block's end.
  const char* Run(const LevelTask& task, size_t channel, size_t time) {
    if (task.kind == LevelTask::Kind::kAnalyse) return Analyse(channel, time);
    if (task.kind == LevelTask::Kind::kSum) return Sum(task, channel);
    return Synthesise(channel, time);
  }

  const char* Analyse(size_t input, size_t time) {
    if (analysed_.at(input)) return "an analysis is repeated";
    if (2 * level_.block + time > partitioning_.InputSamples()) return "the input is overwritten";
    analysed_[input] = true;
    ++analysed_count_;
    return nullptr;
  }

  const char* Sum(const LevelTask& task, size_t output) {
    const bool has_inputs =
        routing_.is_matrix ? analysed_count_ == routing_.inputs : analysed_.at(output);
    if (!has_inputs) return "a sum comes before an analysis that it needs";
    if (task.slice.first != summed_scalars_.at(output)) return "a slice is left out or repeated";
    if (task.slice.count % 16 != 0) return "a slice is no whole number of cache lines";
    summed_scalars_[output] += task.slice.count;
    // Looking ahead begins four blocks' sums, so it must come round again just as those run out.
    uint64_t block = 0;
    while (block < 4 && !task.LooksAhead(output, block)) ++block;
    if (block == 4) return "a sum is never begun";
    for (uint64_t later = 1; later <= 4; ++later) {
      if (task.LooksAhead(output, block + later) != (later == 4))
        return "a sum is begun off its turn";
    }
    return nullptr;
  }

  const char* Synthesise(size_t output, size_t time) {
    if (synthesised_.at(output)) return "a synthesis is repeated";
    if (summed_scalars_[output] != 2 * level_.block) return "a synthesis comes before its sums end";
    if (time > level_.delay) return "a result is late";
    if (level_.delay + level_.block - time > level_.Reach()) return "a result overruns its ring";
    synthesised_[output] = true;
    return nullptr;
  }

  const Partitioning& partitioning_;
  const LevelShape& level_;
  Routing routing_;
  std::vector<bool> analysed_;
  size_t analysed_count_ = 0;
  std::vector<size_t> summed_scalars_;
  std::vector<bool> synthesised_;
};

// Every small count of channels, those around each power of two, and matrices from each extreme.
std::vector<Routing> Routings() {
  std::vector<size_t> counts(kSlowBuild ? 5 : 70);
  std::iota(counts.begin(), counts.end(), 1);
  for (size_t power = 128; power < kMostChannels && !kSlowBuild; power *= 2)
    counts.insert(counts.end(), {power - 1, power, power + 1});
  counts.push_back(kSlowBuild ? 600 : kMostChannels);
  std::vector<Routing> routings;
  for (const size_t count : counts) {
    routings.push_back({.inputs = count, .outputs = count, .responses = 1, .is_matrix = false});
    for (const auto& [inputs, outputs] : {std::pair<size_t, size_t>{count, 1}, {3, count}}) {
      routings.push_back(
          {.inputs = inputs, .outputs = outputs, .responses = inputs * outputs, .is_matrix = true});
    }
  }
  return routings;
}

TEST(ConvolverSchedule, EveryTaskFollowsItsInputsAndEndsBeforeItIsDue) {
  // A timetable depends on the tick and the block alone, so one level stands for all that are
  // alike. It is the first that has them, and so comes with the shortest ring of input.
  std::map<std::pair<size_t, size_t>, std::pair<Partitioning, LevelShape>> levels;
  const std::vector<size_t> max_latencies = MaxLatencies();
  for (const size_t taps : Lengths()) {
    for (const size_t max_latency : max_latencies) {
      const Partitioning partitioning = Partition(taps, max_latency);
      ASSERT_EQ(FaultOf(partitioning, taps, max_latency), "")
          << taps << " taps, max_latency " << max_latency;
      for (const LevelShape& level : partitioning.levels) {
        const auto& [first, is_new] =
            levels.try_emplace({partitioning.tick, level.block}, partitioning, level);
        ASSERT_EQ(level.delay, first->second.second.delay);
        ASSERT_GE(partitioning.InputSamples(), first->second.first.InputSamples());
      }
    }
  }
  EXPECT_TRUE(levels.contains({8192, 16384})) << "the level of two ticks";

  for (const Routing& routing : Routings()) {
    for (const auto& [sizes, example] : levels) {
      const auto& [partitioning, level] = example;
      for (const size_t scalar_bytes : {sizeof(float), sizeof(double)}) {
        const Timetable timetable(level, partitioning.tick, routing, scalar_bytes);
        ASSERT_EQ(Rehearsal(partitioning, level, routing).FaultOf(timetable), "")
            << "ticks of " << sizes.first << ", blocks of " << sizes.second << ", "
            << routing.inputs << " to " << routing.outputs << " channels";
      }
    }
  }
}

}  // namespace

}  // namespace qft::internal
