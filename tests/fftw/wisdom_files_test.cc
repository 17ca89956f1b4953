// Wisdom in files: however a file was saved it imports, and no export loses one or leaves a part.

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <functional>
#include <map>
#include <optional>

#include "fftw/failing_calls.h"
#include "fftw/wisdom_samples.h"

namespace qft::test {

namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

// The bytes of each file in a folder, by its name. A link is given as the name that it points to.
using Contents = std::map<std::string, std::string>;

// Each test has an empty folder. Permissions do not bind root, so root runs them as another user.
class FftwWisdomFiles : public testing::Test {
 protected:
  static constexpr uid_t kNobody = 65534;

  void SetUp() override {
    fftwf_forget_wisdom();
    if (is_root) ASSERT_EQ(seteuid(kNobody), 0);
    std::string name = "/tmp/qft-wisdom-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder = name;
    path = folder / "wisdom";
  }

  void TearDown() override {
    if (is_root) ASSERT_EQ(seteuid(0), 0);
    Clear();
    fs::remove(folder);
  }

  void Clear() const {
    fs::permissions(folder, fs::perms::owner_all);
    for (const fs::path& entry : fs::directory_iterator(folder)) fs::remove_all(entry);
  }

  void ForbidNewFiles() const {
    fs::permissions(folder, fs::perms::owner_read | fs::perms::owner_exec);
  }

  Contents Folder() const {
    Contents contents;
    for (const fs::path& entry : fs::directory_iterator(folder)) {
      contents[entry.filename()] =
          fs::is_symlink(entry) ? "-> " + fs::read_symlink(entry).string() : BytesOf(entry);
    }
    return contents;
  }

  int ImportFile() const { return fftwf_import_wisdom_from_filename(path.c_str()); }

  // What the export prints is left in `message`.
  int ExportFile() {
    testing::internal::CaptureStderr();
    const int result = fftwf_export_wisdom_to_filename(path.c_str());
    message = testing::internal::GetCapturedStderr();
    return result;
  }

  void ExpectEachFailureToChangeNothing(const std::function<void()>& set_up,
                                        Failure::Settings settings, int least_failures);

