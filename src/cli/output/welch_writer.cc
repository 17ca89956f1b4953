// The mean of the frames' powers, as a plot or a table.

#include <algorithm>
#include <cmath>

#include "cli/output/figure.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

template <class T>
class Welch final : public FrameWriter<T> {
 public:
  Welch(OutputFile& file, const FrameShape& shape, Legend legend, const PictureOptions& picture,
        qft_spectrum_kind kind)
      : file_(file),
        shape_(shape),
        legend_(std::move(legend)),
        range_db_(picture.range_db),
        kind_(IsPicture(file.Format()) ? QFT_SPECTRUM_DB : kind),
        sums_(shape.channels.size() * shape.width) {
    if (IsPicture(file.Format())) figure_.emplace(shape, picture);
  }

  void Write(std::span<const T> values, size_t frames) override {
    for (size_t row = 0; row < shape_.channels.size() * frames; ++row) {
      double* const sums = &sums_[row / frames * shape_.width];
      for (size_t bin = 0; bin < shape_.width; ++bin) sums[bin] += values[row * shape_.width + bin];
    }
    frames_ += frames;
  }

  void Finish() override {
    std::vector<T> levels;
    for (const double sum : sums_) {
      const double power = sum / static_cast<double>(frames_);
      levels.push_back(static_cast<T>(kind_ == QFT_SPECTRUM_DB
                                          ? std::max(10 * std::log10(power), *legend_.floor_db)
                                      : kind_ == QFT_SPECTRUM_MAGNITUDE ? std::sqrt(power)
                                                                        : power));
    }
    if (figure_) return Draw(levels);
    if (file_.Format() == ".csv") return WriteCsv(levels);
    file_.Append(NpyHeader(false, sizeof(T), {shape_.channels.size(), shape_.width}));
    file_.Append({reinterpret_cast<const char*>(levels.data()), levels.size() * sizeof(T)});
  }

 private:
  void WriteCsv(std::span<const T> levels) const {
    std::string text = "frequency_hz";
    for (const size_t channel : shape_.channels) text += ",channel_" + std::to_string(channel);
    for (size_t bin = 0; bin < shape_.width; ++bin) {
      text += '\n' + shape_.heading(bin);
      for (size_t i = bin; i < levels.size(); i += shape_.width) text += ',' + Digits(levels[i]);
    }
    file_.Append(text + '\n');
  }

  // It ends at round levels, and reaches no lower than it must.
  Axis LevelAxis(std::span<const T> levels) const {
    double least = HUGE_VAL;
    double most = *legend_.floor_db;
    for (size_t i = 0; i < levels.size(); ++i) {
      const double hz = shape_.place(i % shape_.width);
      if (hz < legend_.axis.low || hz > legend_.axis.high || !std::isfinite(levels[i])) continue;
      least = std::min<double>(least, levels[i]);
      most = std::max<double>(most, levels[i]);
    }
    const double top = 10 * std::floor(most / 10 + 1.1);
    return {std::max(std::min(10 * std::floor(least / 10), top - 10), top - range_db_), top,
            Quantity::kNumber, "Level (" + legend_.unit + ")"};
  }

  // Of the bins in a pixel's column, the highest and the lowest are enough.
  std::vector<Point> CurveOf(std::span<const T> levels, Box box, const Axis& up) const {
    std::vector<Point> points;
    const auto x = [&](size_t bin) {
      return box.x + 0.5 +
             (box.width - 1) * std::clamp(legend_.axis.Fraction(shape_.place(bin)), -50.0, 50.0);
    };
    for (size_t first = 0, end = 0; first < levels.size(); first = end) {
      for (end = first + 1; end < levels.size() && x(end) < std::floor(x(first)) + 1;) ++end;
      const auto [low, high] = std::minmax_element(levels.data() + first, levels.data() + end);
      for (const T* level : {std::min(low, high), std::max(low, high)}) {
        const double fraction = std::fmin(std::fmax(up.Fraction(*level), -50), 50);
        points.push_back({x(static_cast<size_t>(level - levels.data())),
                          box.Bottom() - 0.5 - (box.height - 1) * fraction});
      }
    }
    return points;
  }

  void Draw(std::span<const T> levels) const {
    const Axis up = LevelAxis(levels);
    Canvas canvas(file_, figure_->Width(false), figure_->Height());
    figure_->DrawAxes(canvas, legend_.axis, up, true);
    for (size_t channel = 0; channel < shape_.channels.size(); ++channel) {
      const Box box = figure_->Plot(channel);
      canvas.Curve(box, CurveOf(levels.subspan(channel * shape_.width, shape_.width), box, up));
    }
    canvas.Finish();
  }

  OutputFile& file_;
  FrameShape shape_;
  Legend legend_;
  double range_db_;
  qft_spectrum_kind kind_;
  std::optional<Figure> figure_;
  std::vector<double> sums_;  // [channel][bin]
  uint64_t frames_ = 0;
};

}  // namespace

template <class T>
WriterPtr<T> WelchWriter(OutputFile& file, const FrameShape& shape, const Legend& legend,
                         const PictureOptions& picture, qft_spectrum_kind kind) {
  return std::make_unique<Welch<T>>(file, shape, legend, picture, kind);
}

template WriterPtr<float> WelchWriter(OutputFile&, const FrameShape&, const Legend&,
                                      const PictureOptions&, qft_spectrum_kind);
template WriterPtr<double> WelchWriter(OutputFile&, const FrameShape&, const Legend&,
                                       const PictureOptions&, qft_spectrum_kind);

}  // namespace qft::cli
