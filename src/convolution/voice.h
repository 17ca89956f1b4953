// A convolver's responses in the form that it plays, and their way from one set to the next.

#pragma once

#include <atomic>
#include <memory>
#include <utility>
#include <vector>

#include "base/table.h"

namespace qft::internal {

template <class T>
struct Filters {
  Table<T> heads;                 // [response][tap]
  std::vector<Table<T>> spectra;  // [level][response][partition]
  std::vector<size_t> taps;       // [response], up to the last that is not 0
  size_t fade_samples = 0;
  uint64_t since = 0;  // the first sample at which it is heard
  size_t side = 0;     // which of a level's two sums it uses
  Filters* next_retired = nullptr;
};

// What sounds: one set, or two in a linear crossfade from `start` up to `end`.
template <class T>
struct Mix {
  Filters<T>* playing;
  Filters<T>* arriving = nullptr;
  uint64_t start = UINT64_MAX, end = UINT64_MAX;

  // Calls visit(filters) for each set that is heard in the `count` samples from `time` on.
  template <class Visit>
  void ForEachHeard(uint64_t time, size_t count, const Visit& visit) const {
    if (time < end) visit(*playing);
    if (time + count > start) visit(*arriving);
  }

  bool Fades(uint64_t time, size_t count) const { return time + count > start && time < end; }

  // Gives those samples of a set's output their share.
  void Weigh(const Filters<T>& filters, uint64_t time, T* samples, size_t count) const {
    const double step = 1 / static_cast<double>(end - start + 1);
    for (size_t i = 0; i < count; ++i, ++time) {
      const double share = time < start  ? 0
                           : time >= end ? 1
                                         : static_cast<double>(time - start + 1) * step;
      samples[i] *= static_cast<T>(&filters == arriving ? share : 1 - share);
    }
  }
};

// Owns the sets that are not sounding. The audio thread only exchanges pointers.
template <class T>
class Handover {
 public:
  Handover() = default;
  Handover(const Handover&) = delete;
  Handover& operator=(const Handover&) = delete;
  ~Handover() {
    Collect();
    delete waiting_.load();
  }

  // On other threads. A set that is still waiting gives way.
  void Offer(std::unique_ptr<Filters<T>> filters) {
    ++extra_;
    Free(waiting_.exchange(filters.release()));
  }
  // Whether only the playing set is left.
  bool Collect() {
    for (Filters<T>* filters = retired_.exchange(nullptr); filters != nullptr;)
      Free(std::exchange(filters, filters->next_retired));
    return extra_ == 0;
  }

  // On the audio thread.
  Filters<T>* Take() {
    return waiting_.load(std::memory_order_relaxed) != nullptr ? waiting_.exchange(nullptr)
                                                               : nullptr;
  }
  void Retire(Filters<T>* filters) {
    filters->next_retired = nullptr;
    while (!retired_.compare_exchange_weak(filters->next_retired, filters)) continue;
  }

 private:
  void Free(Filters<T>* filters) {
    if (filters != nullptr) --extra_;
    delete filters;
  }

  std::atomic<Filters<T>*> waiting_ = nullptr, retired_ = nullptr;
  std::atomic<size_t> extra_ = 0;
};

}  // namespace qft::internal
