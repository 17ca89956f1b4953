#include "cli/job_list.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <stdexcept>
#include <system_error>

#include "cli/paths.h"
#include "cli/recording_search.h"
#include "cli/report.h"
#include "cli/spared_inputs.h"
#include "cli/text.h"

namespace qft::cli {

namespace fs = std::filesystem;

namespace {

// Gives each recording a name in the output folder that no other has. a.wav gives a.png; beside
// a.flac it gives a.wav.png; and beside another a.wav, a.wav-2.png.
class OutputNamer {
 public:
  OutputNamer(const Files& files, const std::vector<FoundRecording>& recordings)
      : folder_(files.output), extension_("." + files.format) {
    for (const FoundRecording& recording : recordings) {
      const std::string key = KeyOf(PlainName(recording));
      if (!taken_.insert(key).second) contested_.insert(key);
    }
  }

  fs::path OutputOf(const FoundRecording& recording) {
    fs::path output = PlainName(recording);
    if (!contested_.contains(KeyOf(output))) return output;
    // The numbers go on from the last recording of this name, so that none is tried twice.
    size_t& number = last_numbers_[KeyOf(NumberedName(recording, 1))];
    do {
      output = NumberedName(recording, ++number);
    } while (!taken_.insert(KeyOf(output)).second);
    Note("'" + recording.path.string() + "' shares its name, and goes to '" + output.string() +
         "'");
    return output;
  }

 private:
  // Two names are one if a link joins them, or if they differ only in case, which some file systems
  // ignore.
  static std::string KeyOf(const fs::path& output) { return LowerCase(Canonical(output).string()); }

  fs::path PlainName(const FoundRecording& recording) const {
    return folder_ / fs::path(recording.name).replace_extension(extension_);
  }

  // The first goes without its number.
  fs::path NumberedName(const FoundRecording& recording, size_t number) const {
    const std::string suffix = number == 1 ? "" : "-" + std::to_string(number);
    return folder_ / (recording.name.string() + suffix + extension_);
  }

  fs::path folder_;
  std::string extension_;
  std::set<std::string> taken_;
  std::set<std::string> contested_;  // the plain names that several recordings would have
  std::map<std::string, size_t> last_numbers_;
};

bool OutputHasFormat(const Files& files) {
  return std::ranges::count(files.formats, ExtensionOf(files.output)) > 0;
}

bool MayHaveSeveralRecordings(const Files& files) {
  return files.inputs.size() > 1 || IsFolder(files.inputs.front());
}

// Whether -o means a folder. For several recordings it must, and for one it may.
bool WritesToFolder(const Files& files) {
  if (files.output.ends_with('/')) return true;
  if (!MayHaveSeveralRecordings(files)) return IsFolder(files.output) && !OutputHasFormat(files);
  if (IsFolder(files.output)) return true;
  if (OutputHasFormat(files) || fs::exists(files.output)) {
    throw std::runtime_error("several recordings, or a directory of them, go to a folder, and '" +
                             files.output + "' names a file; give -o FOLDER, and --format");
  }
  return true;
}

JobList JobsForFolder(const Files& files, bool raw) {
  const SearchResult found = FindRecordings(files.inputs, files.output, raw);
  JobList list{.jobs = {}, .complete = found.complete};
  OutputNamer namer(files, found.recordings);
  for (const FoundRecording& recording : found.recordings) {
    list.jobs.push_back(
        {.input = recording.path.string(), .output = {.path = namer.OutputOf(recording).string()}});
  }
  return list;
}

JobList JobForFile(const Files& files) {
  if (!OutputHasFormat(files)) {
    const bool writes_sound = files.formats.front() == ".wav";
    throw std::runtime_error(
        "cannot tell the format of '" + files.output + "'; end its name in " +
        (writes_sound ? ".wav, .flac or .aiff" : ".svg, .pdf, .png, .npy or .csv") +
        ", or for a folder in /");
  }
  return {.jobs = {{.input = files.inputs.front(), .output = {.path = files.output}}}};
}

}  // namespace

JobList PlanJobs(const Files& files, bool raw) {
  if (files.output.empty()) throw std::runtime_error("the name of the output is empty");
  JobList list = WritesToFolder(files) ? JobsForFolder(files, raw) : JobForFile(files);
  std::vector<std::string> others = files.settings;
  if (!files.response.empty()) others.push_back(files.response);
  RequireInputsSpared(list.jobs, others);
  GuardInputFolders(list.jobs, files.inputs, raw);
  return list;
}

// A folder within the output folder that cannot be made fails only the jobs that write to it.
void CreateOutputFolders(const Files& files, const JobList& list) {
  if (!WritesToFolder(files)) return;
  for (const Job& job : list.jobs) {
    const fs::path folder = fs::path(job.output.path).parent_path();
    std::error_code error;
    fs::create_directories(folder, error);
    if (error && !IsFolder(files.output))
      throw std::runtime_error("cannot create '" + folder.string() + "': " + error.message());
  }
}

}  // namespace qft::cli
