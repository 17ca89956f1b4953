// How the library's work meets Python's threads: when a call gives up the interpreter's lock, and
// how it is divided into tasks, so that several threads can share it and Ctrl-C can cut it short.

#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <utility>

#include "binding.h"

namespace qft::python {

// The threads that share a call, and the tasks into which the library may divide it.
using Division = std::pair<int, int>;

// The options of a plan that divides its calls so. The threads last for one call, so that a fork
// has none to lose. Tasks that have not begun are skipped once the caller's StopFlag is set.
Options DividedAs(Division division);

// Takes the interpreter's lock back. If the interpreter has ended meanwhile, it never returns.
void Relock(PyThreadState* state);

// Calls work() without the interpreter's lock.
template <class Work>
void Unlocked(const Work& work) {
  std::exception_ptr thrown;
  PyThreadState* const state = PyEval_SaveThread();
  try {
    work();
  } catch (...) {
    thrown = std::current_exception();
  }
  Relock(state);
  if (thrown) std::rethrow_exception(thrown);
}

// Creates one of the library's objects as detail::Make does, without the interpreter's lock.
template <class Owner, class Create, class... Args>
Owner Make(Create create, const Args&... args) {
  Owner made;
  Unlocked([&] { made = detail::Make<Owner>(create, args...); });
  return made;
}

// Uninitialised memory for one call.
std::unique_ptr<std::byte[]> NewWorkspace(size_t bytes);

// Calls call(workspace), and throws if the status that it returns is an error.
template <class Call>
void Run(size_t data_bytes, size_t workspace_bytes, const Call& call) {
  // Winning the lock back can take milliseconds, so work on this little data keeps it.
  constexpr size_t kShortBytes = 8 << 10;
  const auto work = [&] {
    const std::unique_ptr<std::byte[]> workspace = NewWorkspace(workspace_bytes);
    detail::CheckCall(call(workspace.get()));
  };
  if (data_bytes > kShortBytes) {
    Unlocked(work);
  } else {
    work();
  }
}

}  // namespace qft::python
