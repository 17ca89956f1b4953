// The output formats of `qft spectrum` and `qft features`. Each takes frames as they come, in
// bounded memory.

#pragma once

#include <array>
#include <charconv>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "cli/file.h"

namespace qft::cli {

struct FrameShape {
  size_t channels;
  size_t width;  // the values in a frame
  bool complex;
  double first_seconds;  // the centre of frame 0
  double hop_seconds;
  std::function<std::string(size_t)> heading;  // of a value's column

  size_t FrameScalars() const { return width * (complex ? 2 : 1); }
  double Seconds(double frame) const { return first_seconds + frame * hop_seconds; }
};

// The shortest digits that read back as the same value, whatever the locale.
template <class Number>
std::string Digits(Number value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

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

struct PictureOptions {
  size_t width = 1200;  // of the plot, in pixels
  size_t height = 0;    // of each channel's plot; 0 fits it to the number of channels
  double range_db = 100;
};

// What a picture's rows and colours stand for.
struct Legend {
  std::string axis_title;
  double axis_top;  // at the last value of a frame; the first is at 0
  std::string unit;
  std::optional<double> floor_db;  // if the values are powers, which are drawn in dB
};

template <class T>
using WriterPtr = std::unique_ptr<FrameWriter<T>>;

template <class T>
WriterPtr<T> TableWriter(const OutputFile& file, const FrameShape& shape, bool csv);
template <class T>
WriterPtr<T> PngWriter(const OutputFile& file, const FrameShape& shape, const Legend& legend,
                       const PictureOptions& picture);

// ".png", ".npy" or ".csv".
inline std::string FrameFormatOf(const std::string& path) {
  std::string format = ExtensionOf(path);
  if (format == ".png" || format == ".npy" || format == ".csv") return format;
  throw std::runtime_error("cannot tell the format of '" + path +
                           "'; end its name in .png, .npy or .csv");
}

}  // namespace qft::cli
