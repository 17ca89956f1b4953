// The tool's four commands. Each is a struct that holds its settings, with their defaults. main.cc
// fills one from the flags and calls its Run(), which throws on failure.

#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "cli/features/feature_recipe.h"
#include "cli/input/audio_reader.h"
#include "cli/job_list.h"
#include "cli/output/frame_writer.h"
#include "qft/qft.hpp"

namespace qft::cli {

// The files of a command that writes frames, as pictures or as tables.
inline Files FrameFiles(const std::string& usual_format) {
  return {.formats = {".png", ".svg", ".pdf", ".npy", ".csv"}, .format = usual_format};
}

struct SpectrumCommand {
  Files files = FrameFiles("png");
  ReadOptions read;
  size_t frame_length = 1024;
  std::string window = "hann";
  bool welch = false;
  qft_precision precision = QFT_F32;
  SpectrumOptions spectrum = {
      .hop = 256, .kind = QFT_SPECTRUM_DB, .scaling = QFT_SCALING_AMPLITUDE};
  Options options;
  PictureOptions picture;
  Spacing axis = Spacing::kLinear;
  std::optional<double> low_hz, high_hz;

  void Run() const;
};

struct FeaturesCommand {
  Files files = FrameFiles("npy");
  ReadOptions read;
  FeatureRequest request;
  bool prints_settings = false;
  qft_precision precision = QFT_F32;
  Options options;
  PictureOptions picture;

  void Run() const;
};

struct ConvolveCommand {
  Files files = {.formats = {".wav", ".flac", ".aiff", ".aif"}, .format = "wav"};
  ReadOptions read;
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

// A plan whose kind and precision are known only at run time.
using AnyPlan = std::unique_ptr<qft_plan, decltype(&qft_plan_destroy)>;

inline AnyPlan MakePlan(qft_kind kind, qft_precision precision, size_t n, const Options& options) {
  qft_plan* plan = nullptr;
  if (const Status status = qft_plan_create(&plan, kind, precision, n, &options))
    throw Error(status, qft_last_error());
  return {plan, qft_plan_destroy};
}

// Whether the flags say that the samples have no header.
inline bool IsRaw(const ReadOptions& read) { return read.raw.encoding != 0; }

}  // namespace qft::cli
