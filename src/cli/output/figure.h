// A plot for each channel, one above the other, with their titles and axes.

#pragma once

#include "cli/output/axis.h"
#include "cli/output/canvas.h"
#include "cli/output/frame_writer.h"

namespace qft::cli {

// Throws if a figure of that many channels would be too large.
void RequirePictureFits(size_t channels, const PictureOptions& picture);

class Figure {
 public:
  Figure(const FrameShape& shape, const PictureOptions& picture);

  size_t PlotWidth() const { return static_cast<size_t>(width_); }
  size_t PlotHeight() const { return static_cast<size_t>(height_); }
  Box Plot(size_t channel) const;
  int Width(bool with_colour_bar) const;
  int Height() const;

  void DrawAxes(Canvas& canvas, const Axis& across, const Axis& up, bool grid) const;
  void DrawColourBar(Canvas& canvas, const Axis& colours) const;

 private:
  std::vector<std::string> titles_;
  int width_, height_;
};

}  // namespace qft::cli
