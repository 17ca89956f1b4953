#include "fftw/fftw_plan.h"

#include <cstdio>
#include <cstdlib>

namespace qft::fftw {

namespace {

// A transform with a larger workspace is too long for its checks to matter, or for one of its own.
constexpr size_t kLargestPreparedBytes = 32 << 10;

}  // namespace

template <class T>
FftwPlan<T>::FftwPlan(const GuruProblem& problem, const UserArrays<T>& arrays)
    : arrays_(arrays), engine_(Engine<T>::For(problem, arrays)) {
  const NativePlan<T>* const direct = engine_->Direct();
  if (direct == nullptr || problem.threads > 1 || direct->WorkspaceBytes() > kLargestPreparedBytes)
    return;
  call_workspace_.resize(direct->WorkspaceBytes());
  call_ = direct->Prepare(arrays, call_workspace_.data());
  if (!call_) call_workspace_ = Workspace();
}

template <class T>
void FftwPlan<T>::Execute(const UserArrays<T>& arrays) noexcept try {
  const GuruProblem& problem = engine_->problem;
  if (problem.threads == 1 || problem.uses_callers_loop ||
      callers_loop<T>.function.load() == nullptr)
    return engine_->Execute(arrays);
  std::call_once(late_once_, [&] {
    GuruProblem late = problem;
    late.uses_callers_loop = true;
    late_engine_ = Engine<T>::For(late, arrays);
  });
  late_engine_->Execute(arrays);
} catch (const std::exception& error) {
  // FFTW's execute calls cannot fail, and returning would pass off stale output as a result.
  std::fprintf(stderr, "qft-fftw3: cannot execute a plan: %s\n", error.what());
  std::abort();
}

template class FftwPlan<float>;
template class FftwPlan<double>;

}  // namespace qft::fftw
