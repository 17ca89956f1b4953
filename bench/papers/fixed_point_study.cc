// Runs the library's fixed-point kernel on the scalar target with other variants and codelets than
// its own, and measures each against the transform in long double.

#include "papers/fixed_point_study.h"

#include "kernels/simd/dispatch.h"
// After dispatch.h, which configures Highway.
#include "kernels/fixed/fixed_point-inl.h"
#include "support/oracle.h"
#include "transforms/named/fixed_point_tables.h"

namespace qft::papers {

namespace {

using namespace internal;

template <class T, int kNumber, size_t kCodeletLength>
double SignalToNoise() {
  constexpr size_t kN = 1024;
  const FixedPointTables<T> tables(kN, kCodeletLength, /*sign=*/-1, /*real=*/false);
  std::vector<test::Exact> actual;
  std::vector<test::Exact> expected;
  for (uint64_t seed = 1; seed <= 32; ++seed) {
    const std::vector<T> x = test::Noise<T>(2 * kN, seed);
    std::vector<T> tile(2 * kN);  // the scalar target has one signal per vector
    for (size_t i = 0; i < 2 * kN; ++i) tile[size_t{tables.order[i / 2]} * 2 + i % 2] = x[i];
    int32_t exponent = 0;
    N_SCALAR::FixedPointTransform<T, AmVariant(kNumber), kCodeletLength>::Run(
        {.kind = QFT_C2C_FORWARD,
         .cells = kN,
         .tile = tile.data(),
         .order = tables.order.data(),
         .twiddles = tables.twiddles.data(),
         .exponents = &exponent});
    for (const T value : tile) actual.push_back(std::ldexp(test::Exact{1} * value, exponent));
    for (const test::Exact value : test::ExpectedOutput(QFT_C2C_FORWARD, kN, test::Widen(x)))
      expected.push_back(value);
  }
  return -20 * std::log10(test::RelativeError(actual, expected));
}

template <int kNumber, size_t kCodeletLength>
FixedPointResult Study() {
  return {.variant = kNumber,
          .codelet_length = kCodeletLength,
          .q15_db = SignalToNoise<int16_t, kNumber, kCodeletLength>(),
          .q31_db = SignalToNoise<int32_t, kNumber, kCodeletLength>()};
}

}  // namespace

std::vector<FixedPointResult> StudyFixedPoint() {
  // The variants differ from length 16 on.
  return {Study<2, 2>(),  Study<2, 4>(),  Study<2, 8>(), Study<2, 16>(),
          Study<1, 16>(), Study<3, 16>(), Study<4, 16>()};
}

}  // namespace qft::papers
