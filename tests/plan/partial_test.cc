// Partial spectra: chosen bins, and input that is mostly zeros.
//
// Whichever short cut a plan takes, its result must be those bins of the whole transform of the
// padded signal, within the same error limit.

#include <gmock/gmock.h>

#include <cmath>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class Partial : public testing::Test {};
TYPED_TEST_SUITE(Partial, Precisions);

template <class T>
void ExpectPartial(Case c, size_t count = 8) {
  const size_t samples = c.options.input_length != 0 ? c.options.input_length : c.n;
  const size_t given = samples * (c.kind == QFT_R2C ? 1 : 2);
  const Exact scale = c.options.normalization == QFT_NORM_ORTHO ? 1 / std::sqrt(Exact{1} * c.n) : 1;
  Rows<T> signals;
  std::vector<Exact> expected;
  for (size_t s = 0; s < count; ++s) {
    std::vector<Exact> padded = Widen(signals.emplace_back(Noise<T>(given, s + c.n)));
    padded.resize(InputScalars(c.kind, c.n));
    const std::vector<Exact> all = ExpectedOutput(c.kind, c.n, padded);
    const size_t bin_count = c.options.bin_count != 0 ? c.options.bin_count : all.size() / 2;
    for (size_t i = 0; i < bin_count; ++i) {
      const size_t bin = c.options.bins != nullptr ? c.options.bins[i] : c.options.first_bin + i;
      expected.insert(expected.end(), {scale * all[2 * bin], scale * all[2 * bin + 1]});
    }
  }
  for (const qft_isa isa : AvailableIsas()) {
    c.options.isa = isa;
    std::vector<Exact> actual;
    for (const auto& row : Execute(c, signals)) actual.insert(actual.end(), row.begin(), row.end());
    EXPECT_LE(RelativeError(actual, expected) / kRoundoff<T>, ErrorLimit(c.n))
        << c << ", length " << c.options.input_length << ", bins " << c.options.bin_count;
  }
}

constexpr qft_kind kPartialKinds[] = {QFT_R2C, QFT_C2C_FORWARD, QFT_C2C_BACKWARD};

TYPED_TEST(Partial, RangesAndLists) {
  for (const qft_kind kind : kPartialKinds) {
    for (const size_t n : {16, 250, 441, 1000, 1024}) {
      const size_t last = kind == QFT_R2C ? n / 2 : n - 1;
      const std::vector<size_t> list = {last, 0, 7, 7, last / 2, last - 3, 1};
      ExpectPartial<TypeParam>(
          {kind,
           n,
           {.normalization = QFT_NORM_ORTHO, .bin_count = list.size(), .bins = list.data()}});
      for (const size_t count : {size_t{4}, last / 2})
        ExpectPartial<TypeParam>({kind, n, {.first_bin = last + 1 - count, .bin_count = count}});
      if (kSlowBuild && n > 16) break;
    }
  }
}

// A vector of bins, or of samples, is cut at each of its lanes.
TYPED_TEST(Partial, EveryEdgeWithinAVector) {
  for (const qft_kind kind : {QFT_R2C, QFT_C2C_FORWARD}) {
    for (const size_t n : {64, 128, 256, 1024}) {
      for (size_t cut = 0; cut < 17; cut += kSlowBuild ? 5 : 1) {
        const size_t all_bins = kind == QFT_R2C ? n / 2 + 1 : n;
        const size_t cut_at_end = cut * 5 % 9;  // which takes each value from 0 to 8
        const size_t bins = all_bins - cut - cut_at_end;
        ExpectPartial<TypeParam>({kind, n, {.first_bin = cut, .bin_count = bins}, Fence::kBefore},
                                 3);
        ExpectPartial<TypeParam>({kind, n, {.input_length = n - cut}}, 3);
      }
    }
  }
}

TYPED_TEST(Partial, LongSumsStayAccurate) {
  ExpectPartial<TypeParam>(
      {QFT_R2C, kSlowBuild ? 1 << 13 : 1 << 18, {.first_bin = 1000, .bin_count = 12}}, 2);
}

TYPED_TEST(Partial, ZeroPadding) {
  for (const qft_kind kind : kPartialKinds) {
    for (const size_t n : {128, 1024, 63, 960}) {
      for (const size_t length : {size_t{1}, size_t{7}, n / 16, n / 8 - 1, n / 4, n - 1})
        ExpectPartial<TypeParam>({kind, n, {.input_length = length}}, 3);
      ExpectPartial<TypeParam>({kind, n, {.normalization = QFT_NORM_ORTHO, .input_length = 33}});
      for (const size_t bins : {4, 30})
        ExpectPartial<TypeParam>(
            {kind, n, {.input_length = n / 4 + 1, .first_bin = 2, .bin_count = bins}});
      if (kSlowBuild) break;
    }
  }
}

TYPED_TEST(Partial, LayoutsAndNamedAlgorithms) {
  for (Options options :
       {Options{.in_place = 1}, {.input = {8, 1}, .output = {8, 1}}, {.split_complex = 1}}) {
    options.input_length = 15;
    ExpectPartial<TypeParam>({QFT_R2C, 256, options});
    options.input_length = 64;
    ExpectPartial<TypeParam>({QFT_R2C, 1024, options});
    options.input_length = 0;
    options.bin_count = 4;
    ExpectPartial<TypeParam>({QFT_R2C, 256, options});
  }
  ExpectPartial<TypeParam>(
      {QFT_C2C_FORWARD,
       64,
       {.input = {8, 1}, .output = {8, 1}, .in_place = 1, .first_bin = 3, .bin_count = 1}});
  ExpectPartial<TypeParam>(
      {QFT_R2C, 16, {.algorithm = QFT_ALGORITHM_AM3, .input_length = 9, .bin_count = 4}});
}

TEST(PartialPlans, PruneOnlyWhereItPays) {
  using testing::HasSubstr;
  EXPECT_THAT(R2cPlan<float>(1024, {.bin_count = 8}).Describe(), HasSubstr("pruned"));
  EXPECT_THAT(R2cPlan<float>(1024, {.input_length = 64}).Describe(), HasSubstr("pruned"));
  EXPECT_THAT(R2cPlan<float>(1009, {.bin_count = 2}).Describe(), HasSubstr("direct sums"));
  EXPECT_THAT(R2cPlan<float>(1024, {.bin_count = 400}).Describe(),
              AllOf(HasSubstr("cropped"), Not(HasSubstr("pruned"))));
}

TEST(PartialPlans, RefuseWhatIsOutOfRange) {
  const size_t beyond[] = {0, 9};
  for (const Options& options : {Options{.input_length = 17},
                                 {.bin_count = 10},
                                 {.first_bin = SIZE_MAX, .bin_count = 2},
                                 {.first_bin = 1},
                                 {.bin_count = 2, .bins = beyond}}) {
    EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 16, options), QFT_ERROR_INVALID_ARGUMENT);
  }
  EXPECT_THAT(qft_last_error(), testing::HasSubstr("0 to 8"));
  EXPECT_EQ(CreateStatus(QFT_C2R, QFT_F32, 16, {.bin_count = 2}), QFT_ERROR_UNSUPPORTED);
}

}  // namespace

}  // namespace qft::test
