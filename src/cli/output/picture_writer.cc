// Frames as a picture: a heat map for each channel, and a colour bar.

#include <cmath>

#include "cli/output/figure.h"
#include "cli/output/overview.h"

namespace qft::cli {

namespace {

// A pixel row shows the values whose places it covers. If there are none, it lies between two rows.
struct RowMap {
  RowMap(const FrameShape& shape, const Axis& axis, size_t height) {
    const auto value_at = [&](double y) {
      return axis.ValueAt(y / static_cast<double>(height - 1));
    };
    size_t next = 0;
    const auto first_from = [&](double y) {
      for (const double least = value_at(y); next < shape.width && shape.place(next) < least;)
        ++next;
      return next;
    };
    if (first_from(-0.5) > 0) edges.push_back(next - 1);
    edges.push_back(next);
    for (size_t y = 0; y < height; ++y) {
      const auto above = static_cast<double>(edges.size() - 1);
      if (first_from(static_cast<double>(y) + 0.5) > edges.back()) {
        edges.push_back(next);
        rows.push_back(above);
      } else if (next == 0 || next == shape.width) {
        rows.push_back(next == 0 ? 0 : above - 1);
      } else {
        const double part = (value_at(static_cast<double>(y)) - shape.place(next - 1)) /
                            (shape.place(next) - shape.place(next - 1));
        rows.push_back(above - 1 + (axis.quantity == Quantity::kIndex ? std::round(part) : part));
      }
    }
    if (next < shape.width) edges.push_back(next + 1);
  }

  std::vector<size_t> edges;  // as Overview takes them
  std::vector<double> rows;   // of the overview, for each pixel row from the bottom
};

float Between(std::span<const float> values, double at) {
  const auto below = static_cast<size_t>(at);
  const float low = values[below];
  return low + static_cast<float>(at - static_cast<double>(below)) *
                   (values[std::min(below + 1, values.size() - 1)] - low);
}

template <class T>
class Picture final : public FrameWriter<T> {
 public:
  Picture(OutputFile& file, const FrameShape& shape, Legend legend, const PictureOptions& picture)
      : file_(file),
        shape_(shape),
        legend_(std::move(legend)),
        range_db_(picture.range_db),
        figure_(shape, picture),
        map_(shape, legend_.axis, figure_.PlotHeight()),
        overview_(shape.channels.size(), map_.edges, 2 * figure_.PlotWidth()) {}

  void Write(std::span<const T> values, size_t frames) override {
    overview_.Add(values, frames, shape_.width);
  }

  void Finish() override {
    overview_.Finish();
    const Axis colours = Colours();
    const Axis time{shape_.Seconds(-0.5),
                    shape_.Seconds(static_cast<double>(overview_.Frames()) - 0.5),
                    Quantity::kSeconds};
    Canvas canvas(file_, figure_.Width(true), figure_.Height());
    for (size_t channel = 0; channel < shape_.channels.size(); ++channel)
      canvas.HeatMap(figure_.Plot(channel), Heats(channel, colours));
    figure_.DrawAxes(canvas, time, legend_.axis, false);
    figure_.DrawColourBar(canvas, colours);
    canvas.Finish();
  }

 private:
  float Level(float value) const {
    if (!legend_.floor_db) return value;
    return std::max(3.0103F * std::log2(std::max(value, 0.0F)),
                    static_cast<float>(*legend_.floor_db));
  }

  Axis Colours() const {
    const float peak = std::ranges::max(overview_.Cells());
    const double top = Level(peak > Overview::kNoValue ? peak : 0);
    if (legend_.floor_db) {
      const double round_top = std::max(5 * std::round(top / 5), *legend_.floor_db + range_db_);
      return {round_top - range_db_, round_top, Quantity::kNumber, legend_.unit};
    }
    double least = top - std::max(1.0, std::abs(top) / 1000);
    for (const float cell : overview_.Cells())
      least = cell > Overview::kNoValue ? std::min<double>(least, cell) : least;
    return {least, top, Quantity::kNumber, legend_.unit};
  }

  // The heat of each row, over the frames from `first` up to `end`.
  void Shade(size_t channel, size_t first, size_t end, const Axis& colours,
             std::vector<float>& heats) const {
    heats.assign(overview_.Rows(), Overview::kNoValue);
    const size_t last = end == overview_.Frames() ? overview_.Columns() : overview_.ColumnOf(end);
    for (size_t column = overview_.ColumnOf(first);
         column < std::max(last, overview_.ColumnOf(first) + 1); ++column)
      std::ranges::transform(heats, overview_.Column(channel, column), heats.begin(),
                             [](float a, float b) { return std::max(a, b); });
    const auto low = static_cast<float>(colours.low);
    const auto scale = static_cast<float>((Canvas::kHeats - 1) / (colours.high - colours.low));
    for (float& heat : heats)
      heat = std::clamp((Level(heat) - low) * scale + 0.5F, 0.0F, Canvas::kHeats - 1.0F);
  }

  // With fewer frames than pixels, those between two frames' centres blend them.
  std::vector<uint8_t> Heats(size_t channel, const Axis& colours) const {
    const size_t width = figure_.PlotWidth();
    const size_t frames = overview_.Frames();
    std::vector<uint8_t> pixels(width * figure_.PlotHeight());
    std::vector<float> heats;
    std::vector<float> later;
    for (size_t x = 0; x < width; ++x) {
      if (frames >= width) {
        Shade(channel, x * frames / width, (x + 1) * frames / width, colours, heats);
      } else {
        const double at = std::max((static_cast<double>(x) + 0.5) * static_cast<double>(frames) /
                                           static_cast<double>(width) -
                                       0.5,
                                   0.0);
        const auto frame = static_cast<size_t>(at);
        const size_t next = std::min(frame + 1, frames - 1);
        Shade(channel, frame, frame + 1, colours, heats);
        Shade(channel, next, next + 1, colours, later);
        for (size_t row = 0; row < heats.size(); ++row)
          heats[row] +=
              static_cast<float>(at - static_cast<double>(frame)) * (later[row] - heats[row]);
      }
      for (size_t at = pixels.size() + x; const double row : map_.rows)
        pixels[at -= width] = static_cast<uint8_t>(Between(heats, row));
    }
    return pixels;
  }

  OutputFile& file_;
  FrameShape shape_;
  Legend legend_;
  double range_db_;
  Figure figure_;
  RowMap map_;
  Overview overview_;
};

}  // namespace

template <class T>
WriterPtr<T> PictureWriter(OutputFile& file, const FrameShape& shape, const Legend& legend,
                           const PictureOptions& picture) {
  return std::make_unique<Picture<T>>(file, shape, legend, picture);
}

template WriterPtr<float> PictureWriter(OutputFile&, const FrameShape&, const Legend&,
                                        const PictureOptions&);
template WriterPtr<double> PictureWriter(OutputFile&, const FrameShape&, const Legend&,
                                         const PictureOptions&);

}  // namespace qft::cli
