// The outputs of `qft spectrum` and `qft features`. Each takes frames as they come, in bounded
// memory.

#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "cli/file.h"
#include "cli/output/axis.h"
#include "qft/spectrum.h"

namespace qft::cli {

struct FrameShape {
  std::string title;
  std::vector<size_t> channels;  // their numbers
  size_t width;                  // the values in a frame
  bool complex;
  double first_seconds;  // the centre of frame 0
  double hop_seconds;
  std::function<double(size_t)> place;         // of a value on the legend's axis; they rise
  std::function<std::string(size_t)> heading;  // of a value's column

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

  // The next `frames` frames, as values[channel][frame][scalar].
  virtual void Write(std::span<const T> values, size_t frames) = 0;
  virtual void Finish() = 0;
};

template <class T>
using WriterPtr = std::unique_ptr<FrameWriter<T>>;

struct PictureOptions {
  size_t width = 1200;  // of the plot, in pixels
  size_t height = 0;    // of each channel's plot; 0 fits it to the number of channels
  double range_db = 100;
};

// What a frame's values stand for.
struct Legend {
  Axis axis;
  std::string unit;
  std::optional<double> floor_db;  // if they are powers, which are drawn in dB
};

inline bool IsPicture(const std::string& format) {
  return format == ".png" || format == ".svg" || format == ".pdf";
}

// Each takes its format from the file.
template <class T>
WriterPtr<T> TableWriter(const OutputFile& file, const FrameShape& shape);
template <class T>
WriterPtr<T> PictureWriter(const OutputFile& file, const FrameShape& shape, const Legend& legend,
                           const PictureOptions& picture);
// The mean of powers: as a plot in dB, or as a table of that kind.
template <class T>
WriterPtr<T> WelchWriter(const OutputFile& file, const FrameShape& shape, const Legend& legend,
                         const PictureOptions& picture, qft_spectrum_kind kind);

// Format 1.0, of one size whatever the shape, so that it can be written again at the end.
std::string NpyHeader(bool complex, size_t scalar_bytes, const std::vector<uint64_t>& shape);

}  // namespace qft::cli
