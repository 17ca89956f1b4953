// From the named files and folders to a job for each recording, and those on several cores.

#pragma once

#include <functional>
#include <string>
#include <vector>

namespace qft::cli {

struct Files {
  std::vector<std::string> formats;  // the extensions that can be written, with their dots
  std::string format;                // in an output folder, without its dot
  std::vector<std::string> inputs = {};
  std::string output = {};
  size_t jobs = 0;  // at once; 0 is one for each core
};

struct Job {
  std::string input, output;
  std::function<void(double)> progress = {};  // takes the fraction that is done
};

// Some recordings failed, and each has been named.
struct SomeFailed {};

// `also_read` is protected as an input is. With `any_name`, a folder's files count whatever they
// are called. `complete` is false if part of a folder could not be listed.
std::vector<Job> PlanJobs(const Files& files, const std::string& also_read, bool any_name,
                          bool& complete);

// Calls `run` for each job. The others go on after one that throws.
void RunJobs(const Files& files, const std::string& also_read, bool any_name,
             const std::function<void(const Job&)>& run);

}  // namespace qft::cli
