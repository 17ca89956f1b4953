// A mark by which the tool knows its own earlier output from a user's recording.
//
// In a folder of recordings, the name and the contents of a WAV do not tell whether it may be
// replaced. So an output that goes there gets an extended attribute, which names the input that it
// was made from, and states its size and time of change. A file with a matching mark holds nothing
// that another run could not make again. Whatever goes wrong with a mark, it does not match, and
// the file is then kept.

#pragma once

#include <filesystem>
#include <string>

#include "cli/file.h"

namespace qft::cli {

// Marks a file whose bytes are all written. It does nothing where there are no extended attributes.
void SetOriginMark(const File& file, const std::string& origin);

// Whether the file was marked with this origin, and has not changed since.
bool HasOriginMark(const std::filesystem::path& path, const std::string& origin);

}  // namespace qft::cli
