// The named algorithms against the definition.

#include <cmath>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Named : public testing::Test {};
TYPED_TEST_SUITE(Named, Precisions);

// The error of a whole QFT grows as the square root of the length.
TYPED_TEST(Named, ImprovedQft) {
  for (size_t n = 1; n <= (kSlowBuild ? 1024 : 8192); n *= 2) {
    for (const qft_kind kind : kFourierKinds) {
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{kind, n, {.algorithm = QFT_ALGORITHM_IMPROVED, .isa = isa}};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 17), std::sqrt(n)) << c;
      }
    }
  }
}

}  // namespace

}  // namespace qft::test
