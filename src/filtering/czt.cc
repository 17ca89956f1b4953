// The chirp-z transform, after Rabiner, Schafer and Rader (1969).
//
// Let point k be exp(A + k B). Its power -j has the factor exp(-B j k), and j k is half of
// j^2 + k^2 - (k - j)^2. So the transform is a product with a chirp, a convolution with the inverse
// chirp, and another product.
//
// Off the unit circle, B has a real part and the chirps grow or fall as exp(j^2). A long one would
// bury the result in its rounding. So the samples and the points are then taken in pieces, over
// which a chirp changes little, and Horner's rule joins the pieces of the samples.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/failure.h"
#include "filtering/signal_transforms.h"
#include "kernels/move/rows.h"
#include "plan/request.h"
#include "transforms/fourier/unordered_fft.h"

namespace qft::internal {

namespace {

// Gives exp(a A + b B / 2) for whole numbers a and b. The latter reaches 2^53, so the angle is
// found with twice the digits of a double, and only what is left of whole turns is rounded.
class Contour {
 public:
  Contour(const qft_czt_options& options, size_t points)
      : log_radius_(options.log_radius),
        half_log_step_(options.log_radius_step / 2),
        start_(std::fmod(options.start, 1)),
        half_step_(DoubleDouble(std::fmod(options.span, 2 * static_cast<double>(points))) /
                   (2 * static_cast<double>(points))) {}

  Point<double> At(double a, double b) const {
    const DoubleDouble quarters = (start_ * a + half_step_ * b) * 4;
    const DoubleDouble nearly_reduced = quarters - 4 * std::round(quarters.high / 4);
    const double whole_quarters = std::round(nearly_reduced.high);
    const double angle = (nearly_reduced - whole_quarters).high * (std::numbers::pi / 2);
    const double radius = std::exp(log_radius_ * a + half_log_step_ * b);
    Point<double> point{radius * std::cos(angle), radius * std::sin(angle)};
    for (auto left = static_cast<int>(whole_quarters) & 3; left > 0; --left)
      point = {-point.sin, point.cos};
    return point;
  }

  // The most steps over which a chirp's magnitude changes by a factor of e at most.
  size_t LongestPiece() const {
    const double steps = 1 / std::sqrt(std::max(std::abs(half_log_step_), 1e-30));
    return static_cast<size_t>(std::clamp<double>(steps, 1, QFT_MAX_LENGTH));
  }

 private:
  double log_radius_, half_log_step_;
  DoubleDouble start_, half_step_;
};

template <class T>
void Append(Table<T>& table, Point<double> point) {
  table.push_back(static_cast<T>(point.cos));
  table.push_back(static_cast<T>(point.sin));
}

template <class T>
class Czt final : public Transform<T> {
 public:
  Czt(size_t length, size_t points, bool is_complex, const Contour& contour, Target target)
      : length_(length),
        points_(points),
        parts_(is_complex ? 2 : 1),
        piece_samples_(std::min(length, contour.LongestPiece())),
        piece_points_(std::min(points, contour.LongestPiece())),
        rows_(ChooseRows<T>(target)),
        fft_(UnorderedLengths(target, sizeof(T)).AtLeast(piece_samples_ + piece_points_ - 1),
             target) {
    MakeChirps(contour);
    MakeSpectrum(contour);
  }

  std::string Describe() const {
    return Text("chirp-z, by convolutions of ", fft_.Length(),
                "\npieces: ", DivideUp(length_, piece_samples_), " of the samples, and ",
                DivideUp(points_, piece_points_), " of the points\n");
  }

  size_t WorkspaceScalars() const override {
    const size_t copy = points_ > piece_points_ ? AlignedCount<T>(parts_ * length_) : 0;
    return 2 * PlanePitch<T>(fft_.Length()) + 2 * RowScalars() + copy;
  }

  Warming RepaidWarming() const override { return Warming::kNothing; }

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const Planes<T> planes{workspace, workspace + PlanePitch<T>(fft_.Length())};
    T* const row = planes.im + PlanePitch<T>(fft_.Length());
    T* const sums = row + RowScalars();
    const T* in = batch.in.even;
    // The output may cover the input, which each piece of the points reads again.
    if (points_ > piece_points_) {
      std::copy_n(in, parts_ * length_, sums + RowScalars());
      in = sums + RowScalars();
    }
    for (size_t first = 0; first < points_; first += piece_points_) {
      const Range some = Range{first, piece_points_}.Within({0, points_});
      SumPieces(in, some, planes, row, sums);
      Multiply(sums, after_.data(), batch.out.even + 2 * first, some.count);
    }
  }

 private:
  size_t RowScalars() const { return AlignedCount<T>(2 * std::max(piece_samples_, piece_points_)); }

