// The files that the flags of `qft features` name. Each is text in UTF-8, UTF-16 or UTF-32, with or
// without a byte-order mark, and with any line ends. Every failure throws, and names the file.

#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "models/front_end.h"

namespace qft::cli {

// Reads a preprocessor_config.json, or the one in a model's folder.
models::FrontEnd ReadModelConfig(const std::string& path);

struct NumberTable {
  std::vector<double> numbers;  // row after row
  size_t rows = 0;
};

// Reads rows of numbers, with spaces, tabs or commas between them, as numpy's savetxt writes them.
// A # starts a comment.
NumberTable ReadNumbers(const std::string& path);

}  // namespace qft::cli
