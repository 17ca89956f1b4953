// A problem without packing, as one plan of qft's.

#pragma once

#include <atomic>

#include "fftw/guru_problem.h"
#include "qft/base.hpp"
#include "qft/nd.h"

namespace qft::fftw {

// What threads_set_callback was given.
struct CallersLoop {
  using Function = void (*)(void* (*)(char*), char*, size_t, int, void*);
  std::atomic<Function> function = nullptr;
  std::atomic<void*> data = nullptr;
};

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
    return line_ ? qft_plan_describe(line_.get()) : qft_nd_plan_describe(array_.get());
  }

  // False, with nothing written, if qft refuses the way in which the arrays overlap.
  bool Execute(const UserArrays<T>& arrays, void* workspace) const noexcept {
    const auto& [in, out] = arrays;
    if (line_ && !split_)
      return qft_execute(line_.get(), in[0], out[0], count_, workspace) == QFT_OK;
    return ExecuteOther(arrays, workspace) == QFT_OK;
  }

  // Null unless it is one batch of interleaved signals, and qft accepts the arrays.
  CallHandle Prepare(const UserArrays<T>& arrays, void* workspace) const;

 private:
  qft_status ExecuteOther(const UserArrays<T>& arrays, void* workspace) const noexcept;

  detail::Handle<qft_plan, qft_plan_destroy> line_;
  detail::Handle<qft_nd_plan, qft_nd_plan_destroy> array_;
  size_t count_, workspace_bytes_ = 0;
  bool split_;
};

}  // namespace qft::fftw
