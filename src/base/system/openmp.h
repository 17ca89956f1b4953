// OpenMP's threads, where they can be had.

#pragma once

#include <cstddef>

#include "qft/plan.h"

namespace qft::internal {

// How many threads a plan gets if it asks for that many, or with 0 for every core.
size_t ReserveOpenMp(size_t wanted);

// Runs each task on a thread of its own; or none, and returns false.
bool RunOnOpenMp(qft_task task, void* data, size_t tasks) noexcept;

}  // namespace qft::internal
