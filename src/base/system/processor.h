// What this processor can run.

#pragma once

namespace qft::internal {

// An instruction set counts only if the system also saves its registers.
struct Processor {
  bool sse4 = false, avx2 = false, avx512 = false, neon = false;
  bool intel = false;
};

const Processor& ThisProcessor();

}  // namespace qft::internal
