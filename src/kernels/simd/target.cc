#include "kernels/simd/target.h"

#include "kernels/simd/dispatch.h"

namespace qft::internal {

bool IsAvailable(Target target) {
#if HWY_ARCH_X86
  __builtin_cpu_init();  // a plan may be created before the constructors have run
  const bool sse4 = __builtin_cpu_supports("ssse3") && __builtin_cpu_supports("sse4.1") &&
                    __builtin_cpu_supports("sse4.2");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd");
  if (target == Target::kSse4) return sse4 && (HWY_TARGETS & HWY_SSE4) != 0;
  if (target == Target::kAvx2) return avx2 && (HWY_TARGETS & HWY_AVX2) != 0;
  if (target == Target::kAvx512) return avx512 && (HWY_TARGETS & HWY_AVX3) != 0;
#endif
  // Every aarch64 processor has NEON.
  if (target == Target::kNeon) return (HWY_TARGETS & QFT_NEON) != 0;
  return target == Target::kScalar;
}

bool WaitsForStores() {
#if HWY_ARCH_X86
  __builtin_cpu_init();
  return __builtin_cpu_is("intel");
#else
  return false;
#endif
}

}  // namespace qft::internal
