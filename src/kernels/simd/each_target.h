// Compiles the including file, which HWY_TARGET_INCLUDE names, once for each target. It has no
// include guard, for it is read once for each too.

#include "kernels/simd/dispatch.h"

#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#undef QFT_EXPORT_FOR
#undef QFT_EXPORT

// Defines `Result<T> Name<T>(Target target, ...)`, which passes the remaining arguments to that
// target's function of the same name. The target must be one that IsAvailable.
#if HWY_ONCE
#define QFT_EXPORT_FOR(T, Result, Name, parameters, ...)                                  \
  template <>                                                                             \
  qft::internal::Result<T> qft::internal::Name<T> parameters {                            \
    const decltype(HWY_CHOOSE_FALLBACK(Name<T>)) by_target[] = {                          \
        HWY_CHOOSE_FALLBACK(Name<T>), HWY_CHOOSE_SSE4(Name<T>), HWY_CHOOSE_AVX2(Name<T>), \
        HWY_CHOOSE_AVX3(Name<T>), QFT_CHOOSE_NEON(Name<T>)};                              \
    return by_target[static_cast<size_t>(target)](__VA_ARGS__);                           \
  }
#else
#define QFT_EXPORT_FOR(...)
#endif

#define QFT_EXPORT(...)              \
  QFT_EXPORT_FOR(float, __VA_ARGS__) \
  QFT_IF_DOUBLE(QFT_EXPORT_FOR(double, __VA_ARGS__))
