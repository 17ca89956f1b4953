// From the files and folders on the command line to a job for each recording. The recordings are
// found (recording_search.h), each gets an output of its own, and the whole list is refused if any
// output would replace an input (spared_inputs.h). Nothing is written before that.

#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/jobs.h"

namespace qft::cli {

// What the command line says about files.
struct Files {
  std::vector<std::string> formats;  // the extensions that the command can write, with their dots
  std::string format;                // of the files in an output folder, without its dot
  std::vector<std::string> inputs = {};
  std::string response = {};  // a further input that every job reads, if the command has one
  std::vector<std::string> settings = {};  // the files that flags name, which are read first
  std::string output = {};
  size_t jobs = 0;  // at once; 0 is one for each core
};

// With `raw`, the samples have no header, and so every file in a folder is a recording.
JobList PlanJobs(const Files& files, bool raw);

// Creates the folders that the outputs go to, if `files` names a folder as the output.
void CreateOutputFolders(const Files& files, const JobList& list);

}  // namespace qft::cli