  const bool is_root = geteuid() == 0;
  fs::path folder, path;
  std::string message;
};

TEST_F(FftwWisdomFiles, TheUsualProgramAddsItsPlanToThoseOfFftw) {
  Save(path, List(kHeader, kPlanA));
  const char* const name = path.c_str();
  float samples[1024];
  fftwf_complex bins[513];
  // [usual]
  fftwf_import_wisdom_from_filename(name);
  fftwf_plan plan = fftwf_plan_dft_r2c_1d(1024, samples, bins, FFTW_MEASURE);
  fftwf_export_wisdom_to_filename(name);
  // [usual]
  fftwf_destroy_plan(plan);
  EXPECT_THAT(BytesOf(path), testing::AllOf(testing::StartsWith(ListBeforeAnother(kHeader, kPlanA)),
                                            HasSubstr("(qft_plan 1 ")));
}

// Files as editors save them

struct Encoding {
  const char* name;
  size_t bytes_per_character;
  bool big_endian;
  std::string mark;
};

const Encoding kUtf8 = {
    .name = "UTF-8", .bytes_per_character = 1, .big_endian = false, .mark = "\xEF\xBB\xBF"};
const Encoding kUtf16Le = {
    .name = "UTF-16LE", .bytes_per_character = 2, .big_endian = false, .mark = "\xFF\xFE"};
const Encoding kUtf16Be = {
    .name = "UTF-16BE", .bytes_per_character = 2, .big_endian = true, .mark = "\xFE\xFF"};
const Encoding kUtf32Le = {
    .name = "UTF-32LE", .bytes_per_character = 4, .big_endian = false, .mark = {"\xFF\xFE\0\0", 4}};
const Encoding kUtf32Be = {
    .name = "UTF-32BE", .bytes_per_character = 4, .big_endian = true, .mark = {"\0\0\xFE\xFF", 4}};
const std::vector<Encoding> kEncodings = {kUtf8, kUtf16Le, kUtf16Be, kUtf32Le, kUtf32Be};

std::string Encode(const std::string& text, const Encoding& encoding, bool has_mark = true,
                   const std::string& line_end = "\r\n") {
  const std::string zeros(encoding.bytes_per_character - 1, '\0');
  std::string bytes = has_mark ? encoding.mark : "";
  for (const char original : text) {
    for (const char c : original == '\n' ? line_end : std::string(1, original))
      bytes += encoding.big_endian ? zeros + c : c + zeros;
  }
  return bytes;
}

const std::string kTwoBuilds = ListBeforeAnother(kHeader, kPlanA) + List(kOtherBuild, kPlanB);

TEST_F(FftwWisdomFiles, EveryEncodingGivesTheCleanResult) {
  for (const Encoding& encoding : kEncodings) {
    for (const bool has_mark : {false, true}) {
      for (const char* line_end : {"\n", "\r\n", "\r"}) {
        SCOPED_TRACE(testing::Message() << encoding.name << ", mark " << has_mark << ", line end "
                                        << testing::PrintToString(line_end));
        Save(path, Encode(kTwoBuilds, encoding, has_mark, line_end));

        fftwf_forget_wisdom();
        FILE* const file = std::fopen(path.c_str(), "r");
        EXPECT_EQ(fftwf_import_wisdom_from_file(file), 1);
        std::fclose(file);
        EXPECT_EQ(Export(), kTwoBuilds);

        fftwf_forget_wisdom();
        EXPECT_EQ(ImportFile(), 1);
        EXPECT_EQ(ExportFile(), 1);
        EXPECT_EQ(Folder(), (Contents{{"wisdom", kTwoBuilds}}));
      }
    }
  }
}

TEST_F(FftwWisdomFiles, StringsAndCallbacksTakeAMarkToo) {
  EXPECT_EQ(Import(Encode(kTwoBuilds, kUtf8)), 1);
  EXPECT_EQ(Export(), kTwoBuilds);
  for (const Encoding& encoding : {kUtf8, kUtf16Le, kUtf16Be, kUtf32Le}) {
    fftwf_forget_wisdom();
    std::istringstream stream(Encode(kTwoBuilds, encoding));
    EXPECT_EQ(ImportByCallback(stream), 1) << encoding.name;
    EXPECT_EQ(Export(), kTwoBuilds) << encoding.name;
  }
}

// PowerShell's >> appends UTF-16 to whatever a file holds, and cat leaves a mark in the middle.
TEST_F(FftwWisdomFiles, JoinedFilesMayDifferInTheirEncoding) {
  for (const Encoding& first : kEncodings) {
    for (const Encoding& second : kEncodings) {
      fftwf_forget_wisdom();
      Save(path, Encode(List(kHeader, kPlanA), first) + Encode(List(kOtherBuild, kPlanB), second));
      EXPECT_EQ(ImportFile(), 1);
      EXPECT_EQ(Export(), kTwoBuilds) << first.name << " and " << second.name;
    }
  }
}

TEST_F(FftwWisdomFiles, ZerosThatAreNoEncodingAreDamage) {
  const std::string text = List(kHeader, kPlanA);
  for (size_t place = 1; place < text.rfind(')'); ++place) {
    std::string damaged = text;
    damaged[place] = '\0';
    Save(path, damaged);
    EXPECT_EQ(ImportFile(), 0) << place;
  }
}

TEST_F(FftwWisdomFiles, FftwsPlansStayInAFileThatWasNeverImported) {
  MakeAPlan();
  const std::string own_list = Export();
  for (const Encoding& encoding : kEncodings) {
    Save(path, Encode(List(kHeader, kPlanA), encoding));
    EXPECT_EQ(ExportFile(), 1);
    EXPECT_EQ(Folder(), (Contents{{"wisdom", ListBeforeAnother(kHeader, kPlanA) + own_list}}));
  }
}

// Files that cannot be read

std::vector<std::string> UnreadableTexts() {
  std::vector<std::string> texts = {"notes\n", List(kOtherPrecision, kPlanA),
                                    "# a comment\n" + List(kHeader, kPlanA),
                                    List(kHeader, kPlanA) + List(kOtherPrecision, kPlanB)};
  const size_t end_of_first_list = kTwoBuilds.find(kOtherBuild);
  for (size_t length = 1; length < kTwoBuilds.rfind(')'); length += 7) {
    const bool cuts_between_lists = length == end_of_first_list || length == end_of_first_list - 1;
    if (!cuts_between_lists) texts.push_back(kTwoBuilds.substr(0, length));
  }
  return texts;
}

TEST_F(FftwWisdomFiles, AnUnreadableFileIsKeptBesideTheNewOne) {
  for (const std::string& text : UnreadableTexts()) {
    for (const bool has_fftws_plans : {false, true}) {
      SCOPED_TRACE(text);
      Clear();
      fftwf_forget_wisdom();
      Save(path, text);
      ImportFile();
      MakeAPlan();
      if (has_fftws_plans) Import(List(kOtherBuild, kPlanB));
      EXPECT_EQ(ExportFile(), 1);
      EXPECT_EQ(Folder(), (Contents{{"wisdom", Export()}, {"wisdom.unread", text}}));
      EXPECT_THAT(message, HasSubstr("is kept in " + path.string() + ".unread\n"));
    }
  }
}

TEST_F(FftwWisdomFiles, EmptyWisdomLeavesAnUnreadableFileAlone) {
  for (const std::string& text : UnreadableTexts()) {
    Save(path, text);
    EXPECT_EQ(ExportFile(), 1);
    EXPECT_EQ(Folder(), (Contents{{"wisdom", text}}));
  }
}

TEST_F(FftwWisdomFiles, ABlankFileNeedsNoCopy) {
  MakeAPlan();
  for (const std::string& text : {std::string(), std::string(" \n"), Encode("\n", kUtf16Le)}) {
    Save(path, text);
    EXPECT_EQ(ImportFile(), 0);
    EXPECT_EQ(ExportFile(), 1);
    EXPECT_EQ(Folder(), (Contents{{"wisdom", Export()}}));
  }
}

TEST_F(FftwWisdomFiles, CopiesNeitherReplaceNorRepeatEachOther) {
  MakeAPlan();
  for (const char* text : {"first", "second", "first"}) {
    Save(path, text);
    fs::permissions(path, fs::perms{0600});
    EXPECT_EQ(ExportFile(), 1);
  }
  EXPECT_EQ(
      Folder(),
      (Contents{{"wisdom", Export()}, {"wisdom.unread", "first"}, {"wisdom.unread.2", "second"}}));
  EXPECT_EQ(fs::status(folder / "wisdom.unread").permissions(), fs::perms{0600});
}

TEST_F(FftwWisdomFiles, AFileThatWasOnlyUnreadableForAWhileIsKeptToo) {
  Save(path, List(kHeader, kPlanA));
  fs::permissions(path, fs::perms::owner_write);
  EXPECT_EQ(ImportFile(), 0);
  Import(List(kOtherBuild, kPlanB));
  EXPECT_EQ(ExportFile(), 0);
  EXPECT_THAT(message, HasSubstr("Permission denied"));

  fs::permissions(path, fs::perms::owner_all);
  for (int exports = 0; exports < 2; ++exports) {
    EXPECT_EQ(ExportFile(), 1);
    EXPECT_EQ(Folder(), (Contents{{"wisdom", Export()}, {"wisdom.unread", List(kHeader, kPlanA)}}));
  }
}

TEST_F(FftwWisdomFiles, AnUnreadableFileStaysIfNoCopyCanBeMade) {
  path = folder / "red\x1B[31m";
  Save(path, "notes");
  ForbidNewFiles();
  MakeAPlan();
  EXPECT_EQ(ExportFile(), 0);
  EXPECT_EQ(BytesOf(path), "notes");
  EXPECT_THAT(message, HasSubstr("not exported to " + folder.string() + "/red?[31m,"));
}

// Failures

// Fails the first call of that kind, then the second, and so on until an export makes no more.
void FftwWisdomFiles::ExpectEachFailureToChangeNothing(const std::function<void()>& set_up,
                                                       Failure::Settings settings,
                                                       int least_failures) {
  int failures = 0;
  for (bool has_struck = true; has_struck; ++settings.index) {
    SCOPED_TRACE(testing::Message() << "call " << static_cast<int>(settings.call) << ", index "
                                    << settings.index << ", lasts " << settings.lasts);
    Clear();
    set_up();
    const Contents before = Folder();
    testing::internal::CaptureStderr();
    std::optional<Failure> failure(std::in_place, settings);
    const int result = fftwf_export_wisdom_to_filename(path.c_str());
    const int cause = errno;
    has_struck = failure->HasStruck();
    failure.reset();
    testing::internal::GetCapturedStderr();

    if (result == 0) {
      ++failures;
      EXPECT_TRUE(has_struck);
      EXPECT_EQ(cause, settings.error);
      EXPECT_EQ(Folder(), before);
    } else {
      // The only failure that does no harm is in closing a file to which nothing was written.
      EXPECT_TRUE(!has_struck || settings.call == SystemCall::kClose);
      EXPECT_EQ(BytesOf(path), Export());
    }
  }
  EXPECT_GE(failures, least_failures) << "call " << static_cast<int>(settings.call);
}

const std::string kShorterText = List(kHeader, kPlanB);
const std::string kLongerText = kTwoBuilds + kTwoBuilds;

TEST_F(FftwWisdomFiles, AFailureAtAnyCallLeavesTheFolderAsItWas) {
  Import(kTwoBuilds);
  const auto link_to_old_file = [&] {
    Save(folder / "target", kShorterText);
    fs::create_symlink("target", path);
  };
  const std::map<std::string, std::function<void()>> situations = {
      {"a new file", [] {}},
      {"a shorter file", [&] { Save(path, kShorterText); }},
      {"a longer file", [&] { Save(path, kLongerText); }},
      {"an unreadable file", [&] { Save(path, kHeader + kPlanA); }},
      {"a link to an old file", link_to_old_file},
      {"a link to a new file", [&] { fs::create_symlink("target", path); }}};
  for (const auto& [name, set_up] : situations) {
    SCOPED_TRACE(name);
    for (const SystemCall call :
         {SystemCall::kWrite, SystemCall::kClose, SystemCall::kSync, SystemCall::kRename}) {
      for (const bool lasts : {false, true}) {
        ExpectEachFailureToChangeNothing(
            set_up, {.call = call, .index = 0, .error = ENOSPC, .lasts = lasts},
            call == SystemCall::kWrite ? 5 : 1);
      }
    }
  }
}

TEST_F(FftwWisdomFiles, AFailureIsUndoneWhereOnlyTheFileIsWritable) {
  Import(kTwoBuilds);
  for (const std::string& old_text : {kShorterText, kLongerText}) {
    const auto set_up = [&] {
      Save(path, old_text);
      ForbidNewFiles();
    };
    for (const SystemCall call : {SystemCall::kWrite, SystemCall::kClose, SystemCall::kSync}) {
      // A disk that takes no write at all could not take the old bytes back either.
      const bool lasts = call != SystemCall::kWrite;
      ExpectEachFailureToChangeNothing(set_up,
                                       {.call = call, .index = 0, .error = EIO, .lasts = lasts},
                                       call == SystemCall::kWrite ? 5 : 1);
    }
  }
}

// The system itself stops these writes, at each size in turn, as a full disk would.
TEST_F(FftwWisdomFiles, ALimitOnSizeLeavesTheFolderAsItWas) {
  Import(kTwoBuilds);
  rlimit original = {};
  ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &original), 0);
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  for (const std::string& old_text : {std::string(), kShorterText, kLongerText}) {
    for (const bool takes_new_files : {true, false}) {
      Clear();
      if (!old_text.empty()) Save(path, old_text);
      if (!takes_new_files) ForbidNewFiles();
      const Contents before = Folder();
      for (rlim_t bytes = 0; bytes < kTwoBuilds.size(); bytes += 9) {
        const rlimit limit = {.rlim_cur = bytes, .rlim_max = original.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
        const int result = fftwf_export_wisdom_to_filename(path.c_str());
        setrlimit(RLIMIT_FSIZE, &original);
        EXPECT_EQ(result, 0) << bytes;
        EXPECT_EQ(Folder(), before) << bytes;
      }
    }
  }
  std::signal(SIGXFSZ, handler);
}

