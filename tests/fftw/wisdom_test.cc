// The drop-in keeps the wisdom that it is given, and refuses faulty text. wisdom_files_test.cc has
// the hazards of files, and check_wisdom.cmake hands the wisdom back to a real FFTW.

#include <fftw3.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <random>
#include <sstream>

#include "fftw/wisdom_samples.h"

namespace qft::test {

namespace {

using testing::HasSubstr;

class FftwWisdom : public testing::Test {
 protected:
  void SetUp() override { fftwf_forget_wisdom(); }
  void TearDown() override { std::filesystem::remove(path); }

  const std::string path =
      testing::TempDir() + "qft-" + testing::UnitTest::GetInstance()->current_test_info()->name();
};

TEST_F(FftwWisdom, EmptyWisdomIsAListThatImports) {
  char* const text = fftwf_export_wisdom_to_string();
  EXPECT_THAT(text, testing::MatchesRegex("\\(fftw-3.3.10 fftwf_wisdom( #x[0-9a-f]+){4}\n\\)\n"));
  EXPECT_EQ(Import(text), 1);
  free(text);
  EXPECT_EQ(Import(List(kHeader, kPlanA)), 1);
  EXPECT_EQ(Export(), List(kHeader, kPlanA));
}

TEST_F(FftwWisdom, ImportsAddUpUntilTheyAreForgotten) {
  for (const std::string& plan : {kPlanA, kPlanB, kPlanA})
    EXPECT_EQ(Import(List(kHeader, plan)), 1);
  EXPECT_EQ(Export(), List(kHeader, kPlanA + kPlanB));
  fftwf_forget_wisdom();
  EXPECT_THAT(Export(), testing::Not(HasSubstr("solver")));
}

TEST_F(FftwWisdom, TwoBuildsKeepTheirOwnListsTheLatestFirst) {
  EXPECT_EQ(Import(List(kOtherBuild, kPlanB)) + Import(List(kHeader, kPlanA)), 2);
  const std::string both = ListBeforeAnother(kHeader, kPlanA) + List(kOtherBuild, kPlanB);
  EXPECT_EQ(Export(), both);
  fftwf_forget_wisdom();
  EXPECT_EQ(Import(both), 1);
  EXPECT_EQ(Export(), both);
}

TEST_F(FftwWisdom, SpacingAndLineEndsDoNotMatter) {
  EXPECT_EQ(Import("\r\n (fftw-3.3.10\tfftwf_wisdom #x1 #x2 #x3 #xf4\r\n(fftwf_solver_a  0 #x1040 "
                   "#x1040 #x0 #xa1 #xa2 #xa3 #xa4 ))trailing text"),
            1);
  EXPECT_EQ(Export(), List(kHeader, kPlanA));
}

TEST_F(FftwWisdom, ABadImportChangesNothing) {
  const std::string kept = List(kHeader, kPlanA);
  ASSERT_EQ(Import(kept), 1);
  const std::string more = List(kHeader, kPlanB);
  for (size_t length = 0; length + 1 < more.size(); ++length)
    EXPECT_EQ(Import(more.substr(0, length)), 0) << length;
  for (const std::string& bad :
       {std::string("wisdom"), List(kOtherPrecision, kPlanB),
        List(kHeader, kPlanB + "(fftwf_solver 0 #x1)"),
        List(kHeader, "(fftwf_solver 0 #x1 #x1 #x0 #xg #x1 #x1 #x1)"),
        List(kHeader, "(" + std::string(65, 'a') + " 0 #x1 #x1 #x0 #x1 #x1 #x1 #x1)"),
        List(kHeader, std::string(100000, '('))})
    EXPECT_EQ(Import(bad), 0) << bad.substr(0, 200);
  EXPECT_EQ(fftwf_import_wisdom_from_filename(path.c_str()), 0);
  EXPECT_EQ(Export(), kept);
}

// A text that starts with `opening`, and then has `repeated` again and again.
struct EndlessText {
  std::string opening, repeated;
  size_t bytes_read = 0;

