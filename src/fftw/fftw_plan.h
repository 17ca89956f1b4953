// The object behind an fftw_plan: an engine, and the arrays that the program planned with.
//
// The engine holds all that is costly, and plans of one problem share it. A plan adds only what
// belongs to its own arrays. For a short transform that is a prepared call, so that fftw_execute
// goes to the kernels without a check.

#pragma once

#include <atomic>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <string>

#include "fftw/engine.h"

namespace qft::fftw {

template <class T>
class FftwPlan {
 public:
  // Throws if qft has no such transform.
  FftwPlan(const GuruProblem& tidy, const UserArrays<T>& arrays);

  // Tells our plans from those of a real FFTW, whose first member is a pointer.
  static bool IsOurs(const void* plan) { return std::memcmp(plan, &kMark, sizeof(kMark)) == 0; }

  // Transforms the given arrays. Any threads may call it at once.
  void Execute(const UserArrays<T>& arrays) noexcept;

  // Transforms the arrays that were planned with. One thread may call it at a time.
  void Execute() noexcept {
    if (prepared_call_) {
      qft_call_run(prepared_call_.get());
    } else {
      Execute(planned_arrays_);
    }
  }

  std::string Describe() const { return engine_->Describe(); }

  // fftw_copy_plan returns the same object with one more owner.
  void AddOwner() { ++owners_; }
  // Returns whether that owner was the last.
  bool RemoveOwner() { return --owners_ == 0; }

 private:
  static constexpr uintptr_t kMark = 0x51f7;  // It is odd, and so is no pointer.

  [[maybe_unused]] const uintptr_t mark_ = kMark;  // This must be the first member.
  UserArrays<T> planned_arrays_;
  std::shared_ptr<Engine<T>> engine_;
  Workspace prepared_workspace_;
  CallHandle prepared_call_;
  // A program may call threads_set_callback after it has planned, as FFTW allows. The plan then
  // takes a second engine, which runs on that loop.
  std::shared_ptr<Engine<T>> late_engine_;
  std::once_flag late_engine_made_;
  std::atomic<int> owners_ = 1;
};

}  // namespace qft::fftw
