// The outputs of `qft spectrum` and `qft features`. Both commands give a run of frames, each a row
// of values, and a writer turns those into a table or a picture. A writer takes the
// frames as they come, and its memory does not grow with their number.

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/output/axis.h"
#include "cli/output/output_file.h"

namespace qft::cli {

// What the frames are: how many values each has, and where they lie in time and frequency.
struct FrameShape {
  std::string title;
  std::vector<size_t> channels;  // their numbers in the recording
  size_t width = 0;              // the values in a frame
  bool complex = false;
  // These two shape a .npy array of real values. The first makes it (channels, values, frames). The
  // second, unless it is 0, adds an axis after the channels with so many copies of each.
  bool values_first = false;
  size_t copies = 0;
  double first_seconds = 0;  // the centre of frame 0
  double hop_seconds = 0;
  // Where value i lies on the legend's axis. The places rise with i.
  std::function<double(size_t)> place = {};
  // The heading of value i's column in a table.
  std::function<std::string(size_t)> heading = {};

  size_t FrameScalars() const { return width * (complex ? 2 : 1); }
  double Seconds(double frame) const { return first_seconds + frame * hop_seconds; }
};

template <class T>
class FrameWriter {
 public:
  FrameWriter() = default;
  FrameWriter(const FrameWriter&) = delete;
  FrameWriter& operator=(const FrameWriter&) = delete;
  virtual ~FrameWriter() = default;

  // Takes the next `frames` frames, as values[channel][frame][scalar].
  virtual void Write(std::span<const T> values, size_t frames) = 0;
  // Completes the file, which the caller then commits.
  virtual void Finish() = 0;
};

template <class T>
using WriterPtr = std::unique_ptr<FrameWriter<T>>;

struct PictureOptions {
  size_t width = 1200;  // of the plot, in pixels
  size_t height = 0;    // of each channel's plot; 0 fits it to the number of channels
  double range_db = 100;
};

// What a frame's values stand for in a picture.
struct Legend {
  Axis axis;
  std::string unit;
  // Set if the values are powers, which are drawn in dB down to this level.
  std::optional<double> floor_db = {};
};

inline bool IsPicture(const std::string& format) {
  return format == ".png" || format == ".svg" || format == ".pdf";
}

// Each of these takes its format from the file.

template <class T>
WriterPtr<T> TableWriter(OutputFile& file, const FrameShape& shape);

template <class T>
WriterPtr<T> PictureWriter(OutputFile& file, const FrameShape& shape, const Legend& legend,
                           const PictureOptions& picture);

// Writes Welch's average, which is [channel][bin], as a table or as a plot. A plot takes dB.
template <class T>
void WriteAverage(OutputFile& file, const FrameShape& shape, const Legend& legend,
                  const PictureOptions& picture, std::span<const T> levels);

// The header of a .npy file in format 1.0. It has one size whatever the shape, so that it can be
// written again once the number of frames is known.
std::string NpyHeader(bool complex, size_t scalar_bytes, const std::vector<uint64_t>& shape);

}  // namespace qft::cli