  int Next() {
    const size_t place = bytes_read++;
    if (place < opening.size()) return opening[place];
    return repeated[(place - opening.size()) % repeated.size()];
  }
};

int ImportEndless(EndlessText& text) {
  return fftwf_import_wisdom([](void* from) { return static_cast<EndlessText*>(from)->Next(); },
                             &text);
}

TEST_F(FftwWisdom, EndlessInputIsRefused) {
  std::vector<EndlessText> texts = {{.opening = "", .repeated = " "},
                                    {.opening = "", .repeated = "("},
                                    {.opening = "", .repeated = "\xEF\xBB\xBF"},
                                    {.opening = "\xFE", .repeated = {'\0'}},
                                    {.opening = "\xFE(", .repeated = {'\0'}},
                                    {.opening = "(", .repeated = "a"},
                                    {.opening = kHeader, .repeated = kPlanA}};
  for (EndlessText& text : texts) {
    EXPECT_EQ(ImportEndless(text), 0);
    EXPECT_LT(text.bytes_read, 32 << 20);
  }
}

// A callback may walk a string without looking for its end, because FFTW stops at the 0.
TEST_F(FftwWisdom, ACallbackIsNotReadPastAZero) {
  for (const std::string& opening : {std::string(), std::string("("), kHeader}) {
    EndlessText text = {.opening = opening, .repeated = {'\0'}};
    EXPECT_EQ(ImportEndless(text), 0);
    EXPECT_EQ(text.bytes_read, opening.size() + 1);
  }
}

// Replaces a few characters, or now and then many, by a random byte or by a piece of `source`.
void Mutate(std::string& text, const std::string& source, std::mt19937& random) {
  const size_t place = random() % text.size();
  const size_t length = random() % 4 == 0 ? random() % 80 : random() % 2;
  if (random() % 2 == 0) {
    const size_t first = random() % source.size();
    text.replace(place, length, source.substr(first, random() % 9));
  } else {
    text.replace(place, length, 1, static_cast<char>(random()));
  }
}

// Whatever is accepted must survive a further export and import, and the rest must change nothing.
TEST_F(FftwWisdom, MutatedText) {
  const std::string valid = List(kHeader, kPlanA + kPlanB) + List(kOtherBuild, kPlanB);
  const std::string empty = Export();
  int accepted = 0;
  for (int seed = 0; seed < 3000; ++seed) {
    std::mt19937 random(seed);
    std::string text = valid;
    for (int edits = 1 + seed % 3; edits > 0 && !text.empty(); --edits) Mutate(text, valid, random);
    fftwf_forget_wisdom();
    const int imported = Import(text);
    accepted += imported;
    const std::string exported = Export();
    ASSERT_TRUE(imported == 1 || exported == empty) << text;
    fftwf_forget_wisdom();
    ASSERT_EQ(Import(exported), 1) << text;
    ASSERT_EQ(Export(), exported) << text;
  }
  EXPECT_THAT(accepted, testing::AllOf(testing::Gt(300), testing::Lt(2700)));
}

// Users keep such files, so this text must go on serving that plan.
TEST_F(FftwWisdom, OurOwnStoredWisdomStillAnswersAndJoinsAFileOfFftws) {
  const std::string ours =
      "(fftw-3.3.10 fftwf_wisdom #x0 #x0 #x0 #x0\n  (qft_plan 1 #x0 #x0 #x0 #x0 #x0 #xc96b6385 "
      "#xde159421)\n)\n";
  ASSERT_EQ(Import(ours), 1);
  float x[2] = {};
  fftwf_complex y[2] = {};
  fftwf_plan plan = fftwf_plan_dft_r2c_2d(6, 8, x, y, FFTW_WISDOM_ONLY);
  EXPECT_NE(plan, nullptr);
  fftwf_destroy_plan(plan);
  Save(path, List(kHeader, kPlanA));
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(BytesOf(path), ListBeforeAnother(kHeader, kPlanA) + ours);
}

TEST_F(FftwWisdom, ACallbackIsNotReadPastTheList) {
  std::istringstream stream(List(kHeader, kPlanA) + "more");
  EXPECT_EQ(ImportByCallback(stream), 1);
  EXPECT_EQ(stream.tellg(), List(kHeader, kPlanA).size() - 1);
}

TEST_F(FftwWisdom, AFileIsReplacedWholeAndNeverByEmptyWisdom) {
  Save(path, List(kHeader, kPlanA));
  std::filesystem::permissions(path, std::filesystem::perms{0640});
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(BytesOf(path), List(kHeader, kPlanA));
  EXPECT_EQ(fftwf_import_wisdom_from_filename(path.c_str()) + Import(List(kHeader, kPlanB)), 2);
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(BytesOf(path), List(kHeader, kPlanA + kPlanB));
  EXPECT_EQ(std::filesystem::status(path).permissions(), std::filesystem::perms{0640});
  EXPECT_EQ(fftwf_export_wisdom_to_filename((path + "/no/folder").c_str()), 0);
}

}  // namespace

}  // namespace qft::test
