// The thread's floating-point control register: rounding, denormal handling and exception masks. A
// worker thread takes on its caller's modes, so that results do not depend on the thread, and the
// option flush_denormals adds to them for the length of a call. Each processor has its own branch
// below, with the same three names.

#pragma once

#include <cfenv>
#include <cstdint>

#include "base/system/compiler.h"

#if QFT_X86 && (defined(__SSE__) || defined(_MSC_VER))
#define QFT_HAS_MXCSR
#include <xmmintrin.h>
#elif defined(_M_ARM64) || defined(_M_ARM64EC)
#include <intrin.h>
#endif

namespace qft::internal {

using FloatModes = uint64_t;

#if defined(QFT_HAS_MXCSR)
inline constexpr FloatModes kFlushDenormals = 0x8040;  // flush to zero, denormals are zero
inline constexpr uint32_t kExceptionFlags = 0x3F;      // results, not modes: they are left alone
inline FloatModes CurrentFloatModes() { return _mm_getcsr() & ~kExceptionFlags; }
inline void SetFloatModes(FloatModes modes) {
  _mm_setcsr(static_cast<uint32_t>(modes) | (_mm_getcsr() & kExceptionFlags));
}
#elif defined(__aarch64__)
inline constexpr FloatModes kFlushDenormals = FloatModes{1} << 24;
inline FloatModes CurrentFloatModes() {
  FloatModes modes = 0;
  asm volatile("mrs %0, fpcr" : "=r"(modes));
  return modes;
}
inline void SetFloatModes(FloatModes modes) {
  asm volatile("msr fpcr, %0" : : "r"(modes) : "memory");
}
#elif defined(_M_ARM64) || defined(_M_ARM64EC)
inline constexpr FloatModes kFlushDenormals = FloatModes{1} << 24;
inline FloatModes CurrentFloatModes() {
  return static_cast<FloatModes>(_ReadStatusReg(ARM64_FPCR));
}
inline void SetFloatModes(FloatModes modes) {
  _WriteStatusReg(ARM64_FPCR, static_cast<int64_t>(modes));
}
#elif QFT_ARM32 && defined(__ARM_FP)
inline constexpr FloatModes kFlushDenormals = FloatModes{1} << 24;
inline constexpr uint32_t kResultFlags = 0xF800009F;  // not modes: they are left alone
inline uint32_t Fpscr() {
  uint32_t bits = 0;
  asm volatile("vmrs %0, fpscr" : "=r"(bits));
  return bits;
}
inline FloatModes CurrentFloatModes() { return Fpscr() & ~kResultFlags; }
inline void SetFloatModes(FloatModes modes) {
  const uint32_t bits = static_cast<uint32_t>(modes) | (Fpscr() & kResultFlags);
  asm volatile("vmsr fpscr, %0" : : "r"(bits) : "memory");
}
#else
inline constexpr FloatModes kFlushDenormals = 0;  // standard C++ has no such mode
inline FloatModes CurrentFloatModes() { return static_cast<FloatModes>(std::fegetround()); }
inline void SetFloatModes(FloatModes modes) { std::fesetround(static_cast<int>(modes)); }
#endif

// Sets the modes, and restores the earlier ones at the end of its scope.
class ScopedFloatModes {
 public:
  explicit ScopedFloatModes(FloatModes modes)
      : before_(CurrentFloatModes()), changed_(modes != before_) {
    if (changed_) SetFloatModes(modes);
  }
  ScopedFloatModes(const ScopedFloatModes&) = delete;
  ScopedFloatModes& operator=(const ScopedFloatModes&) = delete;
  ~ScopedFloatModes() {
    if (changed_) SetFloatModes(before_);
  }

 private:
  FloatModes before_;
  bool changed_;
};

}  // namespace qft::internal
