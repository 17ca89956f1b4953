// The drop-in keeps the wisdom that it is given. check_wisdom.cmake hands it back to FFTW.

#include <fftw3.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <sstream>

namespace qft::test {

namespace {

using testing::HasSubstr;

constexpr const char* kHeader = "(fftw-3.3.10 fftwf_wisdom #x1 #x2 #x3 #xf4\n";
constexpr const char* kOtherBuild = "(fftw-3.3.8 fftwf_wisdom #x5 #x6 #x7 #x8\n";
constexpr const char* kPlanA = "  (fftwf_solver_a 0 #x1040 #x1040 #x0 #xa1 #xa2 #xa3 #xa4)\n";
constexpr const char* kPlanB = "  (fftwf_solver_b 12 #x1040 #x1040 #x0 #xb1 #xb2 #xb3 #xb4)\n";

std::string List(const std::string& header, const std::string& plans) {
  return header + plans + ")\n";
}

int Import(const std::string& text) { return fftwf_import_wisdom_from_string(text.c_str()); }

std::string Export() {
  std::string text;
  fftwf_export_wisdom([](char c, void* to) { *static_cast<std::string*>(to) += c; }, &text);
  return text;
}

class FftwWisdom : public testing::Test {
 protected:
  void SetUp() override { fftwf_forget_wisdom(); }
  void TearDown() override { std::filesystem::remove(path); }

  std::string File() const {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
  }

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
  for (const char* plan : {kPlanA, kPlanB, kPlanA}) EXPECT_EQ(Import(List(kHeader, plan)), 1);
  EXPECT_EQ(Export(), List(kHeader, std::string(kPlanA) + kPlanB));
  fftwf_forget_wisdom();
  EXPECT_THAT(Export(), testing::Not(HasSubstr("solver")));
}

TEST_F(FftwWisdom, TwoBuildsKeepTheirOwnListsTheLatestFirst) {
  EXPECT_EQ(Import(List(kOtherBuild, kPlanB)) + Import(List(kHeader, kPlanA)), 2);
  const std::string both = List(kHeader, std::string(kPlanA) + "\t") + List(kOtherBuild, kPlanB);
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
       {std::string("wisdom"), List("(fftw-3.3.10 fftw_wisdom #x1 #x2 #x3 #x4\n", kPlanB),
        List(kHeader, std::string(kPlanB) + "(fftwf_solver 0 #x1)"),
        List(kHeader, "(fftwf_solver 0 #x1 #x1 #x0 #xg #x1 #x1 #x1)"),
        List(kHeader, "(" + std::string(65, 'a') + " 0 #x1 #x1 #x0 #x1 #x1 #x1 #x1)"),
        List(kHeader, std::string(100000, '('))})
    EXPECT_EQ(Import(bad), 0) << bad.substr(0, 200);
  EXPECT_EQ(fftwf_import_wisdom_from_filename(path.c_str()), 0);
  EXPECT_EQ(Export(), kept);
}

TEST_F(FftwWisdom, EndlessInputIsRefused) {
  struct Endless {
    std::string first, again;
    size_t read = 0;
  };
  for (Endless endless :
       {Endless{"", " "}, Endless{"", "("}, Endless{"(", "a"}, Endless{kHeader, kPlanA}}) {
    const auto read = [](void* data) -> int {
      auto& [first, again, count] = *static_cast<Endless*>(data);
      return count++ < first.size() ? first[count - 1]
                                    : again[(count - 1 - first.size()) % again.size()];
    };
    EXPECT_EQ(fftwf_import_wisdom(read, &endless), 0);
    EXPECT_LT(endless.read, 32 << 20);
  }
}

// Whatever is accepted must survive a further export and import, and the rest must change nothing.
TEST_F(FftwWisdom, MutatedText) {
  const std::string valid = List(kHeader, std::string(kPlanA) + kPlanB) + List(kOtherBuild, kPlanB);
  const std::string empty = Export();
  int accepted = 0;
  for (int seed = 0; seed < 3000; ++seed) {
    std::mt19937 random(seed);
    std::string text = valid;
    for (int edits = 1 + seed % 3; edits > 0 && !text.empty(); --edits) {
      const size_t at = random() % text.size();
      const size_t length = random() % 4 == 0 ? random() % 80 : random() % 2;
      text.replace(at, length,
                   random() % 2 == 0 ? valid.substr(random() % valid.size(), random() % 9)
                                     : std::string(1, static_cast<char>(random())));
    }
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
  std::ofstream(path) << List(kHeader, kPlanA);
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(File(), List(kHeader, std::string(kPlanA) + "\t") + ours);
}

TEST_F(FftwWisdom, ADamagedFileIsReplacedOnceThereIsAPlan) {
  std::ofstream(path) << kHeader;
  float x[4] = {};
  fftwf_destroy_plan(fftwf_plan_r2r_1d(4, x, x, FFTW_DHT, FFTW_MEASURE));
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(File(), Export());
}

TEST_F(FftwWisdom, ACallbackIsNotReadPastTheList) {
  std::istringstream stream(List(kHeader, kPlanA) + "more");
  const auto read = [](void* from) { return static_cast<std::istream*>(from)->get(); };
  EXPECT_EQ(fftwf_import_wisdom(read, &stream), 1);
  EXPECT_EQ(stream.tellg(), List(kHeader, kPlanA).size() - 1);
}

TEST_F(FftwWisdom, AFileIsReplacedWholeAndNeverByEmptyWisdom) {
  std::ofstream(path) << List(kHeader, kPlanA);
  std::filesystem::permissions(path, std::filesystem::perms{0640});
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(File(), List(kHeader, kPlanA));
  EXPECT_EQ(fftwf_import_wisdom_from_filename(path.c_str()) + Import(List(kHeader, kPlanB)), 2);
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(File(), List(kHeader, std::string(kPlanA) + kPlanB));
  EXPECT_EQ(std::filesystem::status(path).permissions(), std::filesystem::perms{0640});
  EXPECT_EQ(fftwf_export_wisdom_to_filename((path + "/no/folder").c_str()), 0);
}

TEST_F(FftwWisdom, EmptyWisdomSparesAFileThatCannotBeImported) {
  for (const std::string& text : {List("(fftw-3.3.10 fftw_wisdom #x1 #x2 #x3 #x4\n", kPlanA),
                                  std::string(kHeader) + kPlanA}) {
    std::ofstream(path) << text;
    EXPECT_EQ(fftwf_import_wisdom_from_filename(path.c_str()), 0);
    EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
    EXPECT_EQ(File(), text);
  }
}

}  // namespace

}  // namespace qft::test
