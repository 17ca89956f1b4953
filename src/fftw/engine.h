// What all plans of one problem share: the tables, and workspaces that callers borrow.

#pragma once

#include <list>

#include "fftw/round.h"

namespace qft::fftw {

template <class T>
class Engine {
 public:
  // The engine of a tidy problem, made ready for one more plan on such arrays. Throws if qft has no
  // such transform.
  static std::shared_ptr<Engine> For(const Problem& problem, const Arrays<T>& arrays);

  explicit Engine(const Problem& tidy);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  // Any threads may call it at once. It allocates if they are more than the workspaces.
  void Execute(const Arrays<T>& arrays) {
    Scratch& scratch = Borrow();
    for (Step<T>& step : steps_)
      step.Execute(&step == &steps_.front() ? arrays : Arrays<T>{arrays[kOut], arrays[kOut]},
                   scratch.workspace);
    scratch.busy.clear(std::memory_order_release);
  }

  // The plan of qft's that does it all, or null.
  const Native<T>* Direct() const {
    return steps_.size() == 1 && steps_.front().Direct() ? &*steps_.front().Direct() : nullptr;
  }
  std::string Describe();

  const Problem problem;

 private:
  struct Scratch {
    std::atomic_flag busy;
    Scratch* next = nullptr;
    Workspace workspace;
  };

  void Welcome(const Arrays<T>& arrays, size_t plans);
  Scratch& AddScratch();
  Scratch& Borrow() {
    for (Scratch* scratch = scratches_; scratch != nullptr; scratch = scratch->next) {
      if (!scratch->busy.test_and_set(std::memory_order_acquire)) return *scratch;
    }
    return AddScratch();
  }

  std::list<Step<T>> steps_;
  std::atomic<size_t> workspace_bytes_ = 0;
  std::atomic<Scratch*> scratches_ = nullptr;  // the largest first
};

}  // namespace qft::fftw
