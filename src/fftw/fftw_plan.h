// An FFTW plan: an engine, and the arrays that it was planned for.

#pragma once

#include <cstring>

#include "fftw/engine.h"

namespace qft::fftw {

template <class T>
class FftwPlan {
 public:
  // For a tidy problem. Throws if qft has no such transform.
  FftwPlan(const GuruProblem& problem, const UserArrays<T>& arrays);

  // Whether it is not a real FFTW's, which begins with a pointer.
  static bool IsOurs(const void* plan) { return std::memcmp(plan, &kMark, sizeof(kMark)) == 0; }

  // Any threads may call the first at once.
  void Execute(const UserArrays<T>& arrays) noexcept;
  void Execute() noexcept { call_ ? qft_call_run(call_.get()) : Execute(arrays_); }

  std::string Describe() const { return engine_->Describe(); }

  void AddOwner() { ++owners_; }
  bool RemoveLastOwner() { return --owners_ == 0; }

 private:
  static constexpr uintptr_t kMark = 0x51f7;  // odd, and so no pointer

  [[maybe_unused]] const uintptr_t mark_ = kMark;  // must come first
  UserArrays<T> arrays_;
  std::shared_ptr<Engine<T>> engine_;
  Workspace call_workspace_;
  CallHandle call_;                         // on the planned arrays, for a short transform
  std::shared_ptr<Engine<T>> late_engine_;  // for a loop that the caller gave after planning
  std::once_flag late_once_;
  std::atomic<int> owners_ = 1;
};

}  // namespace qft::fftw
