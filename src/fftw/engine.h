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
  static std::shared_ptr<Engine> For(const GuruProblem& problem, const UserArrays<T>& arrays);

  explicit Engine(const GuruProblem& tidy);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  // Any threads may call it at once. It allocates if they are more than the workspaces.
  void Execute(const UserArrays<T>& arrays) {
    Scratch& scratch = Borrow();
    for (Round<T>& round : rounds_)
      round.Execute(&round == &rounds_.front() ? arrays : UserArrays<T>{arrays[kOut], arrays[kOut]},
                    scratch.workspace);
    scratch.busy.clear(std::memory_order_release);
  }

  // The plan of qft's that does it all, or null.
  const NativePlan<T>* Direct() const {
    return rounds_.size() == 1 && rounds_.front().Direct() ? &*rounds_.front().Direct() : nullptr;
  }
  std::string Describe();

  const GuruProblem problem;

 private:
  struct Scratch {
    std::atomic_flag busy;
    Scratch* next = nullptr;
    Workspace workspace;
  };

  void Welcome(const UserArrays<T>& arrays, size_t plans);
  Scratch& AddScratch();
  Scratch& Borrow() {
    for (Scratch* scratch = scratches_; scratch != nullptr; scratch = scratch->next) {
      if (!scratch->busy.test_and_set(std::memory_order_acquire)) return *scratch;
    }
    return AddScratch();
  }

  std::list<Round<T>> rounds_;
  std::atomic<size_t> workspace_bytes_ = 0;
  std::atomic<Scratch*> scratches_ = nullptr;  // the largest first
};

}  // namespace qft::fftw
