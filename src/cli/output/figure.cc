#include "cli/output/figure.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace qft::cli {

namespace {

constexpr size_t kMostPlotPixels = size_t{1} << 26;

// In pixels.
constexpr int kLeft = 104;
constexpr int kRight = 132;
constexpr int kAbovePlot = 32;
constexpr int kBottom = 64;
constexpr int kTick = 5;
constexpr double kGridOpacity = 0.15;

int PixelOf(const Tick& tick, int pixels) {
  return static_cast<int>(std::lround(tick.fraction * (pixels - 1)));
}

void DrawUpwardTicks(Canvas& canvas, Box box, const Axis& axis, bool on_right, bool grid) {
  canvas.Outline(box);
  for (const Tick& tick : axis.Ticks(std::clamp(box.height / 4.0, 18.0, 34.0) / box.height)) {
    const int y = box.Bottom() - 1 - PixelOf(tick, box.height);
    canvas.Fill({on_right ? box.Right() + 1 : box.x - 1 - kTick, y, kTick, 1});
    if (grid) canvas.Fill({box.x, y, box.width, 1}, kGridOpacity);
    canvas.Text({on_right ? box.Right() + 2.0 * kTick : box.x - 2.0 * kTick, 1.0 * y}, tick.label,
                {on_right ? Align::kLeft : Align::kRight});
  }
}

// Left to itself, a lone plot has a row for each bin of the usual frame. Several share 800 rows.
size_t PlotHeightFor(size_t channels, const PictureOptions& picture) {
  return picture.height != 0 ? picture.height : std::clamp<size_t>(800 / channels, 64, 513);
}

}  // namespace

void RequirePictureFits(size_t channels, const PictureOptions& picture) {
  if (picture.width * PlotHeightFor(channels, picture) <= kMostPlotPixels / channels) return;
  throw std::runtime_error("the picture would have more than " + std::to_string(kMostPlotPixels) +
                           " pixels; lower --width or --height, or choose --channels");
}

Figure::Figure(const FrameShape& shape, const PictureOptions& picture)
    : width_(static_cast<int>(picture.width)),
      height_(static_cast<int>(PlotHeightFor(shape.channels.size(), picture))) {
  for (const size_t channel : shape.channels) {
    const bool numbered = shape.channels.size() > 1 || channel != 0;
    const std::string number = numbered ? "channel " + std::to_string(channel) : "";
    titles_.push_back(titles_.empty() ? shape.title + (numbered ? ", " : "") + number : number);
  }
}

Box Figure::Plot(size_t channel) const {
  return {kLeft, kAbovePlot + static_cast<int>(channel) * (height_ + kAbovePlot), width_, height_};
}

int Figure::Width(bool with_colour_bar) const {
  return kLeft + width_ + (with_colour_bar ? kRight : kRight / 3);
}

int Figure::Height() const { return Plot(titles_.size() - 1).Bottom() + kBottom; }

void Figure::DrawAxes(Canvas& canvas, const Axis& across, const Axis& up, bool grid) const {
  const std::vector<Tick> ticks =
      across.Ticks((across.spacing == Spacing::kLinear ? 90.0 : 45.0) / width_);
  for (size_t channel = 0; channel < titles_.size(); ++channel) {
    const Box box = Plot(channel);
    DrawUpwardTicks(canvas, box, up, false, grid);
    canvas.Text({kLeft, box.y - 13.0}, titles_[channel], {.most_width = width_});
    for (const Tick& tick : ticks) {
      const int x = box.x + PixelOf(tick, width_);
      canvas.Fill({x, box.Bottom() + 1, 1, kTick});
      if (grid) canvas.Fill({x, box.y, 1, box.height}, kGridOpacity);
      if (channel + 1 == titles_.size())
        canvas.Text({1.0 * x, box.Bottom() + 18.0}, tick.label, {Align::kCentre});
    }
  }
  const int bottom = Height() - kBottom;
  canvas.Text({kLeft + width_ / 2.0, bottom + 44.0}, across.Title(), {Align::kCentre});
  canvas.Text({28, std::max((kAbovePlot + bottom) / 2.0, 64.0)}, up.Title(),
              {Align::kCentre, true});
}

void Figure::DrawColourBar(Canvas& canvas, const Axis& colours) const {
  const Box box{kLeft + width_ + 24, kAbovePlot, 22,
                std::min(Height() - kBottom - kAbovePlot, 832)};
  std::vector<uint8_t> heats;
  for (int y = box.height - 1; y >= 0; --y)
    heats.insert(heats.end(), static_cast<size_t>(box.width),
                 static_cast<uint8_t>(y * (Canvas::kHeats - 1) / (box.height - 1)));
  canvas.HeatMap(box, std::move(heats));
  DrawUpwardTicks(canvas, box, colours, true, false);
  canvas.Text({1.0 * box.x, box.y - 18.0}, colours.Title());
}

}  // namespace qft::cli
