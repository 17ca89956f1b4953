// Frames as a picture: a heat map for each channel, and a colour bar.
//
// The frames go into an Overview as they come. At the end its highest cell sets the scale of
// colours, and each column of pixels takes the *heats*, or places on that scale, of the frames that
// it covers.

#include <algorithm>
#include <cmath>
#include <utility>

#include "cli/output/figure.h"
#include "cli/output/overview.h"
#include "cli/output/row_map.h"

namespace qft::cli {

namespace {

// 10 log10(2). A logarithm to base 2 is the quickest.
constexpr float kDecibelsPerDoubling = 3.0103F;

// The value at a fractional index.
float Interpolated(std::span<const float> values, double index) {
  const auto below = static_cast<size_t>(index);
  const size_t above = std::min(below + 1, values.size() - 1);
  const auto fraction = static_cast<float>(index - static_cast<double>(below));
  return values[below] + fraction * (values[above] - values[below]);
}

template <class T>
class HeatMapWriter final : public FrameWriter<T> {
 public:
  // An overview that has just merged its columns still has one for each pixel.
  HeatMapWriter(OutputFile& file, const FrameShape& shape, Legend legend,
                const PictureOptions& picture)
      : file_(file),
        shape_(shape),
        legend_(std::move(legend)),
        range_db_(picture.range_db),
        figure_(shape, picture),
        row_map_(MapRows(shape, legend_.axis, figure_.PlotHeight())),
        overview_(shape.channels.size(), row_map_.edges, 2 * figure_.PlotWidth()) {}

  void Write(std::span<const T> values, size_t frames) override {
    overview_.Add(values, frames, shape_.width);
  }

  void Finish() override {
    overview_.Finish();
    const Axis colours = ColourScale();
    const Axis time{.low = shape_.Seconds(-0.5),
                    .high = shape_.Seconds(static_cast<double>(overview_.Frames()) - 0.5),
                    .quantity = Quantity::kSeconds};
    Canvas canvas(file_, figure_.WidthWithColourBar(), figure_.Height());
    for (size_t channel = 0; channel < shape_.channels.size(); ++channel)
      canvas.HeatMap(figure_.Plot(channel), HeatsOfPlot(channel, colours));
    figure_.DrawAxes(canvas, time, legend_.axis, Grid::kNone);
    figure_.DrawColourBar(canvas, colours);
    canvas.Finish();
  }

 private:
  // What the colour bar counts: decibels if the values are powers, and else the values themselves.
  float Level(float value) const {
    if (!legend_.floor_db) return value;
    return std::max(kDecibelsPerDoubling * std::log2(std::max(value, 0.0F)),
                    static_cast<float>(*legend_.floor_db));
  }

  // Decibels span their range below a round top. Other values span all that there are.
  Axis ColourScale() const {
    const float peak = std::ranges::max(overview_.Cells());
    const double top = Level(peak > Overview::kNoValue ? peak : 0);
    if (legend_.floor_db) {
      const double round_top = std::max(5 * std::round(top / 5), *legend_.floor_db + range_db_);
      return {.low = round_top - range_db_, .high = round_top, .name = legend_.unit};
    }
    double bottom = top - std::max(1.0, std::abs(top) / 1000);  // in case all are alike
    for (const float cell : overview_.Cells()) {
      if (cell > Overview::kNoValue) bottom = std::min<double>(bottom, cell);
    }
    return {.low = bottom, .high = top, .name = legend_.unit};
  }

  // The heat of each of the overview's rows, over the frames from `first` up to `end`.
  std::vector<float> HeatsOfFrames(size_t channel, size_t first, size_t end,
                                   const Axis& colours) const {
    const size_t first_column = overview_.ColumnOf(first);
    const size_t end_column = end == overview_.Frames()
                                  ? overview_.Columns()
                                  : std::max(overview_.ColumnOf(end), first_column + 1);
    std::vector<float> heats(overview_.Rows(), Overview::kNoValue);
    for (size_t column = first_column; column < end_column; ++column) {
      const std::span<const float> cells = overview_.Column(channel, column);
      for (size_t row = 0; row < heats.size(); ++row) heats[row] = std::max(heats[row], cells[row]);
    }
    const auto low = static_cast<float>(colours.low);
    const auto scale = static_cast<float>((Canvas::kHeats - 1) / (colours.high - colours.low));
    // The half rounds a heat when its fraction is cut off.
    for (float& heat : heats)
      heat = std::clamp((Level(heat) - low) * scale + 0.5F, 0.0F, Canvas::kHeats - 1.0F);
    return heats;
  }

  // With fewer frames than pixels, a column between the centres of two frames blends them.
  std::vector<float> HeatsOfPixelColumn(size_t channel, size_t x, const Axis& colours) const {
    const size_t width = figure_.PlotWidth();
    const size_t frames = overview_.Frames();
    if (frames >= width)
      return HeatsOfFrames(channel, x * frames / width, (x + 1) * frames / width, colours);
    const double centre_in_frames =
        (static_cast<double>(x) + 0.5) * static_cast<double>(frames) / static_cast<double>(width);
    const double position = std::max(centre_in_frames - 0.5, 0.0);
    const auto earlier = static_cast<size_t>(position);
    const size_t later = std::min(earlier + 1, frames - 1);
    const auto fraction = static_cast<float>(position - static_cast<double>(earlier));
    std::vector<float> heats = HeatsOfFrames(channel, earlier, earlier + 1, colours);
    const std::vector<float> later_heats = HeatsOfFrames(channel, later, later + 1, colours);
    for (size_t row = 0; row < heats.size(); ++row)
      heats[row] += fraction * (later_heats[row] - heats[row]);
    return heats;
  }

  // A heat for each pixel, row by row from the top.
  std::vector<uint8_t> HeatsOfPlot(size_t channel, const Axis& colours) const {
    const size_t width = figure_.PlotWidth();
    const size_t height = figure_.PlotHeight();
    std::vector<uint8_t> pixels(width * height);
    for (size_t x = 0; x < width; ++x) {
      const std::vector<float> heats = HeatsOfPixelColumn(channel, x, colours);
      for (size_t y = 0; y < height; ++y) {
        const double row = row_map_.overview_rows[height - 1 - y];
        pixels[y * width + x] = static_cast<uint8_t>(Interpolated(heats, row));
      }
    }
    return pixels;
  }

  OutputFile& file_;
  FrameShape shape_;
  Legend legend_;
  double range_db_;
  Figure figure_;
  RowMap row_map_;
  Overview overview_;
};

}  // namespace

template <class T>
WriterPtr<T> PictureWriter(OutputFile& file, const FrameShape& shape, const Legend& legend,
                           const PictureOptions& picture) {
  return std::make_unique<HeatMapWriter<T>>(file, shape, legend, picture);
}

template WriterPtr<float> PictureWriter(OutputFile&, const FrameShape&, const Legend&,
                                        const PictureOptions&);
template WriterPtr<double> PictureWriter(OutputFile&, const FrameShape&, const Legend&,
                                         const PictureOptions&);

}  // namespace qft::cli
