// Frames as a picture: one plot per channel, with axes and a colour bar.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <limits>
#include <stdexcept>

#include "cli/output/canvas.h"
#include "cli/output/frame_writer.h"

namespace qft::cli {

namespace {

constexpr size_t kMostPlotPixels = size_t{1} << 26;

constexpr float kNoValue = std::numeric_limits<float>::lowest();

// Margins, in pixels.
constexpr int kLeft = 104;
constexpr int kRight = 132;
constexpr int kAbovePlot = 32;
constexpr int kBottom = 64;
constexpr int kTick = 6;

// Keeps the loudest value in each pixel, so that no click or tone is lost. When the columns run
// out, neighbours merge and each stands for twice as many frames.
class Overview {
 public:
  Overview(size_t channels, size_t rows, size_t most_columns)
      : channels_(channels), rows_(rows), most_columns_(most_columns) {}

  template <class T>
  void Add(size_t frame, size_t channel, std::span<const T> values) {
    if (frame / frames_per_column_ == most_columns_) Merge();
    frames_ = frame + 1;
    peaks_.resize(Columns() * channels_ * rows_, kNoValue);
    float* const column = &peaks_[(frame / frames_per_column_ * channels_ + channel) * rows_];
    for (size_t row = 0, bin = 0; row < rows_; ++row) {
      for (; bin * rows_ < (row + 1) * values.size(); ++bin) {
        const auto value = static_cast<float>(values[bin]);
        if (std::isfinite(value)) column[row] = std::max(column[row], value);
      }
    }
  }

  // Of the frames that pixel x of `width` covers.
  float Peak(size_t channel, size_t row, size_t x, size_t width) const {
    const size_t first = x * frames_ / width / frames_per_column_;
    const size_t end = std::max((x + 1) * frames_ / width / frames_per_column_, first + 1);
    float peak = kNoValue;
    for (size_t column = first; column < (x + 1 == width ? Columns() : end); ++column) {
      peak = std::max(peak, peaks_[(column * channels_ + channel) * rows_ + row]);
    }
    return peak;
  }

  float Peak() const { return *std::ranges::max_element(peaks_); }
  float Least() const {
    float least = Peak();
    for (const float peak : peaks_) least = peak > kNoValue ? std::min(least, peak) : least;
    return least;
  }
  size_t Frames() const { return frames_; }
  size_t Rows() const { return rows_; }

 private:
  size_t Columns() const { return (frames_ + frames_per_column_ - 1) / frames_per_column_; }

  void Merge() {
    const size_t size = channels_ * rows_;
    for (size_t i = 0; i < peaks_.size() / 2; ++i) {
      const size_t from = i / size * 2 * size + i % size;
      peaks_[i] = std::max(peaks_[from], peaks_[from + size]);
    }
    peaks_.resize(peaks_.size() / 2);
    frames_per_column_ *= 2;
  }

  size_t channels_, rows_, most_columns_;
  size_t frames_ = 0;
  size_t frames_per_column_ = 1;
  std::vector<float> peaks_;  // [column][channel][row]
};

// From near black to pale yellow, ever lighter, so that it reads in grey too.
Colour Heat(double fraction) {
  constexpr std::array<Colour, 6> kStops = {
      {{4, 4, 16}, {56, 18, 108}, {140, 40, 122}, {218, 76, 92}, {252, 158, 72}, {252, 250, 190}}};
  const double position = std::clamp(fraction, 0.0, 1.0) * (kStops.size() - 1);
  const size_t below = std::min(static_cast<size_t>(position), kStops.size() - 2);
  const auto mix = [&](uint8_t Colour::*part) {
    return static_cast<uint8_t>(std::lround(std::lerp(kStops[below].*part, kStops[below + 1].*part,
                                                      position - static_cast<double>(below))));
  };
  return {mix(&Colour::red), mix(&Colour::green), mix(&Colour::blue)};
}

struct Scale {
  double low, high;
  double Fraction(double value) const { return (value - low) / (high - low); }
};

// Calls mark(pixel, label) at round values, at least `spacing` pixels apart.
template <class Mark>
void ForEachTick(Scale scale, int pixels, int spacing, const Mark& mark) {
  const double least = (scale.high - scale.low) * spacing / pixels;
  double step = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {2.0, 2.5, 2.0}) step *= step < least ? factor : 1;
  const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step) + 1e-9)));
  for (auto index = std::llround(std::ceil(scale.low / step - 1e-9));
       static_cast<double>(index) <= scale.high / step + 1e-9; ++index) {
    const double value = static_cast<double>(index) * step;
    std::array<char, 32> label{};
    std::snprintf(label.data(), label.size(), "%.*f", decimals, value);
    mark(std::min(static_cast<int>(scale.Fraction(value) * pixels), pixels - 1),
         std::string_view(label.data()));
  }
}

void DrawVerticalAxis(Canvas& canvas, Box box, Scale scale, bool on_right) {
  canvas.Outline(box);
  ForEachTick(
      scale, box.height, 2 * Canvas::kLetterHeight + 4, [&](int pixel, std::string_view label) {
        const int y = box.Bottom() - 1 - pixel;
        canvas.Fill({on_right ? box.Right() : box.x - kTick, y, kTick, 1}, Canvas::kInk);
        canvas.Text(
            on_right ? box.Right() + 2 * kTick : box.x - 2 * kTick - Canvas::TextWidth(label),
            y - Canvas::kLetterHeight / 2, label);
      });
}

