// Several threads on one long signal. A transform takes such a signal step by step, and each step
// consists of items that do not depend on each other. The team divides those items. An item meets
// the same operations on any thread, so the number of threads changes no bit.

#pragma once

#include <algorithm>
#include <cstddef>

#include "base/portion.h"
#include "base/workers.h"

namespace qft::internal {

// From this length on, threads gain more on one signal than they lose by passing its values from
// one core's cache to another's.
inline constexpr size_t kShortestSharedSignal = size_t{1} << 18;

class Team {
 public:
  Team() = default;  // the calling thread alone
  explicit Team(const Workers& workers) : workers_(&workers) {}

  bool IsAlone() const { return workers_ == nullptr; }

  // A step of `items` items, which together cover `scalars`. Each portion starts at a multiple of
  // `grain`, and has at least that many items.
  struct Step {
    size_t items, scalars, grain = 1;
  };

  // Calls body(portion) on portions that cover the step, and returns when all are done. The last
  // portion has no end.
  template <class Body>
  void Divide(const Step& step, const Body& body) const noexcept {
    if (IsAlone()) return body(Portion());
    DivideAmongThreads(step, [&](Portion portion, size_t /*thread*/) { body(portion); });
  }

  // Runs a step that is one kernel, whose arguments have a `portion`. Short signals come this way
  // too, so on one thread it is nothing but the call.
  template <class Args>
  void Run(const Step& step, void (*kernel)(const Args&), const Args& args) const noexcept {
    if (IsAlone()) return kernel(args);
    RunOnThreads(step, kernel, args);
  }

  // Divide, for a body(portion, room) that needs room of its own. `room` is the calling thread's,
  // in its share of the workspace, and each other thread gets the same place in its own share.
  template <class T, class Body>
  void Divide(const Step& step, T* room, const Body& body) const noexcept {
    if (IsAlone()) return body(Portion(), room);
    const size_t share_scalars = workers_->thread_bytes_ / sizeof(T);
    DivideAmongThreads(step, [&](Portion portion, size_t thread) {
      body(portion, room + thread * share_scalars);
    });
  }

 private:
  template <class Args>
  QFT_NOINLINE void RunOnThreads(const Step& step, void (*kernel)(const Args&),
                                 const Args& args) const noexcept {
    DivideAmongThreads(step, [&](Portion portion, size_t /*thread*/) {
      Args own = args;
      own.portion = portion;
      kernel(own);
    });
  }

  template <class Body>
  void DivideAmongThreads(const Step& step, const Body& body) const noexcept {
    const size_t grains = std::max<size_t>(step.items / step.grain, 1);
    const auto on_thread = [&](size_t begin, size_t end, size_t thread) {
      const Portion portion = {.begin = begin * step.grain};
      body(end == grains ? portion : portion.UpTo(end * step.grain), thread);
    };
    workers_->DivideAmongThreads(grains, 1, DivideUp(step.scalars, grains),
                                 Workers::RangeBody::Of(on_thread));
  }

  const Workers* workers_ = nullptr;
};

}  // namespace qft::internal
