// The layout of a picture: a plot for each channel, one above the other, with a title over each,
// the ticks and labels of their axes, and perhaps a colour bar on the right. What goes inside the
// plots is the caller's to draw.

#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/output/axis.h"
#include "cli/output/canvas.h"
#include "cli/output/frame_writer.h"

namespace qft::cli {

// Throws if a figure of that many channels would be too large.
void RequirePictureFits(size_t channels, const PictureOptions& picture);

enum class Grid { kNone, kAtTicks };

// All sizes are in pixels.
class Figure {
 public:
  Figure(const FrameShape& shape, const PictureOptions& picture);

  size_t PlotWidth() const { return static_cast<size_t>(plot_width_); }
  size_t PlotHeight() const { return static_cast<size_t>(plot_height_); }
  Box Plot(size_t channel) const;

  // Of the whole picture.
  int Width() const;
  int WidthWithColourBar() const;
  int Height() const;

  void DrawAxes(Canvas& canvas, const Axis& across, const Axis& up, Grid grid) const;
  void DrawColourBar(Canvas& canvas, const Axis& colours) const;

 private:
  int BottomOfPlots() const { return Plot(titles_.size() - 1).Bottom(); }

  std::vector<std::string> titles_;  // one for each plot
  int plot_width_, plot_height_;
};

}  // namespace qft::cli