  void MakeChirps(const Contour& contour) {
    before_.reserve(2 * DivideUp(points_, piece_points_) * piece_samples_);
    for (size_t first = 0; first < points_; first += piece_points_) {
      for (size_t sample = 0; sample < piece_samples_; ++sample) {
        const auto j = static_cast<double>(sample);
        Append(before_, contour.At(-j, -j * (j + 2 * static_cast<double>(first))));
      }
    }
    after_.reserve(2 * piece_points_);
    for (size_t point = 0; point < piece_points_; ++point) {
      const auto k = static_cast<double>(point);
      Append(after_, contour.At(0, -k * k));
    }
    if (length_ == piece_samples_) return;
    const auto delay = static_cast<double>(piece_samples_);
    delays_.reserve(2 * points_);
    for (size_t k = 0; k < points_; ++k)
      Append(delays_, contour.At(-delay, -2 * delay * static_cast<double>(k)));
  }

  // The inverse chirp is even, and has its lag 0 at the place of a piece's last sample.
  void MakeSpectrum(const Contour& contour) {
    const size_t n = fft_.Length();
    const size_t centre = piece_samples_ - 1;
    Table<T> taps(2 * n);
    for (size_t lag = 0; lag < std::max(piece_samples_, piece_points_); ++lag) {
      const Point<double> tap = contour.At(0, static_cast<double>(lag) * static_cast<double>(lag));
      const auto place = [&](size_t at) {
        taps[at] = static_cast<T>(tap.cos);
        taps[n + at] = static_cast<T>(tap.sin);
      };
      if (lag < piece_samples_) place(centre - lag);
      if (lag < piece_points_) place(centre + lag);
    }
    spectrum_.resize(2 * n);
    fft_.AnalyseFilter({taps.data(), taps.data() + n}, spectrum_.data());
  }

  void Multiply(const T* values, const T* factors, T* out, size_t count) const {
    rows_.multiply({.data = values}, /*conj=*/false, factors, {.data = out}, count, 1);
  }

  // Horner's rule, from the last piece of the samples to the first.
  void SumPieces(const T* in, Range points, Planes<T> planes, T* row, T* sums) const {
    const T* const chirp = &before_[2 * (points.first / piece_points_) * piece_samples_];
    const Planes<const T> results = planes.After(piece_samples_ - 1).Const();
    for (size_t piece = DivideUp(length_, piece_samples_); piece-- > 0;) {
      const Range samples = Range{piece * piece_samples_, piece_samples_}.Within({0, length_});
      Convolve(in + parts_ * samples.first, samples.count, chirp, row, planes);
      const bool starts_sums = samples.End() == length_;
      rows_.zip({.data = results.re}, {.data = results.im}, {.data = starts_sums ? sums : row},
                points.count, 1);
      if (starts_sums) continue;
      Multiply(sums, &delays_[2 * points.first], sums, points.count);
      std::transform(sums, sums + 2 * points.count, row, sums, std::plus());
    }
  }

  // Multiplies samples by the chirp, and convolves them with its inverse.
  void Convolve(const T* samples, size_t count, const T* chirp, T* row, Planes<T> planes) const {
    if (parts_ == 1) {
      rows_.zip({.data = samples}, {}, {.data = row}, count, 1);
      samples = row;
    }
    Multiply(samples, chirp, row, count);
    rows_.unzip({.data = row}, {.data = planes.re}, {.data = planes.im}, count, 1);
    for (T* const plane : {planes.re, planes.im})
      std::fill(plane + count, plane + fft_.Length(), T{0});
    fft_.Filter(planes.Const(), spectrum_.data(), planes);
  }

  size_t length_, points_, parts_;
  size_t piece_samples_, piece_points_;
  RowKernels<T> rows_;
  UnorderedFft<T> fft_;
  Table<T> before_;    // for each piece of the points, the chirp of a piece of the samples
  Table<T> spectrum_;  // of the inverse chirp
  Table<T> after_;     // the chirp of a piece of the points
  Table<T> delays_;    // each point, to the power of minus a piece's samples
};

// The largest power is that of the last sample, at the first point or at the last. A chirp may be
// e times as large.
template <class T>
void RequirePowersFit(size_t length, size_t points, const qft_czt_options& contour) {
  const double last_log_radius =
      contour.log_radius + static_cast<double>(points - 1) * contour.log_radius_step;
  const double largest_log =
      -std::min(contour.log_radius, last_log_radius) * static_cast<double>(length - 1);
  Require(largest_log + 1 < std::log(std::numeric_limits<T>::max()), QFT_ERROR_OVERFLOW,
          "the powers of the points overflow; keep them nearer to the unit circle, or use fewer "
          "samples");
}

}  // namespace

template <class T>
QFT_COLD RowTransform<T> NewCzt(size_t length, size_t points, const qft_czt_options& contour,
                                const qft_options& options) {
  RequirePowersFit<T>(length, points, contour);
  auto czt = std::make_unique<Czt<T>>(length, points, contour.is_complex != 0,
                                      Contour(contour, points), WidestTarget<T>(options));
  std::string description = czt->Describe();
  return {.transform = std::move(czt), .group = 1, .description = std::move(description)};
}

template RowTransform<float> NewCzt(size_t, size_t, const qft_czt_options&, const qft_options&);
#if QFT_DOUBLE
template RowTransform<double> NewCzt(size_t, size_t, const qft_czt_options&, const qft_options&);
#endif

}  // namespace qft::internal
