// What all plans of one problem share: the rounds with their tables, and a pool of workspaces.
//
// Programs written for FFTW often make a plan for each of many buffers, as FFTW shares its twiddles
// between them. An engine keeps that cheap here too. FFTW's execute calls also take no workspace,
// yet may run on many threads at once. So each call borrows one from the pool, without a lock.

#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <string>

#include "fftw/round.h"

namespace qft::fftw {

template <class T>
class Engine {
 public:
  // Finds or makes the engine of a problem, and readies it for one more plan on such arrays. Throws
  // if qft has no such transform.
  static std::shared_ptr<Engine> For(const GuruProblem& tidy, const UserArrays<T>& arrays);

  explicit Engine(const GuruProblem& tidy);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  // Any threads may call it at once. It allocates if they outnumber the workspaces.
  void Execute(const UserArrays<T>& arrays) {
    PooledWorkspace& borrowed = Borrow();
    for (Round<T>& round : rounds_) round.Execute(ArraysOf(round, arrays), borrowed.workspace);
    borrowed.busy.clear(std::memory_order_release);
  }

  // The one plan of qft's that solves the whole problem in the user's arrays, or null if none does.
  const NativePlan<T>* DirectPlan() const {
    return rounds_.size() == 1 ? rounds_.front().DirectPlan() : nullptr;
  }

  std::string Describe();

  const GuruProblem problem;

 private:
  // The pool is a list that only grows, at its head, until the engine is destroyed.
  struct PooledWorkspace {
    std::atomic_flag busy;
    PooledWorkspace* next = nullptr;
    Workspace workspace;
  };

  // The first round goes from the input to the output, and the others stay in the output.
  UserArrays<T> ArraysOf(const Round<T>& round, const UserArrays<T>& arrays) const {
    return &round == &rounds_.front() ? arrays : UserArrays<T>{arrays[kOut], arrays[kOut]};
  }

  PooledWorkspace& Borrow() {
    for (PooledWorkspace* pooled = pool_; pooled != nullptr; pooled = pooled->next) {
      if (!pooled->busy.test_and_set(std::memory_order_acquire)) return *pooled;
    }
    return AddBusyWorkspace();
  }

  void ReadyForPlan(const UserArrays<T>& arrays, size_t plans);
  bool RaiseWorkspaceBytes(size_t bytes);
  size_t CountWorkspaces() const;
  PooledWorkspace& AddBusyWorkspace();

  std::list<Round<T>> rounds_;                    // An empty batch has none.
  std::atomic<size_t> workspace_bytes_ = 0;       // the most that any plan's arrays have needed
  std::atomic<PooledWorkspace*> pool_ = nullptr;  // The newest, and so the largest, comes first.
};

}  // namespace qft::fftw
