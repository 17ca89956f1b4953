// Packed spectra, which keep Nyquist in the imaginary part of DC, and the products of spectra.
//
// The two are tested together because a product must treat a packed first bin as two real ones.

#include <gmock/gmock.h>

#include <cmath>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Packed : public testing::Test {};
TYPED_TEST_SUITE(Packed, Precisions);

TYPED_TEST(Packed, BothDirectionsAtEvenLengths) {
  std::vector<size_t> lengths = {400, 480, 512, 882, 1024, 262, 4096, 4410};
  constexpr size_t kEveryEvenUpTo = kSlowBuild ? 8 : 64;
  for (size_t n = 2; n <= 256; n += (n < kEveryEvenUpTo ? 2 : 8)) lengths.push_back(n);
  for (const size_t n : lengths) {
    for (const qft_kind kind : {QFT_R2C_PACKED, QFT_C2R_PACKED}) {
      for (const qft_isa isa : AvailableIsas()) {
        const Case c{kind, n, {.isa = isa}, static_cast<Fence>(n / 2 % 3)};
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, n <= 64 ? 19 : 5), ErrorLimit(n)) << c;
      }
    }
  }
}

TYPED_TEST(Packed, EveryLayoutAndANamedAlgorithm) {
  for (const Options& options : {Options{.in_place = 1},
                                 {.split_complex = 1},
                                 {.input = {5, 1}, .output = {5, 1}},
                                 {.input = {16, 1}, .output = {-3, 0}},
                                 {.algorithm = QFT_ALGORITHM_AM3}}) {
    for (const qft_kind kind : {QFT_R2C_PACKED, QFT_C2R_PACKED}) {
      for (const size_t n : {2, 16, 128, 512}) {
        const Case c{kind, n, options};
        const double limit = (options.algorithm == QFT_ALGORITHM_AUTO ? 1 : 4) * ErrorLimit(n);
        EXPECT_LE(ErrorOnNoise<TypeParam>(c, 5), limit) << c;
      }
    }
  }
}

TYPED_TEST(Packed, ZerosExtendTheInput) {
  for (const size_t n : {16, 128, 1024}) {
    for (const size_t length : {size_t{3}, n / 8, n - 5}) {
      const std::vector<TypeParam> x = Noise<TypeParam>(length, n);
      std::vector<Exact> padded = Widen(x);
      padded.resize(n);
      const auto bins = Execute<TypeParam>({QFT_R2C_PACKED, n, {.input_length = length}}, {x})[0];
      EXPECT_LE(RelativeError(Widen(bins), ExpectedOutput(QFT_R2C_PACKED, n, padded)),
                2 * ErrorLimit(n) * kRoundoff<TypeParam>)
          << n << ", " << length;
    }
  }
}

TEST(PackedPlans, RefuseWhatHasNoPackedForm) {
  EXPECT_EQ(CreateStatus(QFT_R2C_PACKED, QFT_F32, 9), QFT_ERROR_LENGTH);
  EXPECT_THAT(qft_last_error(), testing::HasSubstr("r2c-packed has no length 9"));
  EXPECT_EQ(CreateStatus(QFT_C2R_PACKED, QFT_Q15, 16), QFT_ERROR_UNSUPPORTED);
  EXPECT_EQ(CreateStatus(QFT_R2C_PACKED, QFT_F32, 16, {.bin_count = 2}), QFT_ERROR_UNSUPPORTED);
  EXPECT_EQ(CreateStatus(QFT_R2C_PACKED, QFT_F32, 16,
                         {.algorithm = QFT_ALGORITHM_IMPROVED, .memory = QFT_MEMORY_IN_PLACE}),
            QFT_ERROR_UNSUPPORTED);
}

// What the inverse transform of a product must be, for two rows of n samples in `x` and in `h`. It
// is n times their circular convolution or correlation, scaled, and with x added if it accumulates.
template <class T>
std::vector<Exact> CircularSums(const std::vector<T>& x, const std::vector<T>& h, Exact scale,
                                unsigned flags) {
  const size_t n = x.size() / 2;
  const bool correlates = (flags & QFT_PRODUCT_CONJUGATE) != 0;
  std::vector<Exact> sums;
  for (const size_t x_row : {size_t{0}, n}) {
    const size_t h_row = (flags & QFT_PRODUCT_SHARED) != 0 ? 0 : x_row;
    for (size_t i = 0; i < n; ++i) {
      Exact sum = 0;
      for (size_t j = 0; j < n; ++j) {
        const size_t partner = (correlates ? i + j : i + n - j) % n;
        sum += scale * x[x_row + partner] * h[h_row + j];
      }
      if ((flags & QFT_PRODUCT_ACCUMULATE) != 0) sum += x[x_row + i];
      sums.push_back(n * sum);
    }
  }
  return sums;
}

