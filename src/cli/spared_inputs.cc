#include "cli/spared_inputs.h"

#include <filesystem>
#include <map>
#include <optional>
#include <stdexcept>
#include <system_error>
#include <variant>

#include "cli/output/origin_mark.h"
#include "cli/paths.h"
#include "cli/recording_search.h"

namespace qft::cli {

namespace fs = std::filesystem;

namespace {

// A file that exists is known by its identity. A missing input is known by its place, because one
// job would otherwise read what another has just put there.
using FileOrPlace = std::variant<FileIdentity, fs::path>;

FileOrPlace FileOrPlaceOf(const fs::path& path) {
  if (const std::optional<FileIdentity> identity = IdentityOf(path)) return *identity;
  return Canonical(path);
}

// The folders on the command line, with the names that it gives them.
using InputFolders = std::map<FileIdentity, std::string>;

// The input folder that an output lies within. Links can lead into a folder or out of it, so the
// path counts as it is spelled, with the links of its folders followed, and with its own too.
std::optional<std::string> InputFolderAround(const fs::path& output, const InputFolders& folders) {
  const fs::path in_real_folder = Canonical(output.parent_path()) / output.filename();
  for (fs::path path : {SpelledOut(output), in_real_folder, Canonical(output)}) {
    while (path.has_relative_path()) {
      path = path.parent_path();
      const std::optional<FileIdentity> identity = IdentityOf(path);
      if (identity && folders.contains(*identity)) return folders.at(*identity);
    }
  }
  return std::nullopt;
}

// The way from the output to its recording, which stays the same if the whole folder is moved.
std::string OriginOf(const Job& job) {
  return Canonical(job.input).lexically_relative(Canonical(job.output.path).parent_path()).string();
}

}  // namespace

void RequireInputsSpared(const std::vector<Job>& jobs, const std::vector<std::string>& others) {
  std::map<FileOrPlace, std::string> inputs;
  for (const std::string& other : others) inputs.emplace(FileOrPlaceOf(other), other);
  for (const Job& job : jobs) inputs.emplace(FileOrPlaceOf(job.input), job.input);
  for (const Job& job : jobs) {
    // A path such as new/../a.wav leads to a file only once its ".." is resolved.
    const auto input = inputs.find(FileOrPlaceOf(Canonical(job.output.path)));
    if (input == inputs.end()) continue;
    const std::string& path = input->second == "-" ? job.output.path : input->second;
    throw std::runtime_error("the output would replace the input '" + path + "'");
  }
}

void GuardInputFolders(std::vector<Job>& jobs, const std::vector<std::string>& inputs, bool raw) {
  InputFolders folders;
  for (const std::string& input : inputs) {
    const std::optional<FileIdentity> identity = IdentityOf(input);
    if (identity && IsFolder(input)) folders.emplace(*identity, input);
  }
  if (folders.empty()) return;
  for (Job& job : jobs) {
    const fs::path output = job.output.path;
    const fs::path target = Canonical(output);
    if (!IsRecordingName(output, raw) && !IsRecordingName(target, raw)) continue;
    const std::optional<std::string> folder = InputFolderAround(output, folders);
    if (!folder) continue;
    job.output.origin = OriginOf(job);
    std::error_code no_such_file;
    if (!fs::is_regular_file(target, no_such_file) || HasOriginMark(target, job.output.origin))
      continue;
    throw std::runtime_error("the output would replace '" + job.output.path +
                             "', which lies in the input folder '" + *folder +
                             "' and may be a recording; move or delete that file, or give -o a "
                             "folder outside '" +
                             *folder + "'");
  }
}

}  // namespace qft::cli
