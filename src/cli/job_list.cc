// Which recordings are meant, and the name of each one's output.

#include <algorithm>
#include <map>
#include <set>

#include "cli/paths.h"
#include "cli/jobs.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

namespace fs = std::filesystem;

constexpr std::string_view kRecordingExtensions =
    " .3gp .aac .ac3 .adts .aif .aifc .aiff .amr .ape .au .avi .bwf .caf .dsf .dts .eac3 .flac "
    ".flv .m2ts .m4a .m4b .m4r .m4v"
    " .mka .mkv .mov .mp2 .mp3 .mp4 .mpc .mpeg .mpg .mts .mxf .nist .oga .ogg .ogv .opus .rf64 "
    ".shn .snd .sph .spx .ts .tta .voc"
    " .w64 .wav .wave .weba .webm .wma .wmv .wv ";

struct Source {
  fs::path path;
  fs::path name;  // in the output folder
};

// Hidden files, links to folders and the output's folder are not entered.
struct FolderScan {
  void Add(const fs::path& folder, const fs::path& name) {
    std::error_code error;
    std::set<fs::path> entries;
    for (fs::directory_iterator i(folder, error); !error && i != fs::directory_iterator();
         i.increment(error))
      entries.insert(i->path());
    if (error) Complain("cannot list '" + folder.string() + "': " + error.message());
    complete = complete && !error;
    for (const fs::path& path : entries) {
      if (path.filename().string().starts_with('.')) continue;
      const bool named =
          any_name || kRecordingExtensions.find(" " + ExtensionOf(path) + " ") != std::string::npos;
      if (IsFolder(path) && !fs::is_symlink(path)) {
        if (Canonical(path) != output) Add(path, name / path.filename());
      } else if (named && !IsFolder(path) && !fs::is_other(path, error)) {
        sources.push_back({path, name / path.filename()});
      } else if (skipped++ == 0) {
        first_skipped = path;
      }
    }
  }

  fs::path output;
  bool any_name;
  std::vector<Source> sources = {};
  bool complete = true;
  size_t skipped = 0;
  fs::path first_skipped = {};
};

std::vector<Source> FindSources(const Files& files, bool any_name, bool& complete) {
  FolderScan scan{Canonical(fs::path(files.output) / "x").parent_path(), any_name};
  for (const std::string& input : files.inputs) {
    if (input == "-" && files.inputs.size() > 1)
      throw std::runtime_error("standard input must be the only recording");
    const fs::path name = input == "-" ? "stdin" : fs::path(input).filename();
    if (!IsFolder(input)) scan.sources.push_back({input, name});
    if (IsFolder(input))
      scan.Add(input, files.inputs.size() > 1
                          ? Canonical(fs::path(input) / "x").parent_path().filename()
                          : "");
  }
  if (scan.skipped > 0)
    Note("passed over " + Counted(scan.skipped, "file") +
         " without a recording's extension, such as '" + scan.first_skipped.string() + "'");
  std::set<fs::path> seen;
  std::erase_if(scan.sources,
                [&](const Source& source) { return !seen.insert(Canonical(source.path)).second; });
  if (scan.sources.empty())
    throw std::runtime_error("there are no recordings in '" + files.inputs.front() + "'");
  complete = scan.complete;
  return scan.sources;
}

// a.wav gives a.png; beside a.flac, a.wav.png; and beside another a.wav, a.wav-2.png. Some file
// systems ignore case.
std::vector<Job> NameOutputs(const Files& files, const std::vector<Source>& sources) {
  const auto key = [&](const fs::path& name) {
    return LowerCase(Canonical(files.output / name).string());
  };
  const auto plain = [&](const Source& source) {
    return fs::path(source.name).replace_extension(files.format);
  };
  std::map<std::string, size_t> wanted;
  for (const Source& source : sources) ++wanted[key(plain(source))];
  std::vector<Job> jobs;
  for (const Source& source : sources) {
    fs::path name = plain(source);
    if (wanted[key(name)] > 1) {
      name = source.name.string() + "." + files.format;
      for (int copy = 2; !wanted.emplace(key(name), 2).second; ++copy)
        name = source.name.string() + "-" + std::to_string(copy) + "." + files.format;
      Note("'" + source.path.string() + "' shares its name, and goes to '" +
           (files.output / name).string() + "'");
    }
    jobs.push_back({source.path.string(), (files.output / name).string()});
  }
  return jobs;
}

bool HasFormat(const Files& files) {
  return std::ranges::count(files.formats, ExtensionOf(files.output)) > 0;
}

void RequireFormat(const Files& files) {
  const bool audio = files.formats.front() == ".wav";
  if (HasFormat(files)) return;
  throw std::runtime_error("cannot tell the format of '" + files.output + "'; end its name in " +
                           (audio ? ".wav, .flac or .aiff" : ".svg, .pdf, .png, .npy or .csv") +
                           ", or for a folder in /");
}

void RequireInputsSpared(const std::vector<Job>& jobs, const std::string& also_read) {
  std::map<fs::path, std::string> inputs;
  if (!also_read.empty()) inputs.emplace(Canonical(also_read), also_read);
  for (const Job& job : jobs) inputs.emplace(Canonical(job.input), job.input);
  for (const Job& job : jobs) {
    std::error_code no_such_file;
    const auto found = inputs.find(Canonical(job.output));
    if (found != inputs.end() || fs::equivalent(job.input, job.output, no_such_file))
      throw std::runtime_error("the output would replace the input '" +
                               (found != inputs.end() ? found->second : job.input) + "'");
  }
}

}  // namespace

std::vector<Job> PlanJobs(const Files& files, const std::string& also_read, bool any_name,
                          bool& complete) {
  const bool many = files.inputs.size() > 1 || IsFolder(files.inputs.front());
  const bool named_folder =
      files.output.ends_with('/') || (IsFolder(files.output) && (many || !HasFormat(files)));
  std::vector<Job> jobs = {{files.inputs.front(), files.output}};
  if (many && !named_folder && (HasFormat(files) || fs::exists(files.output))) {
    throw std::runtime_error("several recordings, or a directory of them, go to a folder, and '" +
                             files.output + "' names a file; give -o FOLDER, and --format");
  }
  many || named_folder
      ? static_cast<void>(jobs = NameOutputs(files, FindSources(files, any_name, complete)))
      : RequireFormat(files);
  RequireInputsSpared(jobs, also_read);
  for (size_t i = 0; (many || named_folder) && i < jobs.size(); ++i) {
    const fs::path folder = fs::path(jobs[i].output).parent_path();
    std::error_code error;
    fs::create_directories(folder, error);
    if (error && !IsFolder(files.output))
      throw std::runtime_error("cannot create '" + folder.string() + "': " + error.message());
  }
  return jobs;
}

}  // namespace qft::cli