TEST_F(FftwWisdomFiles, AnInterruptedCallIsRepeated) {
  Import(kTwoBuilds);
  for (const SystemCall call : {SystemCall::kWrite, SystemCall::kSync}) {
    Clear();
    const Failure failure({.call = call, .index = 0, .error = EINTR, .lasts = false});
    EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
    EXPECT_TRUE(failure.HasStruck());
    EXPECT_EQ(BytesOf(path), kTwoBuilds);
  }
}

// A container may mount a single file, which no rename can then replace.
TEST_F(FftwWisdomFiles, AMountedFileIsOverwritten) {
  Import(kTwoBuilds);
  Save(path, kLongerText);
  const Failure failure({.call = SystemCall::kRename, .index = 0, .error = EBUSY, .lasts = true});
  EXPECT_EQ(fftwf_export_wisdom_to_filename(path.c_str()), 1);
  EXPECT_EQ(Folder(), (Contents{{"wisdom", kTwoBuilds}}));
}

// Names and permissions

TEST_F(FftwWisdomFiles, LinksStayLinksWhetherOrNotTheirFileExists) {
  fs::create_symlink("second link", path);
  fs::create_symlink(folder / "target", folder / "second link");
  for (const std::string& plan : {kPlanA, kPlanB}) {
    Import(List(kHeader, plan));
    EXPECT_EQ(ExportFile(), 1);
    EXPECT_EQ(Folder(), (Contents{{"wisdom", "-> second link"},
                                  {"second link", "-> " + (folder / "target").string()},
                                  {"target", Export()}}));
  }
}

