// No output ever replaces an input. Two rules see to that, and each refuses the whole run before
// anything is written.

#pragma once

#include <string>
#include <vector>

#include "cli/jobs.h"

namespace qft::cli {

// No output may be a file that the run reads: any job's recording, one of the `others`, or the file
// behind standard input. Files are compared and not names, so no link or other spelling gets past
// this.
void RequireInputsSpared(const std::vector<Job>& jobs, const std::vector<std::string>& others);

// The search for recordings passes over the output folder, so a file there is no job's input. But
// where that folder lies within one of `inputs`, the file may be a recording all the same. So an
// output with a recording's name replaces a file there only if its mark shows that file to be an
// earlier output of the same recording. This gives such jobs the origin for their own marks.
void GuardInputFolders(std::vector<Job>& jobs, const std::vector<std::string>& inputs, bool raw);

}  // namespace qft::cli
