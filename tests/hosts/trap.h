// Runs code as an audio callback must run.

#pragma once

#include <functional>

namespace qft::test {

enum class Offence { kNone, kReturnedFalse, kAllocation, kLock, kSystemCall, kCrash };

// Runs `body` in a child process, on a 64 KiB stack, and reports the first thing that it did wrong.
Offence RunTrapped(const std::function<bool()>& body);

// While it is positive, each allocation counts it down, and the one that reaches 0 fails.
extern long allocations_until_failure;

// The bytes that have been asked for so far.
extern size_t allocated_bytes;

}  // namespace qft::test
