// Which task of a convolver's level runs on which tick.
//
// A level's work on one block is too much for one callback, so it is cut into tasks and spread over
// the ticks until the next block is complete. The timetable is worked out once, and is the same for
// every block. It lists the tasks in an order in which each follows all that it needs, and ticks
// only cut that list into runs, so no number of ticks can put a task before its inputs.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/range.h"
#include "convolution/partitioning.h"
#include "convolution/routing.h"
#include "kernels/signal/convolution.h"

namespace qft::internal {

// Spectra come from memory, and a shorter run of one ends before the prefetcher has caught up.
inline constexpr size_t kSliceBytes = 8 << 10;

struct LevelTask {
  enum class Kind {
    // Transforms the last two blocks of some inputs. It needs only their samples.
    kAnalyse,
    // For some outputs and one slice of the spectrum, sums the products of the partitions with the
    // latest blocks. It needs the analysis of every input that reaches those outputs.
    kSum,
    // Transforms some outputs' sums back into sound. It needs every slice of those sums.
    kSynthesise,
  };

  Kind kind;
  Range channels;  // the inputs of an analysis, and else the outputs
  Range slice;     // of a sum: the scalars of the spectrum
  size_t turn;     // of a sum: the turn of output 0 at looking ahead, whether it is here or not

  // Once in kSumsAhead blocks, a sum looks ahead: it begins the sums of that many blocks, in one
  // reading of the spectra. Neighbouring sums have different turns, which keeps the ticks even.
  bool LooksAhead(size_t output, uint64_t block_number) const {
    return (turn + output) % kSumsAhead == block_number % kSumsAhead;
  }
};

class Timetable {
 public:
  Timetable(const LevelShape& level, size_t tick, const Routing& routing, size_t scalar_bytes);

  // The ticks in a block. Tick 0 is the moment when the block's last sample has come.
  size_t Ticks() const { return first_tasks_.size() - 1; }

  // In the order that they must run.
  std::span<const LevelTask> TasksOf(size_t tick) const {
    return {tasks_.data() + first_tasks_[tick], tasks_.data() + first_tasks_[tick + 1]};
  }

 private:
  void Append(size_t tick, const LevelTask& task);

  std::vector<LevelTask> tasks_;
  std::vector<size_t> first_tasks_;  // of each tick, and then the end
};

}  // namespace qft::internal
