#include "cli/recording_search.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <stdexcept>
#include <string_view>
#include <system_error>
#include <utility>

#include "cli/paths.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace fs = std::filesystem;

namespace {

constexpr auto kRecordingExtensions = std::to_array<std::string_view>(
    {".3gp",  ".aac",  ".ac3",  ".adts", ".aif", ".aifc", ".aiff", ".amr",  ".ape", ".au",
     ".avi",  ".bwf",  ".caf",  ".dff",  ".dsf", ".dts",  ".eac3", ".flac", ".flv", ".m2ts",
     ".m4a",  ".m4b",  ".m4r",  ".m4v",  ".mka", ".mkv",  ".mov",  ".mp2",  ".mp3", ".mp4",
     ".mpc",  ".mpeg", ".mpg",  ".mts",  ".mxf", ".nist", ".oga",  ".ogg",  ".ogv", ".opus",
     ".rf64", ".shn",  ".snd",  ".sph",  ".spx", ".tak",  ".ts",   ".tta",  ".voc", ".w64",
     ".wav",  ".wave", ".weba", ".webm", ".wma", ".wmv",  ".wv"});

class RecordingSearch {
 public:
  RecordingSearch(const fs::path& output_folder, bool raw)
      : output_folder_(Canonical(output_folder)), raw_(raw) {}

  // A path that comes twice, as in `a.wav ./a.wav`, counts once. Its spelling alone cannot tell
  // that, for ".." after a link leads elsewhere; nor can its target, which two links may share.
  void AddFile(const fs::path& path, const fs::path& name) {
    if (seen_.emplace(SpelledOut(path), Canonical(path)).second)
      result_.recordings.push_back({.path = path, .name = name});
  }

  void AddFolder(const fs::path& folder, const fs::path& name) {
    for (const fs::path& path : SortedEntries(folder)) {
      if (path.filename().string().starts_with('.')) continue;
      std::error_code no_such_file;
      const bool is_folder = IsFolder(path);
      const bool is_device_or_pipe = fs::is_other(path, no_such_file);
      if (is_folder && !fs::is_symlink(path, no_such_file)) {
        if (Canonical(path) != output_folder_) AddFolder(path, name / path.filename());
      } else if (!is_folder && !is_device_or_pipe && IsRecordingName(path, raw_)) {
        AddFile(path, name / path.filename());
      } else {
        if (passed_over_ == 0) first_passed_over_ = path;
        ++passed_over_;
      }
    }
  }

  SearchResult Finish() {
    if (passed_over_ > 0) {
      Note("passed over " + Counted(passed_over_, "file") +
           " without a recording's extension, such as '" + first_passed_over_.string() + "'");
    }
    return std::move(result_);
  }

 private:
  std::set<fs::path> SortedEntries(const fs::path& folder) {
    std::set<fs::path> entries;
    std::error_code error;
    fs::directory_iterator entry(folder, error);
    while (!error && entry != fs::directory_iterator()) {
      entries.insert(entry->path());
      entry.increment(error);
    }
    if (error) {
      Complain("cannot list '" + folder.string() + "': " + error.message());
      result_.complete = false;
    }
    return entries;
  }

  fs::path output_folder_;
  bool raw_;
  SearchResult result_;
  std::set<std::pair<fs::path, fs::path>> seen_;
  size_t passed_over_ = 0;
  fs::path first_passed_over_;
};

// Among several inputs, each folder has one of its name in the output folder. A link gives the name
// of the folder that it leads to, unless another input leads there too.
std::map<std::string, fs::path> NameInputFolders(const std::vector<std::string>& inputs) {
  std::map<fs::path, std::set<fs::path>> spellings;  // of each folder
  for (const std::string& input : inputs) {
    if (IsFolder(input)) spellings[Canonical(input)].insert(SpelledOut(input));
  }
  std::map<std::string, fs::path> names;
  for (const std::string& input : inputs) {
    if (!IsFolder(input)) continue;
    const fs::path folder = Canonical(input);
    const fs::path namesake = spellings[folder].size() > 1 ? SpelledOut(input) : folder;
    names[input] = inputs.size() > 1 ? namesake.filename() : fs::path();
  }
  return names;
}

}  // namespace

bool IsRecordingName(const fs::path& path, bool raw) {
  return raw || std::ranges::count(kRecordingExtensions, ExtensionOf(path)) > 0;
}

SearchResult FindRecordings(const std::vector<std::string>& inputs, const fs::path& output_folder,
                            bool raw) {
  if (inputs.size() > 1 && std::ranges::count(inputs, "-") > 0)
    throw std::runtime_error("standard input must be the only recording");
  const std::map<std::string, fs::path> folder_names = NameInputFolders(inputs);
  RecordingSearch search(output_folder, raw);
  for (const std::string& input : inputs) {
    if (const auto folder = folder_names.find(input); folder != folder_names.end()) {
      search.AddFolder(input, folder->second);
    } else {
      search.AddFile(input, input == "-" ? "stdin" : fs::path(input).filename());
    }
  }
  SearchResult result = search.Finish();
  if (result.recordings.empty())
    throw std::runtime_error("there are no recordings in '" + inputs.front() + "'");
  return result;
}

}  // namespace qft::cli
