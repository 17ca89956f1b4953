// Prepares the call of a short plan, and picks the engine for any other call.

#include "fftw/fftw_plan.h"

#include <cstdio>
#include <cstdlib>
#include <exception>

namespace qft::fftw {

namespace {

// A prepared call needs a workspace of its own, and saves only the checks of a call. A transform
// with a larger workspace than this takes so long that the checks do not matter.
constexpr size_t kLargestPreparedBytes = 32 << 10;

}  // namespace

template <class T>
FftwPlan<T>::FftwPlan(const GuruProblem& tidy, const UserArrays<T>& arrays)
    : planned_arrays_(arrays), engine_(Engine<T>::For(tidy, arrays)) {
  const NativePlan<T>* const direct = engine_->DirectPlan();
  if (direct == nullptr || tidy.threads > 1 || direct->WorkspaceBytes() > kLargestPreparedBytes)
    return;
  prepared_workspace_.resize(direct->WorkspaceBytes());
  prepared_call_ = direct->PrepareCall(arrays, prepared_workspace_.data());
  if (!prepared_call_) prepared_workspace_ = Workspace();
}

template <class T>
void FftwPlan<T>::Execute(const UserArrays<T>& arrays) noexcept try {
  const GuruProblem& problem = engine_->problem;
  const bool loop_came_late = problem.threads != 1 && !problem.uses_callers_loop &&
                              callers_loop<T>.function.load() != nullptr;
  if (!loop_came_late) return engine_->Execute(arrays);

  std::call_once(late_engine_made_, [&] {
    GuruProblem on_callers_loop = problem;
    on_callers_loop.uses_callers_loop = true;
    late_engine_ = Engine<T>::For(on_callers_loop, arrays);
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
