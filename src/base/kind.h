// What follows from a transform's kind. Some of these tests rely on the order of the values of
// qft_kind, which the C interface fixes.

#pragma once

#include "qft/plan.h"

namespace qft::internal {

constexpr bool IsFourier(qft_kind kind) { return kind <= QFT_C2C_BACKWARD; }
constexpr bool IsComplex(qft_kind kind) {
  return kind == QFT_C2C_FORWARD || kind == QFT_C2C_BACKWARD;
}
constexpr bool HasComplexInput(qft_kind kind) { return kind == QFT_C2R || IsComplex(kind); }
constexpr bool HasComplexOutput(qft_kind kind) { return kind == QFT_R2C || IsComplex(kind); }
constexpr bool IsMdct(qft_kind kind) { return kind == QFT_MDCT || kind == QFT_IMDCT; }
constexpr bool IsBackward(qft_kind kind) {
  return kind == QFT_C2R || kind == QFT_C2C_BACKWARD || kind == QFT_IMDCT;
}

// 1 to 4 for a DCT or DST, with type 0 counted as type I; 0 for any other kind.
constexpr int TrigType(qft_kind kind) {
  if (IsFourier(kind) || IsMdct(kind)) return 0;
  return kind <= QFT_DST0 ? 1 : 1 + (kind - QFT_DCT1) % 4;
}
constexpr bool IsCosine(qft_kind kind) {
  return kind == QFT_DCT0 || (kind >= QFT_DCT1 && kind <= QFT_DCT4);
}

}  // namespace qft::internal
