// Finds the recordings that the files and folders on the command line stand for.
//
// A folder is searched to any depth. The search passes over hidden files, links to folders, and the
// output folder. A link to a file is a recording of its own, whatever else leads to that file.

#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace qft::cli {

struct FoundRecording {
  std::filesystem::path path;
  std::filesystem::path name;  // its place in the output folder, still with its own extension
};

struct SearchResult {
  std::vector<FoundRecording> recordings;
  bool complete = true;  // false if a folder could not be listed, which has been reported
};

// Whether a search takes a file of this name. With `raw`, it takes any.
bool IsRecordingName(const std::filesystem::path& path, bool raw);

// Throws if there are no recordings.
SearchResult FindRecordings(const std::vector<std::string>& inputs,
                            const std::filesystem::path& output_folder, bool raw);

}  // namespace qft::cli
