// What `qft spectrum` and `qft features` share. Both cut a recording into frames, and the flags can
// ask for frames that take gigabytes. So both check all that they can before they prepare a
// transform: first the flags, and then that the recording fills a frame.

#pragma once

#include <cstddef>
#include <filesystem>
#include <stdexcept>
#include <string>

#include "cli/commands.h"

namespace qft::cli {

// Fails if one frame of all the channels would be too large. `remedy` says which flags to change.
inline void RequireFrameFits(size_t fft_length, size_t channels, const std::string& remedy) {
  constexpr size_t kMostFrameSamples = size_t{1} << 28;
  if (fft_length <= kMostFrameSamples / channels) return;
  throw std::runtime_error("a frame of all the channels may have " +
                           std::to_string(kMostFrameSamples) + " samples; " + remedy);
}

// Fails if --isa names an instruction set that cannot run here. The smallest plan tells.
inline void RequireIsa(const Options& options) {
  MakePlan(QFT_R2C, QFT_F32, 1, {.isa = options.isa});
}

// The heading of a recording's picture.
template <class T>
std::string TitleOf(const Job& job, const ReadOptions& read, const AudioReader<T>& reader) {
  const std::string name =
      job.input == "-" ? reader.Name() : std::filesystem::path(job.input).filename().string();
  return read.mono ? name + ", mixed to mono" : name;
}

}  // namespace qft::cli
