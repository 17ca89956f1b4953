// Writes Welch's average as a table, or as a plot with a curve for each channel.

#include <algorithm>
#include <cmath>

#include "cli/output/figure.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// Cairo's coordinates are in fixed point. So a curve's points stay within this many times the
// plot's size, which is still far enough outside for the visible part to keep its slope.
constexpr double kFarOutside = 50;

// NaN goes below the plot.
double WithinReach(double fraction) {
  return std::fmin(std::fmax(fraction, -kFarOutside), kFarOutside);
}

template <class T>
class AverageWriter {
 public:
  AverageWriter(OutputFile& file, const FrameShape& shape, const Legend& legend,
                const PictureOptions& picture)
      : file_(file), shape_(shape), legend_(legend), picture_(picture) {}

  void Write(std::span<const T> levels) const {
    if (IsPicture(file_.Format())) {
      Draw(levels);
    } else if (file_.Format() == ".csv") {
      WriteCsv(levels);
    } else {
      file_.Append(NpyHeader(false, sizeof(T), {shape_.channels.size(), shape_.width}));
      file_.Append(BytesOf(levels.data(), levels.size()));
    }
  }

 private:
  // A row for each bin, and a column for each channel.
  void WriteCsv(std::span<const T> levels) const {
    file_.Append("frequency_hz");
    for (const size_t channel : shape_.channels)
      file_.Append(",channel_" + std::to_string(channel));
    for (size_t bin = 0; bin < shape_.width; ++bin) {
      file_.Append('\n' + shape_.heading(bin));
      for (size_t channel = 0; channel < shape_.channels.size(); ++channel)
        file_.Append(',' + Digits(levels[channel * shape_.width + bin]));
    }
    file_.Append("\n");
  }

  // The axis ends at multiples of 10 dB, with at least 1 dB of room above the highest level in
  // sight. It reaches down to the lowest level, but no further than the picture's range.
  Axis LevelAxis(std::span<const T> levels) const {
    double lowest = HUGE_VAL;
    double highest = *legend_.floor_db;
    for (size_t i = 0; i < levels.size(); ++i) {
      const double hz = shape_.place(i % shape_.width);
      if (hz < legend_.axis.low || hz > legend_.axis.high || !std::isfinite(levels[i])) continue;
      lowest = std::min<double>(lowest, levels[i]);
      highest = std::max<double>(highest, levels[i]);
    }
    const double top = 10 * std::floor(highest / 10 + 1.1);
    const double bottom = std::min(10 * std::floor(lowest / 10), top - 10);
    return {.low = std::max(bottom, top - picture_.range_db),
            .high = top,
            .name = "Level (" + legend_.unit + ")"};
  }

  // Of the bins in one column of pixels, the highest and the lowest are enough to draw.
  std::vector<Point> CurveOf(std::span<const T> levels, Box box, const Axis& level_axis) const {
    const auto x_of = [&](size_t bin) {
      return box.x + 0.5 + (box.width - 1) * WithinReach(legend_.axis.Fraction(shape_.place(bin)));
    };
    const auto point_of = [&](const T* level) {
      const double height = (box.height - 1) * WithinReach(level_axis.Fraction(*level));
      return Point{.x = x_of(static_cast<size_t>(level - levels.data())),
                   .y = box.Bottom() - 0.5 - height};
    };
    std::vector<Point> points;
    for (size_t first = 0; first < levels.size();) {
      const double next_column = std::floor(x_of(first)) + 1;
      size_t end = first + 1;
      while (end < levels.size() && x_of(end) < next_column) ++end;
      const auto [lowest, highest] =
          std::minmax_element(levels.data() + first, levels.data() + end);
      // The two go in the order of their bins.
      points.push_back(point_of(std::min(lowest, highest)));
      points.push_back(point_of(std::max(lowest, highest)));
      first = end;
    }
    return points;
  }

  void Draw(std::span<const T> levels) const {
    const Figure figure(shape_, picture_);
    const Axis level_axis = LevelAxis(levels);
    Canvas canvas(file_, figure.Width(), figure.Height());
    figure.DrawAxes(canvas, legend_.axis, level_axis, Grid::kAtTicks);
    for (size_t channel = 0; channel < shape_.channels.size(); ++channel) {
      const Box box = figure.Plot(channel);
      const std::span<const T> own_levels = levels.subspan(channel * shape_.width, shape_.width);
      canvas.Curve(box, CurveOf(own_levels, box, level_axis));
    }
    canvas.Finish();
  }

  OutputFile& file_;
  const FrameShape& shape_;
  const Legend& legend_;
  const PictureOptions& picture_;
};

}  // namespace

template <class T>
void WriteAverage(OutputFile& file, const FrameShape& shape, const Legend& legend,
                  const PictureOptions& picture, std::span<const T> levels) {
  AverageWriter<T>(file, shape, legend, picture).Write(levels);
}

template void WriteAverage(OutputFile&, const FrameShape&, const Legend&, const PictureOptions&,
                           std::span<const float>);
template void WriteAverage(OutputFile&, const FrameShape&, const Legend&, const PictureOptions&,
                           std::span<const double>);

}  // namespace qft::cli
