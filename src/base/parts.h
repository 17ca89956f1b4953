// The parts of the library that a build may leave out to be smaller: double precision, fixed point,
// the named variants of the QFT, and the kernels for short lengths that are no power of two. The
// build defines each macro as 0 or 1.

#pragma once

#include "qft/base.h"

#ifndef QFT_DOUBLE
#define QFT_DOUBLE 1
#endif
#ifndef QFT_FIXED_POINT
#define QFT_FIXED_POINT 1
#endif
#ifndef QFT_VARIANTS
#define QFT_VARIANTS 1
#endif
#ifndef QFT_SHORT_KERNELS
#define QFT_SHORT_KERNELS 1
#endif

// Each of these expands to its argument in a build that has the part, and otherwise to nothing.
#if QFT_DOUBLE
#define QFT_IF_DOUBLE(...) __VA_ARGS__
#else
#define QFT_IF_DOUBLE(...)
#endif
#if QFT_FIXED_POINT
#define QFT_IF_FIXED_POINT(...) __VA_ARGS__
#else
#define QFT_IF_FIXED_POINT(...)
#endif
#if QFT_VARIANTS
#define QFT_IF_VARIANTS(...) __VA_ARGS__
#else
#define QFT_IF_VARIANTS(...)
#endif
#if QFT_SHORT_KERNELS
#define QFT_IF_SHORT_KERNELS(...) __VA_ARGS__
#else
#define QFT_IF_SHORT_KERNELS(...)
#endif

namespace qft::internal {

// body(float()) or body(double()), for a precision that has passed RequireFloating.
template <class Result, class Body>
Result WithReal([[maybe_unused]] qft_precision precision, const Body& body) {
  QFT_IF_DOUBLE(if (precision == QFT_F64) return body(double());)
  return body(float());
}

}  // namespace qft::internal
