// The tool's commands, apart from the parsing of their flags. Each throws on failure.

#pragma once

#include <string>

#include "cli/output/frame_writer.h"
#include "qft/qft.hpp"

namespace qft::cli {

struct SpectrumCommand {
  std::string input, output;
  size_t frame_length = 1024;
  std::string window = "hann";
  qft_precision precision = QFT_F32;
  SpectrumOptions spectrum = {
      .hop = 256, .kind = QFT_SPECTRUM_DB, .scaling = QFT_SCALING_AMPLITUDE};
  Options options;
  PictureOptions picture;

  void Run() const;
};

// What is left unset comes from the preset.
struct FeaturesCommand {
  std::string input, output, preset;
  size_t bands = 0, coefficients = 0;
  double low_hz = -1, high_hz = 0;
  std::optional<qft_framing> framing;
  bool energy = false, allow_empty_bands = false;
  qft_precision precision = QFT_F32;
  Options options;
  PictureOptions picture;

  void Run() const;
};

struct ConvolveCommand {
  std::string input, response, output;
  double gain_db = 0;
  Options options = {.flush_denormals = 1};

  void Run() const;
};

struct InfoCommand {
  size_t n = 1024;
  qft_kind kind = QFT_R2C;
  qft_precision precision = QFT_F32;
  Options options;

  void Run() const;
};

}  // namespace qft::cli
