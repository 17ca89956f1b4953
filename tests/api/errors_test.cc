// Bad input gets a status that names the cause, and writes nothing.

#include <gmock/gmock.h>

#include <set>

#include "support/harness.h"

namespace qft::test {

namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST(Create, RefusesBadLengths) {
  for (const size_t n : {size_t{0}, QFT_MAX_LENGTH + 1, 2 * QFT_MAX_LENGTH, SIZE_MAX}) {
    EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, n), QFT_ERROR_LENGTH);
    EXPECT_THAT(qft_last_error(), AllOf(HasSubstr(std::to_string(n)), HasSubstr("1 to 67108864")));
  }
}

TEST(Create, RefusesUnknownEnumValues) {
  for (const int bad : {-1, 999}) {
    EXPECT_EQ(CreateStatus(static_cast<qft_kind>(bad), QFT_F32, 8), QFT_ERROR_UNKNOWN_ENUM);
    EXPECT_EQ(CreateStatus(QFT_R2C, static_cast<qft_precision>(bad), 8), QFT_ERROR_UNKNOWN_ENUM);
    for (const Options& options : {Options{.algorithm = static_cast<qft_algorithm>(bad)},
                                   {.isa = static_cast<qft_isa>(bad)},
                                   {.normalization = static_cast<qft_normalization>(bad)}}) {
      EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, options), QFT_ERROR_UNKNOWN_ENUM);
      EXPECT_THAT(qft_last_error(), HasSubstr(std::to_string(bad)));
    }
  }
}

TEST(Create, RefusesBadOptions) {
  EXPECT_EQ(qft_plan_create(nullptr, QFT_R2C, QFT_F32, 8, nullptr), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, {.size = 0}), QFT_ERROR_INVALID_ARGUMENT);
  EXPECT_THAT(qft_last_error(), HasSubstr("QFT_OPTIONS_INIT"));
  EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, {.threads = -1}), QFT_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, {.split_complex = 1, .in_place = 1}),
            QFT_ERROR_UNSUPPORTED);
  for (const ptrdiff_t huge : {PTRDIFF_MAX, PTRDIFF_MIN}) {
    EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, {.input = {huge, 1}}), QFT_ERROR_OVERFLOW);
    EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, {.output = {1, huge}}), QFT_ERROR_OVERFLOW);
  }
}

TEST(Create, AcceptsALaterReleasesOptionsUnlessTheyAreSet) {
  struct Later {
    qft_options options = QFT_OPTIONS_INIT;
    size_t added = 0;
  } later;
  later.options.size = sizeof(later);
  EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, later.options), QFT_OK);
  later.added = 1;
  EXPECT_EQ(CreateStatus(QFT_R2C, QFT_F32, 8, later.options), QFT_ERROR_UNSUPPORTED);
}

TEST(Create, TheCMacrosAndTheCppDefaultsAgree) {
  const qft_options from_macro = QFT_OPTIONS_INIT;
  const Options defaults;
  static_assert(std::has_unique_object_representations_v<Options>,
                "padding would hide a later field");
  EXPECT_EQ(std::memcmp(&from_macro, &defaults, sizeof(defaults)), 0);
  const qft_convolver_options convolver = QFT_CONVOLVER_OPTIONS_INIT;
  EXPECT_EQ(convolver.size, ConvolverOptions().size);
  EXPECT_EQ(convolver.response_count, ConvolverOptions().response_count);
  EXPECT_EQ(convolver.max_latency, ConvolverOptions().max_latency);
  EXPECT_EQ(qft_version(), std::to_string(QFT_VERSION_MAJOR) + "." +
                               std::to_string(QFT_VERSION_MINOR) + "." +
                               std::to_string(QFT_VERSION_PATCH));
}

class Calls : public testing::Test {
 protected:
  void TearDown() override { EXPECT_THAT(data, testing::Each(1.0F)); }

  R2cPlan<float> plan{16};
  Workspace workspace = plan.MakeWorkspace();
  std::vector<float> data = std::vector<float>(8192, 1);
  float* in = data.data();
  float* out = data.data() + 1024;
};

TEST_F(Calls, NullPointers) {
  EXPECT_EQ(qft_execute(nullptr, in, out, 1, workspace.data()), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(qft_execute(plan.Get(), nullptr, out, 1, workspace.data()), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(qft_execute(plan.Get(), in, nullptr, 1, workspace.data()), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(qft_execute(plan.Get(), in, out, 1, nullptr), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(qft_plan_workspace_bytes(nullptr), 0);
  qft_plan_destroy(nullptr);
}

TEST_F(Calls, ACountOfZeroSucceeds) {
  EXPECT_EQ(qft_execute(plan.Get(), in, out, 0, workspace.data()), QFT_OK);
  EXPECT_EQ(qft_execute(plan.Get(), nullptr, nullptr, 0, nullptr), QFT_OK);
}

TEST_F(Calls, ACountThatOverflows) {
  for (const size_t count : {SIZE_MAX, SIZE_MAX / 64 + 2})
    EXPECT_EQ(qft_execute(plan.Get(), in, out, count, workspace.data()), QFT_ERROR_OVERFLOW);
}

TEST_F(Calls, AMisalignedElement) {
  EXPECT_EQ(qft_execute(plan.Get(), reinterpret_cast<char*>(in) + 1, out, 1, workspace.data()),
            QFT_ERROR_MISALIGNED);
}

TEST_F(Calls, Overlaps) {
  EXPECT_EQ(qft_execute(plan.Get(), in, in + 15, 1, workspace.data()), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_execute(plan.Get(), in + 17, in, 1, workspace.data()), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_execute(plan.Get(), in, in, 2, workspace.data()), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_execute(plan.Get(), in, out, 1, out), QFT_ERROR_OVERLAP);
  for (const Layout crowded : {Layout{1, 8}, {2, 1}}) {
    const R2cPlan<float> overlapping(16, {.output = crowded});
    EXPECT_EQ(qft_execute(overlapping.Get(), in, out, 3, overlapping.MakeWorkspace().data()),
              QFT_ERROR_OVERLAP);
  }
  const R2cPlan<float> split(16, {.split_complex = 1});
  EXPECT_EQ(qft_execute_split(split.Get(), in, nullptr, out, out + 8, 1, workspace.data()),
            QFT_ERROR_OVERLAP);
}

TEST_F(Calls, TheWrongCallForThePlan) {
  const R2cPlan<float> split(16, {.split_complex = 1});
  EXPECT_EQ(qft_execute(split.Get(), in, out, 1, workspace.data()), QFT_ERROR_WRONG_CALL);
  EXPECT_EQ(qft_execute_split(plan.Get(), in, in, out, out + 64, 1, workspace.data()),
            QFT_ERROR_WRONG_CALL);
}

TEST(Messages, AreDistinct) {
  std::set<std::string> messages;
  for (int status = -1; status <= QFT_ERROR_NOT_INVERTIBLE; ++status)
    messages.insert(qft_status_message(static_cast<Status>(status)));
  EXPECT_EQ(messages.size(), QFT_ERROR_NOT_INVERTIBLE + 2);
}

}  // namespace

}  // namespace qft::test
