// A problem whose axes are all plain, as one plan of qft's own.
//
// This is the only part of the drop-in that calls the library. One axis with one loop for its batch
// becomes a qft_plan, which has the least overhead. Anything else becomes a qft_nd_plan.

#pragma once

#include <atomic>

#include "fftw/guru_problem.h"
#include "qft/base.hpp"
#include "qft/nd.h"

namespace qft::fftw {

// What the program gave to threads_set_callback: a parallel loop, and the data to call it with.
struct CallersLoop {
  // It calls work(items + i * item_bytes) for each i below `count`.
  using Function = void (*)(void* (*work)(char*), char* items, size_t item_bytes, int count,
                            void* data);
  std::atomic<Function> function = nullptr;
  std::atomic<void*> data = nullptr;
};

// Each precision has its own, as it is a library of its own in FFTW.
template <class T>
inline CallersLoop callers_loop;

using CallHandle = detail::Handle<qft_call, qft_call_destroy>;

template <class T>
class NativePlan {
 public:
  // Throws if qft has no such plan.
  explicit NativePlan(const GuruProblem& problem);

  size_t WorkspaceBytes() const { return workspace_bytes_; }
  const char* Describe() const {
    return line_plan_ ? qft_plan_describe(line_plan_.get())
                      : qft_nd_plan_describe(array_plan_.get());
  }

  // Returns false, with nothing written, if qft refuses the way in which the arrays overlap.
  bool Execute(const UserArrays<T>& arrays, void* workspace) const noexcept {
    const auto& [in, out] = arrays;
    if (line_plan_ && !split_)
      return qft_execute(line_plan_.get(), in[kRe], out[kRe], signals_, workspace) == QFT_OK;
    return ExecuteSplitOrArray(arrays, workspace) == QFT_OK;
  }

  // Returns null unless the plan is a qft_plan that is not split, and qft accepts the arrays.
  CallHandle PrepareCall(const UserArrays<T>& arrays, void* workspace) const;

 private:
  qft_status ExecuteSplitOrArray(const UserArrays<T>& arrays, void* workspace) const noexcept;

  // Exactly one of the two is set.
  detail::Handle<qft_plan, qft_plan_destroy> line_plan_;
  detail::Handle<qft_nd_plan, qft_nd_plan_destroy> array_plan_;
  size_t signals_;  // in a call of the line plan
  size_t workspace_bytes_ = 0;
  bool split_;
};

}  // namespace qft::fftw
