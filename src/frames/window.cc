// The window shapes, with the functions of qft/window.h. Each shape is a function of one sample,
// and a row of kShapes, which gives it its name and the range of its parameter. The values are
// those of scipy.signal.get_window.

#include "frames/window.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <string_view>

#include "base/failure.h"
#include "base/numerals.h"

namespace qft::internal {

namespace {

constexpr double kPi = std::numbers::pi;

// Sample i of a periodic window of n samples.
struct WindowSample {
  double i, n, parameter;

  // The distance from the centre, where the edge is 1.
  double FromCentre() const { return std::abs(2 * i / n - 1); }
};

// A sum of the harmonics of the window's period, with weights whose signs alternate.
template <const auto& kWeights>
double CosineSum(WindowSample p) {
  double sum = 0;
  for (int k = 0; const double weight : kWeights) {
    sum += (k % 2 == 0 ? 1 : -1) * weight * std::cos(2 * kPi * k * p.i / p.n);
    ++k;
  }
  return sum;
}

constexpr double kHann[] = {0.5, 0.5};
constexpr double kHamming[] = {0.54, 0.46};
constexpr double kBlackman[] = {0.42, 0.5, 0.08};
constexpr double kBlackmanHarris[] = {0.35875, 0.48829, 0.14128, 0.01168};
constexpr double kNuttall[] = {0.3635819, 0.4891775, 0.1365995, 0.0106411};
constexpr double kFlatTop[] = {0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368};

// The modified Bessel function I0, by its series, whose terms are all positive. Not every standard
// library has cyl_bessel_i.
double BesselI0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; term > sum * 1e-17; ++k) {
    term *= x * x / (4.0 * k * k);
    sum += term;
  }
  return sum;
}

double Kaiser(WindowSample p) {
  return BesselI0(p.parameter * std::sqrt(1 - p.FromCentre() * p.FromCentre())) /
         BesselI0(p.parameter);
}

double Tukey(WindowSample p) {
  const double into_taper = p.FromCentre() - (1 - p.parameter);
  return into_taper <= 0 ? 1 : (1 + std::cos(kPi * into_taper / p.parameter)) / 2;
}

double Boxcar(WindowSample /*p*/) { return 1; }
double Bartlett(WindowSample p) { return 1 - p.FromCentre(); }
double Cosine(WindowSample p) { return std::sin(kPi * (p.i + 0.5) / (p.n + 1)); }
double Gaussian(WindowSample p) {
  return std::exp(-0.5 * std::pow((p.i - p.n / 2) / p.parameter, 2));
}

// A triangle that, unlike Bartlett's, reaches zero only beyond the window's ends.
double Triangular(WindowSample p) {
  return 1 - std::abs(2 * p.i - p.n) / (p.n + 2 - std::fmod(p.n, 2));
}

struct WindowShape {
  const char* name;
  double (*value)(WindowSample);
  const char* parameter = nullptr;  // its meaning and range, for messages; null if there is none
  double least = 0, most = 0;
};

// In the order of qft_window_shape.
constexpr std::array<WindowShape, 13> kShapes = {{
    {.name = "hann", .value = CosineSum<kHann>},
    {.name = "boxcar", .value = Boxcar},
    {.name = "hamming", .value = CosineSum<kHamming>},
    {.name = "blackman", .value = CosineSum<kBlackman>},
    {.name = "blackmanharris", .value = CosineSum<kBlackmanHarris>},
    {.name = "nuttall", .value = CosineSum<kNuttall>},
    {.name = "flattop", .value = CosineSum<kFlatTop>},
    {.name = "bartlett", .value = Bartlett},
    {.name = "triang", .value = Triangular},
    {.name = "cosine", .value = Cosine},
    {.name = "kaiser",
     .value = Kaiser,
     .parameter = "beta, from 0 to 700",
     .least = 0,
     .most = 700},
    {.name = "gaussian",
     .value = Gaussian,
     .parameter = "a standard deviation in samples, from 0.001 to 1e12",
     .least = 1e-3,
     .most = 1e12},
    {.name = "tukey",
     .value = Tukey,
     .parameter = "the tapered fraction, from 0 to 1",
     .least = 0,
     .most = 1},
}};

std::string ShapeNames() {
  std::string names;
  for (const WindowShape& shape : kShapes)
    names += Text(names.empty() ? "" : ", ", shape.name, shape.parameter != nullptr ? ":X" : "");
  return names;
}

const WindowShape& CheckedShape(const qft_window& window) {
  RequireKnown(window.shape, QFT_WINDOW_TUKEY, "window shape",
               "QFT_WINDOW_HANN to QFT_WINDOW_TUKEY");
  const WindowShape& shape = kShapes[static_cast<size_t>(window.shape)];
  Require(shape.parameter == nullptr ||
              (window.parameter >= shape.least && window.parameter <= shape.most),
          QFT_ERROR_INVALID_ARGUMENT, "window ", shape.name, " cannot have parameter ",
          window.parameter, "; it takes ", shape.parameter);
  return shape;
}

}  // namespace

