// OpenMP's threads, where they can be had. In a build without OpenMP these functions offer one
// thread and run nothing, so no other file needs to know which build it is in.

#pragma once

#include <cstddef>

#include "qft/plan.h"

namespace qft::internal {

// The threads that a plan gets if it asks for `wanted`, where 0 asks for every core.
size_t ReserveOpenMp(size_t wanted);

// Runs each task on a thread of its own. If the threads cannot be had, it runs no task and returns
// false.
bool RunOnOpenMp(qft_task task, void* data, size_t tasks) noexcept;

}  // namespace qft::internal