TEST_F(FftwWisdomFiles, ANewFileFollowsTheUmaskAndAnOldOneKeepsItsPermissions) {
  path = folder / std::string(255, 'w');  // as long as a name can be
  const mode_t original = umask(027);
  EXPECT_EQ(ExportFile(), 1);
  EXPECT_EQ(fs::status(path).permissions(), fs::perms{0640});
  fs::permissions(path, fs::perms{0666});
  EXPECT_EQ(ExportFile(), 1);
  EXPECT_EQ(fs::status(path).permissions(), fs::perms{0666});
  umask(original);
}

TEST_F(FftwWisdomFiles, RootLeavesAFileWithItsOwner) {
  if (!is_root) GTEST_SKIP() << "only root may give a file away";
  Save(path, kShorterText);
  ASSERT_EQ(seteuid(0), 0);
  EXPECT_EQ(ExportFile(), 1);
  struct stat status = {};
  ASSERT_EQ(stat(path.c_str(), &status), 0);
  EXPECT_EQ(status.st_uid, kNobody);
}

TEST_F(FftwWisdomFiles, NamesThatCannotBeWrittenChangeNothing) {
  Import(kTwoBuilds);
  Save(folder / "read-only", kShorterText);
  fs::permissions(folder / "read-only", fs::perms::owner_read);
  fs::create_symlink("loop", folder / "loop");
  const Contents before = Folder();
  for (const fs::path& name : {folder / "read-only", folder / "loop", folder / "no" / "folder",
                               folder / "new/", folder, fs::path(), fs::path("/dev/full")}) {
    EXPECT_EQ(fftwf_export_wisdom_to_filename(name.c_str()), 0) << name;
    EXPECT_EQ(Folder(), before) << name;
  }
  EXPECT_EQ(fftwf_export_wisdom_to_filename(nullptr), 0);
  EXPECT_EQ(fftwf_import_wisdom_from_filename(nullptr), 0);
}