qft_window ParseWindow(std::string_view text) {
  const std::string_view name = text.substr(0, text.find(':'));
  const auto shape = std::ranges::find(kShapes, name, &WindowShape::name);
  Require(shape != kShapes.end(), QFT_ERROR_INVALID_ARGUMENT, "window '", name.substr(0, 64),
          "' is unknown; use one of ", ShapeNames());
  qft_window window{.shape = static_cast<qft_window_shape>(shape - kShapes.begin())};
  if (shape->parameter == nullptr) {
    Require(name == text, QFT_ERROR_INVALID_ARGUMENT, "window ", name, " takes no parameter");
    return window;
  }
  const std::optional<double> parameter =
      ParseNumber(text.substr(std::min(name.size() + 1, text.size())));
  Require(parameter.has_value(), QFT_ERROR_INVALID_ARGUMENT, "write window ", name, " as ", name,
          ":X, where X is ", shape->parameter);
  window.parameter = parameter.value_or(0);
  CheckedShape(window);
  return window;
}

std::string WindowText(const qft_window& window) {
  const WindowShape& shape = CheckedShape(window);
  return shape.parameter == nullptr ? shape.name
                                    : Text(shape.name, ":", ExactText(window.parameter));
}

std::vector<double> WindowValues(const qft_window& window, size_t n) {
  RequireLength(n, "window length");
  Require(window.reserved[0] == 0 && window.reserved[1] == 0, QFT_ERROR_INVALID_ARGUMENT,
          "the window's reserved fields are not 0; start from QFT_WINDOW_INIT");
  if (window.values != nullptr || window.value_count != 0) {
    Require(window.values != nullptr, QFT_ERROR_NULL_POINTER, "the window's values are null");
    Require(window.value_count == n, QFT_ERROR_BUFFER_SIZE, "the window's value_count is ",
            window.value_count, "; it must be the frame length, ", n);
    for (size_t i = 0; i < n; ++i) {
      Require(std::isfinite(window.values[i]), QFT_ERROR_INVALID_ARGUMENT, "window value ", i,
              " is ", window.values[i], "; it must be finite");
    }
    return {window.values, window.values + n};
  }
  const WindowShape& shape = CheckedShape(window);
  std::vector<double> values(n, 1.0);  // as in scipy, every window of length 1 is {1}
  if (n == 1) return values;
  for (size_t i = 0; i < n; ++i)
    values[i] = shape.value(
        {.i = static_cast<double>(i), .n = static_cast<double>(n), .parameter = window.parameter});
  return values;
}

std::vector<double> SymmetricWindowValues(const qft_window& window, size_t n) {
  std::vector<double> values = WindowValues(window, n);  // for its checks
  const WindowShape& shape = CheckedShape(window);
  for (size_t i = 0; i < n; ++i)
    values[i] = shape.value({.i = static_cast<double>(i),
                             .n = static_cast<double>(n - 1),
                             .parameter = window.parameter});
  return values;
}

std::vector<double> OverlapWeights(const std::vector<double>& window, size_t hop) {
  std::vector<double> weights(std::min(hop, window.size()));
  for (size_t i = 0; i < window.size(); ++i) weights[i % hop] += window[i] * window[i];
  return weights;
}

void RequireInvertible(const std::vector<double>& window, size_t hop) {
  Require(hop <= window.size(), QFT_ERROR_NOT_INVERTIBLE, "hop ", hop,
          " leaves gaps between frames of ", window.size(), "; use at most ", window.size());
  const std::vector<double> weights = OverlapWeights(window, hop);
  const auto [least, most] = std::ranges::minmax_element(weights);
  Require(*least > kLeastWeight * *most, QFT_ERROR_NOT_INVERTIBLE, "with hop ", hop,
          ", the overlapped windows are all but zero at sample ", least - weights.begin(),
          " of each hop, so it cannot be recovered; use a shorter hop or a wider window");
}

std::vector<double> SynthesisWindow(std::vector<double> window, size_t hop, double gain,
                                    double least_weight) {
  const std::vector<double> weights = OverlapWeights(window, hop);
  for (size_t i = 0; i < window.size(); ++i)
    window[i] = weights[i % hop] > least_weight ? window[i] / (weights[i % hop] * gain) : 0;
  return window;
}

}  // namespace qft::internal

namespace internal = qft::internal;

qft_status qft_window_parse(const char* text, qft_window* window) {
  return internal::Guarded([&] {
    internal::Require(text != nullptr && window != nullptr, QFT_ERROR_NULL_POINTER,
                      "the text or the window is null");
    *window = internal::ParseWindow(text);
  });
}

const char* qft_window_name(qft_window_shape shape) {
  const auto index = static_cast<size_t>(shape);
  return index < internal::kShapes.size() ? internal::kShapes[index].name : nullptr;
}

qft_status qft_window_values(const qft_window* window, size_t n, double* values) {
  return internal::Guarded([&] {
    internal::Require(window != nullptr && values != nullptr, QFT_ERROR_NULL_POINTER,
                      "the window or the values are null");
    const std::vector<double> computed = internal::WindowValues(*window, n);
    std::copy(computed.begin(), computed.end(), values);
  });
}
