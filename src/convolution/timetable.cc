#include "convolution/timetable.h"

#include <algorithm>

namespace qft::internal {

namespace {

// The part of a block's time that one kind of task has.
struct Period {
  size_t first_quarter, quarters;

  // How many of a block's ticks this period has. Periods that are shorter than a tick share one.
  size_t Ticks(size_t block_ticks) const { return std::max<size_t>(block_ticks * quarters / 4, 1); }

  // The tick of one of `count` pieces of work that are spread evenly over this period.
  size_t TickOf(size_t piece, size_t count, size_t ticks) const {
    const uint64_t place = uint64_t{first_quarter} * count + uint64_t{quarters} * piece;
    return static_cast<size_t>(place * ticks / (uint64_t{4} * count));
  }
};

// The sums take about as long as both transforms together.
constexpr Period kAnalysisPeriod{.first_quarter = 0, .quarters = 1};
constexpr Period kSumPeriod{.first_quarter = 1, .quarters = 2};
constexpr Period kSynthesisPeriod{.first_quarter = 3, .quarters = 1};

}  // namespace

QFT_COLD Timetable::Timetable(const LevelShape& level, size_t tick, const Routing& routing,
                              size_t scalar_bytes) {
  using enum LevelTask::Kind;
  const size_t ticks = level.block / tick;
  const size_t scalars = 2 * level.block;
  // More slices than the sums have ticks would spread nothing further, and only shorten the runs.
  const size_t slices =
      std::clamp<size_t>(scalars * scalar_bytes / kSliceBytes, 1, kSumPeriod.Ticks(ticks));
  const size_t slice_scalars = scalars / slices;

  for (size_t input = 0; input < routing.inputs; ++input) {
    Append(kAnalysisPeriod.TickOf(input, routing.inputs, ticks),
           {.kind = kAnalyse, .channels = {input, 1}, .slice = {}, .turn = 0});
  }
  // The outputs follow each other within a slice, as they may share its inputs or its response.
  for (size_t slice = 0; slice < slices; ++slice) {
    const size_t earlier_sums = slice * routing.outputs;
    for (size_t output = 0; output < routing.outputs; ++output) {
      Append(kSumPeriod.TickOf(earlier_sums + output, slices * routing.outputs, ticks),
             {.kind = kSum,
              .channels = {output, 1},
              .slice = {slice * slice_scalars, slice_scalars},
              .turn = earlier_sums % kSumsAhead});
    }
  }
  for (size_t output = 0; output < routing.outputs; ++output) {
    Append(kSynthesisPeriod.TickOf(output, routing.outputs, ticks),
           {.kind = kSynthesise, .channels = {output, 1}, .slice = {}, .turn = 0});
  }
  first_tasks_.resize(ticks + 1, tasks_.size());
}

// Takes one channel's task, for the latest tick or a later one. The same task on neighbouring
// channels becomes one, which keeps the timetable short.
void Timetable::Append(size_t tick, const LevelTask& task) {
  const bool starts_tick = tick >= first_tasks_.size();
  if (starts_tick) first_tasks_.resize(tick + 1, tasks_.size());
  if (!starts_tick && tasks_.back().kind == task.kind &&
      tasks_.back().slice.first == task.slice.first) {
    ++tasks_.back().channels.count;
  } else {
    tasks_.push_back(task);
  }
}

}  // namespace qft::internal