void DrawTimeAxis(Canvas& canvas, Box box, Scale seconds) {
  ForEachTick(
      seconds, box.width, 8 * Canvas::kLetterAdvance, [&](int pixel, std::string_view label) {
        canvas.Fill({box.x + pixel, box.Bottom(), 1, kTick}, Canvas::kInk);
        canvas.Text(box.x + pixel - Canvas::TextWidth(label) / 2, box.Bottom() + 2 * kTick, label);
      });
  constexpr std::string_view kTitle = "Time (s)";
  canvas.Text(box.x + (box.width - Canvas::TextWidth(kTitle)) / 2, box.Bottom() + 38, kTitle);
}

void DrawColourBar(Canvas& canvas, Box box, Scale scale, const std::string& unit) {
  for (int y = 0; y < box.height; ++y)
    canvas.Fill({box.x, box.y + y, box.width, 1}, Heat(1 - (y + 0.5) / box.height));
  DrawVerticalAxis(canvas, box, scale, true);
  canvas.Text(box.x, box.y - 24, unit);
}

template <class T>
class Png final : public FrameWriter<T> {
 public:
  Png(const OutputFile& file, const FrameShape& shape, Legend legend, const PictureOptions& picture)
      : file_(file),
        shape_(shape),
        legend_(std::move(legend)),
        width_(picture.width),
        height_(picture.height != 0 ? picture.height
                                    : std::clamp<size_t>(800 / shape.channels, 64, 513)),
        range_db_(picture.range_db),
        overview_(shape.channels, std::min(height_, shape.width), 2 * width_) {
    if (width_ * height_ * shape.channels > kMostPlotPixels) {
      throw std::runtime_error("the picture would have more than " +
                               std::to_string(kMostPlotPixels) +
                               " pixels; lower --width or --height");
    }
  }

  void Write(std::span<const T> values, size_t frames) override {
    const size_t bins = shape_.width;
    for (size_t frame = 0, first = overview_.Frames(); frame < frames; ++frame) {
      for (size_t channel = 0; channel < shape_.channels; ++channel) {
        overview_.Add(first + frame, channel,
                      values.subspan((channel * frames + frame) * bins, bins));
      }
    }
  }

  void Finish() override {
    const Scale colours = Colours();
    const Box last = Plot(shape_.channels - 1);
    Canvas canvas(last.Right() + kRight, last.Bottom() + kBottom);
    for (size_t channel = 0; channel < shape_.channels; ++channel) {
      DrawPlot(canvas, channel, colours);
      DrawVerticalAxis(canvas, Plot(channel), {0, legend_.axis_top}, false);
      if (shape_.channels > 1)
        canvas.Text(kLeft, Plot(channel).y - 22, "Channel " + std::to_string(channel));
    }
    const std::string& title = legend_.axis_title;
    canvas.TextUpwards(12, (kAbovePlot + last.Bottom() + Canvas::TextWidth(title)) / 2 + 16, title);
    DrawTimeAxis(
        canvas, last,
        {shape_.Seconds(-0.5), shape_.Seconds(static_cast<double>(overview_.Frames()) - 0.5)});
    DrawColourBar(canvas,
                  {last.Right() + 24, kAbovePlot, 22, std::min(last.Bottom() - kAbovePlot, 832)},
                  colours, legend_.unit);
    file_.Data().Append(canvas.EncodePng());
  }

 private:
  double Level(double value) const {
    if (!legend_.floor_db) return value;
    return std::max(10 * std::log10(std::max(value, 0.0)), *legend_.floor_db);
  }

  Scale Colours() const {
    const double peak = Level(overview_.Peak() > kNoValue ? overview_.Peak() : 0);
    if (!legend_.floor_db) return {std::clamp<double>(overview_.Least(), -1e9, peak - 1), peak};
    const double top = std::max(10 * std::ceil(peak / 10 - 1e-3), *legend_.floor_db + range_db_);
    return {top - range_db_, top};
  }

  Box Plot(size_t channel) const {
    const auto height = static_cast<int>(height_);
    return {kLeft, kAbovePlot + static_cast<int>(channel) * (height + kAbovePlot),
            static_cast<int>(width_), height};
  }

  void DrawPlot(Canvas& canvas, size_t channel, Scale colours) const {
    const Box box = Plot(channel);
    for (size_t y = 0; y < height_; ++y) {
      // The first and the last row are centred on 0 Hz and on the highest bin.
      const size_t row = (2 * y * (overview_.Rows() - 1) + height_ - 1) / (2 * (height_ - 1));
      for (size_t x = 0; x < width_; ++x) {
        const Colour colour =
            Heat(colours.Fraction(Level(overview_.Peak(channel, row, x, width_))));
        canvas.Fill({box.x + static_cast<int>(x), box.Bottom() - 1 - static_cast<int>(y), 1, 1},
                    colour);
      }
    }
  }

  const OutputFile& file_;
  FrameShape shape_;
  Legend legend_;
  size_t width_, height_;
  double range_db_;
  Overview overview_;
};

}  // namespace

template <class T>
WriterPtr<T> PngWriter(const OutputFile& file, const FrameShape& shape, const Legend& legend,
                       const PictureOptions& picture) {
  return std::make_unique<Png<T>>(file, shape, legend, picture);
}

template WriterPtr<float> PngWriter(const OutputFile&, const FrameShape&, const Legend&,
                                    const PictureOptions&);
template WriterPtr<double> PngWriter(const OutputFile&, const FrameShape&, const Legend&,
                                     const PictureOptions&);

}  // namespace qft::cli
