// The output formats of `qft spectrum`. Each takes frames as they come, in bounded memory.

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "cli/file.h"
#include "qft/qft.hpp"

namespace qft::cli {

struct SpectrogramShape {
  size_t channels;
  std::vector<double> frequencies;  // of the bins, in hertz
  double first_seconds;             // the centre of frame 0
  double hop_seconds;
  SpectrumOptions options;

  bool IsComplex() const { return options.kind == QFT_SPECTRUM_COMPLEX; }
  size_t FrameScalars() const { return frequencies.size() * (IsComplex() ? 2 : 1); }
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

struct PictureOptions {
  size_t width = 1200;  // of the plot, in pixels
  size_t height = 0;    // of each channel's plot; 0 fits it to the number of channels
  double range_db = 100;
};

template <class T>
using WriterPtr = std::unique_ptr<FrameWriter<T>>;

template <class T>
WriterPtr<T> TableWriter(const OutputFile& file, const SpectrogramShape& shape, bool csv);
// Takes powers, and draws them in dB.
template <class T>
WriterPtr<T> PngWriter(const OutputFile& file, const SpectrogramShape& shape,
                       const PictureOptions& picture);

}  // namespace qft::cli
