// The tool's commands, apart from the parsing of their flags. Each throws on failure.

#pragma once

#include <string>

#include "cli/input/audio_reader.h"
#include "cli/job_list.h"
#include "cli/paths.h"
#include "cli/output/frame_writer.h"
#include "qft/qft.hpp"

namespace qft::cli {

inline Files FrameFiles(const std::string& format) {
  return {{".png", ".svg", ".pdf", ".npy", ".csv"}, format};
}

// A shape with all but the place and the heading of each value.
template <class T>
FrameShape ShapeOf(const Job& job, const ReadOptions& read, const AudioReader<T>& reader,
                   size_t width, double first_seconds, size_t hop) {
  const std::string name =
      job.input == "-" ? reader.Name() : std::filesystem::path(job.input).filename().string();
  return {name + (read.mono ? ", mixed to mono" : ""),
          reader.ChannelNumbers(),
          width,
          false,
          read.start + first_seconds,
          static_cast<double>(hop) / reader.SampleRate(),
          {},
          {}};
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

// What is left unset comes from the preset.
struct FeaturesCommand {
  Files files = FrameFiles("npy");
  ReadOptions read;
  std::string preset;
  size_t bands = 0, coefficients = 0;
  std::optional<double> low_hz, high_hz;
  std::optional<qft_framing> framing;
  bool energy = false, allow_empty_bands = false;
  qft_precision precision = QFT_F32;
  Options options;
  PictureOptions picture;

  void Run() const;
};

struct ConvolveCommand {
  Files files = {{".wav", ".flac", ".aiff", ".aif"}, "wav"};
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

}  // namespace qft::cli