TEST_F(FftwWisdomFiles, StandardOutputKeepsWhatComesBeforeAndAfter) {
  Import(kTwoBuilds);
  for (const char* name : {"/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"}) {
    testing::internal::CaptureStdout();  // which redirects it to a file
    std::printf("before");
    const int result = fftwf_export_wisdom_to_filename(name);
    std::printf("after");
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "before" + kTwoBuilds + "after") << name;
    EXPECT_EQ(result, 1) << name;
  }
}

TEST_F(FftwWisdomFiles, ADescriptorsNameReachesTheFileThatIsOpen) {
  Import(kTwoBuilds);
  Save(path, kLongerText);
  const int descriptor = open(path.c_str(), O_RDWR);
  fs::remove(path);
  path = "/dev/fd/" + std::to_string(descriptor);
  EXPECT_EQ(ExportFile(), 1);
  EXPECT_EQ(BytesOf(path), kTwoBuilds);
  EXPECT_EQ(Folder(), Contents());
  close(descriptor);
}

TEST_F(FftwWisdomFiles, APipeIsWrittenToAndStaysAPipe) {
  Import(kTwoBuilds);
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  const int reading_end = open(path.c_str(), O_RDONLY | O_NONBLOCK);
  EXPECT_EQ(ExportFile(), 1);
  std::string bytes(kTwoBuilds.size(), '\0');
  EXPECT_EQ(read(reading_end, bytes.data(), bytes.size()), std::ssize(bytes));
  EXPECT_EQ(bytes, kTwoBuilds);
  EXPECT_TRUE(fs::is_fifo(path));
  close(reading_end);
}

}  // namespace

}  // namespace qft::test
