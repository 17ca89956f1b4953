#include "cli/output/figure.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace qft::cli {

namespace {

constexpr size_t kMostPlotPixels = size_t{1} << 26;

// The room around the plots.
constexpr int kLeftMargin = 104;
constexpr int kRightMargin = 44;
constexpr int kRightMarginWithColourBar = 132;
constexpr int kAbovePlot = 32;
constexpr int kBottomMargin = 64;

// How far the middle of each text lies from the edge of what it labels.
constexpr double kTitleAbovePlot = 13;
constexpr double kUnitAboveColourBar = 18;
constexpr double kLabelsBelowPlot = 18;
constexpr double kAxisTitleBelowPlot = 44;
// The upright axis's title is centred here, and no higher, so that it stays within the picture.
constexpr double kUprightTitleX = 28;
constexpr double kUprightTitleLeastY = 64;

constexpr int kTickLength = 5;
constexpr double kGridOpacity = 0.15;

// The least room between ticks. Across, labels such as "2k" need less than those of a linear axis.
// Upwards, a low plot has its ticks closer.
constexpr double kLinearTickGap = 90;
constexpr double kDecadeTickGap = 45;
constexpr double kClosestUprightTicks = 18;
constexpr double kUsualUprightTickGap = 34;

constexpr int kColourBarGap = 24;
constexpr int kColourBarWidth = 22;
constexpr int kMostColourBarHeight = 832;

enum class Side { kLeft, kRight };

int PixelOf(const Tick& tick, int pixels) {
  return static_cast<int>(std::lround(tick.fraction * (pixels - 1)));
}

// Draws the box's outline, with the ticks and labels of an upright axis on one side.
void DrawUprightAxis(Canvas& canvas, Box box, const Axis& axis, Side side, Grid grid) {
  canvas.Outline(box);
  const bool on_right = side == Side::kRight;
  const int tick_x = on_right ? box.Right() + 1 : box.x - 1 - kTickLength;
  const double label_x = on_right ? box.Right() + 2 * kTickLength : box.x - 2 * kTickLength;
  const double gap = std::clamp(box.height / 4.0, kClosestUprightTicks, kUsualUprightTickGap);
  for (const Tick& tick : axis.Ticks(gap / box.height)) {
    const int y = box.Bottom() - 1 - PixelOf(tick, box.height);
    canvas.Fill({.x = tick_x, .y = y, .width = kTickLength, .height = 1});
    if (grid == Grid::kAtTicks)
      canvas.Fill({.x = box.x, .y = y, .width = box.width, .height = 1}, kGridOpacity);
    canvas.Text({.x = label_x, .y = static_cast<double>(y)}, tick.label,
                {.align = on_right ? Align::kLeft : Align::kRight});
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

// The first plot has the recording's title. Each has its channel's number, unless channel 0 is
// alone.
Figure::Figure(const FrameShape& shape, const PictureOptions& picture)
    : plot_width_(static_cast<int>(picture.width)),
      plot_height_(static_cast<int>(PlotHeightFor(shape.channels.size(), picture))) {
  for (const size_t channel : shape.channels)
    titles_.push_back("channel " + std::to_string(channel));
  const bool numbered = shape.channels.size() > 1 || shape.channels.front() != 0;
  titles_.front() = numbered ? shape.title + ", " + titles_.front() : shape.title;
}

Box Figure::Plot(size_t channel) const {
  return {.x = kLeftMargin,
          .y = kAbovePlot + static_cast<int>(channel) * (plot_height_ + kAbovePlot),
          .width = plot_width_,
          .height = plot_height_};
}

int Figure::Width() const { return kLeftMargin + plot_width_ + kRightMargin; }

int Figure::WidthWithColourBar() const {
  return kLeftMargin + plot_width_ + kRightMarginWithColourBar;
}

int Figure::Height() const { return BottomOfPlots() + kBottomMargin; }

// Every plot has the ticks of the axis across, and the last one their labels.
void Figure::DrawAxes(Canvas& canvas, const Axis& across, const Axis& up, Grid grid) const {
  const double gap = across.spacing == Spacing::kLinear ? kLinearTickGap : kDecadeTickGap;
  const std::vector<Tick> ticks = across.Ticks(gap / plot_width_);
  for (size_t channel = 0; channel < titles_.size(); ++channel) {
    const Box box = Plot(channel);
    DrawUprightAxis(canvas, box, up, Side::kLeft, grid);
    canvas.Text({.x = kLeftMargin, .y = box.y - kTitleAbovePlot}, titles_[channel],
                {.most_width = plot_width_});
    for (const Tick& tick : ticks) {
      const int x = box.x + PixelOf(tick, plot_width_);
      canvas.Fill({.x = x, .y = box.Bottom() + 1, .width = 1, .height = kTickLength});
      if (grid == Grid::kAtTicks)
        canvas.Fill({.x = x, .y = box.y, .width = 1, .height = box.height}, kGridOpacity);
      if (channel + 1 == titles_.size()) {
        canvas.Text({.x = static_cast<double>(x), .y = box.Bottom() + kLabelsBelowPlot}, tick.label,
                    {.align = Align::kCentre});
      }
    }
  }
  const Point middle{.x = kLeftMargin + plot_width_ / 2.0,
                     .y = (kAbovePlot + BottomOfPlots()) / 2.0};
  canvas.Text({.x = middle.x, .y = BottomOfPlots() + kAxisTitleBelowPlot}, across.Title(),
              {.align = Align::kCentre});
  canvas.Text({.x = kUprightTitleX, .y = std::max(middle.y, kUprightTitleLeastY)}, up.Title(),
              {.align = Align::kCentre, .upwards = true});
}

void Figure::DrawColourBar(Canvas& canvas, const Axis& colours) const {
  const Box box{.x = kLeftMargin + plot_width_ + kColourBarGap,
                .y = kAbovePlot,
                .width = kColourBarWidth,
                .height = std::min(BottomOfPlots() - kAbovePlot, kMostColourBarHeight)};
  std::vector<uint8_t> heats;
  for (int from_bottom = box.height - 1; from_bottom >= 0; --from_bottom) {
    const auto heat = static_cast<uint8_t>(from_bottom * (Canvas::kHeats - 1) / (box.height - 1));
    heats.insert(heats.end(), kColourBarWidth, heat);
  }
  canvas.HeatMap(box, std::move(heats));
  DrawUprightAxis(canvas, box, colours, Side::kRight, Grid::kNone);
  canvas.Text({.x = static_cast<double>(box.x), .y = box.y - kUnitAboveColourBar}, colours.Title());
}

}  // namespace qft::cli
