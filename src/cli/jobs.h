// A job turns one recording into one output. This runs a list of them on several cores, so that one
// that fails leaves the others alone.

#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "cli/output/output_file.h"

namespace qft::cli {

struct Job {
  std::string input;
  Destination output;
  std::function<void(double)> progress = {};  // takes the fraction of the job that is done
};

struct JobList {
  std::vector<Job> jobs;
  bool complete = true;  // false if a folder could not be listed, which has been reported
};

// Thrown when some recordings have failed. Each has been named, so there is no more to say.
struct SomeFailed {};

// Calls `run` for each job, on up to `at_once` threads, or for 0 on one thread for each core. What
// a job throws is reported, and the other jobs go on.
void RunJobs(JobList list, size_t at_once, const std::function<void(const Job&)>& run);

}  // namespace qft::cli