// Transforms two pairs of signals, multiplies their spectra, and transforms the products back.
template <class T, qft_kind kForward, qft_kind kInverse>
void ExpectCircularSums(size_t n, qft_isa isa, unsigned flags) {
  using Bins = std::vector<std::complex<T>>;
  const Plan<T, kForward> forward(n, {.isa = isa});
  const Plan<T, kInverse> inverse(n, {.isa = isa});
  const std::vector<T> x = Noise<T>(2 * n, 1);
  const std::vector<T> h = Noise<T>(2 * n, 2);
  Workspace workspace(std::max(forward.WorkspaceBytes(), inverse.WorkspaceBytes()));
  Bins a(forward.OutputSize(2));
  Bins b(a.size());
  ASSERT_EQ(forward.Execute(x, a, workspace), QFT_OK);
  ASSERT_EQ(forward.Execute(h, b, workspace), QFT_OK);
  const Fenced<std::complex<T>> out(a.size(), Fence::kAfter, {});
  std::ranges::copy(a, out.Values().begin());
  ASSERT_EQ(inverse.Multiply(a, b, out.Values(), 2, 0.25, flags), QFT_OK);
  std::vector<T> y(2 * n);
  ASSERT_EQ(inverse.Execute(out.Values(), y, workspace), QFT_OK);
  const std::vector<Exact> expected = CircularSums(x, h, 0.25, flags);
  EXPECT_LE(RelativeError(Widen(y), expected) / kRoundoff<T>, 3 * ErrorLimit(2 * n))
      << n << ", flags " << flags << ", " << qft_isa_name(isa);

  // The forward plan gives the same products, also in place.
  if ((flags & QFT_PRODUCT_ACCUMULATE) != 0) return;
  ASSERT_EQ(forward.Multiply(a, b, a, 2, 0.25, flags), QFT_OK);
  EXPECT_TRUE(std::ranges::equal(a, out.Values()));
}

TYPED_TEST(Packed, ProductsConvolveAndCorrelate) {
  for (const qft_isa isa : AvailableIsas()) {
    for (unsigned flags = 0; flags < 8; ++flags) {
      for (const size_t n : {2, 22, 64}) {
        ExpectCircularSums<TypeParam, QFT_R2C_PACKED, QFT_C2R_PACKED>(n, isa, flags);
        ExpectCircularSums<TypeParam, QFT_R2C, QFT_C2R>(n + flags % 2, isa, flags);
      }
    }
  }
}

TEST(Products, OfComplexSpectraInPaddedRows) {
  using Complex = std::complex<float>;
  const std::vector<Complex> a = {{1, 2}, {3, 4}, {9, 9}, {0, 1}, {2, 0}};
  std::vector<Complex> out(5, 7);
  ASSERT_EQ(ForwardPlan<float>(2, {.output = {1, 3}}).Multiply(a, a, out, 2), QFT_OK);
  EXPECT_THAT(out, testing::ElementsAre(Complex(-3, 4), Complex(-7, 24), 7.0F, -1.0F, 4.0F));
}

TEST(Products, RefuseBadCalls) {
  const PackedR2cPlan<float> plan(8);
  std::vector<std::complex<float>> bins(32, 2);
  auto* const a = bins.data();
  const auto multiply = [](const qft_plan* on, void* x, void* y, void* out, size_t count = 1,
                           unsigned flags = 0) {
    return qft_multiply_spectra(on, x, y, out, count, 1, flags);
  };
  EXPECT_EQ(multiply(nullptr, a, a, a), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(multiply(plan.Get(), a, nullptr, a), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(multiply(plan.Get(), nullptr, nullptr, nullptr, 0), QFT_OK);
  EXPECT_EQ(multiply(plan.Get(), a, a, a, 1, 8), QFT_ERROR_UNKNOWN_ENUM);
  EXPECT_EQ(multiply(plan.Get(), a, a, a, SIZE_MAX), QFT_ERROR_OVERFLOW);
  EXPECT_EQ(multiply(plan.Get(), a, a + 8, a + 3), QFT_ERROR_OVERLAP);
  EXPECT_EQ(multiply(plan.Get(), a + 8, a, a, 2, QFT_PRODUCT_SHARED), QFT_ERROR_OVERLAP);
  EXPECT_EQ(multiply(Plan<float, QFT_DCT2>(8).Get(), a, a, a), QFT_ERROR_UNSUPPORTED);
  EXPECT_EQ(multiply(R2cPlan<float>(8, {.split_complex = 1}).Get(), a, a, a),
            QFT_ERROR_UNSUPPORTED);
  EXPECT_EQ(multiply(R2cPlan<float>(8, {.output = {2, 1}}).Get(), a, a, a), QFT_ERROR_UNSUPPORTED);
  EXPECT_EQ(plan.Multiply(bins, std::span(bins).first(3), bins, 1), QFT_ERROR_BUFFER_SIZE);
  EXPECT_THAT(bins, testing::Each(2.0F));
}

}  // namespace

}  // namespace qft::test
