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
  const FixedPointTables<T> tables(kN, kCodeletLength, -1, false);
  std::vector<test::Exact> actual;
  std::vector<test::Exact> expected;
  for (uint64_t seed = 1; seed <= 32; ++seed) {
    const std::vector<T> x = test::Noise<T>(2 * kN, seed);
    std::vector<T> tile(2 * kN);  // the scalar target has one signal per vector
    for (size_t i = 0; i < 2 * kN; ++i) tile[size_t{tables.order[i / 2]} * 2 + i % 2] = x[i];
    int32_t exponent = 0;
    N_SCALAR::FixedPointTransform<T, AmVariant(kNumber), kCodeletLength>::Run(
        {QFT_C2C_FORWARD, kN, tile.data(), tables.order.data(), tables.twiddles.data(), &exponent});
    for (const T value : tile) actual.push_back(std::ldexp(test::Exact{1} * value, exponent));
    for (const test::Exact value : test::ExpectedOutput(QFT_C2C_FORWARD, kN, test::Widen(x)))
      expected.push_back(value);
  }
  return -20 * std::log10(test::RelativeError(actual, expected));
}

template <int kNumber, size_t... kLengths>
void Study(std::vector<FixedPointResult>& results) {
  (results.push_back({kNumber, kLengths, SignalToNoise<int16_t, kNumber, kLengths>(),
                      SignalToNoise<int32_t, kNumber, kLengths>()}),
   ...);
}

}  // namespace

std::vector<FixedPointResult> StudyFixedPoint() {
  std::vector<FixedPointResult> results;
  // The variants differ from length 16 on.
  Study<2, 2, 4, 8, 16>(results);
  Study<1, 16>(results);
  Study<3, 16>(results);
  Study<4, 16>(results);
  return results;
}

}  // namespace qft::papers
