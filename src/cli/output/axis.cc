#include "cli/output/axis.h"

#include <algorithm>
#include <cmath>

#include "cli/text.h"

namespace qft::cli {

namespace {

// The mel scale is Slaney's, as in librosa's plots: linear up to 1 kHz, and then logarithmic.
const double kMelsPerNeper = 27 / std::log(6.4);

// Of an axis. A tick that is about a pixel beyond its end, as time 0 often is, is shown at the end.
constexpr double kSlack = 1e-3;

double Warp(Spacing spacing, double value) {
  if (spacing == Spacing::kLog) return std::log(std::max(value, 1e-300));
  if (spacing == Spacing::kLinear) return value;
  return value < 1000 ? value * 15 / 1000 : 15 + kMelsPerNeper * std::log(value / 1000);
}

double Unwarp(Spacing spacing, double place) {
  if (spacing == Spacing::kLog) return std::exp(place);
  if (spacing == Spacing::kLinear) return place;
  return place < 15 ? place * 1000 / 15 : 1000 * std::exp((place - 15) / kMelsPerNeper);
}

// The hertz in a unit of the labels.
double HertzUnit(const Axis& axis) {
  if (axis.quantity != Quantity::kHertz || axis.spacing != Spacing::kLinear) return 1;
  const double largest = std::max(-axis.low, axis.high);
  return largest >= 2e6 ? 1e6 : largest >= 2e3 ? 1e3 : 1;
}

// 1 for seconds, 2 with minutes, and 3 with hours.
int ClockFields(const Axis& axis) {
  if (axis.quantity != Quantity::kSeconds) return 1;
  return axis.high >= 3600 ? 3 : axis.high >= 120 ? 2 : 1;
}

double RoundStep(const Axis& axis, double least) {
  if (axis.quantity == Quantity::kIndex) least = std::max(least, 1.0);
  if (ClockFields(axis) > 1 && least > 10) {
    for (const double step :
         {15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200}) {
      if (step >= least) return step;
    }
    return 86400 * std::ceil(least / 86400);
  }
  double step = std::pow(10.0, std::floor(std::log10(least)));
  for (const double factor : {2.0, 2.5, 2.0}) step *= step < least ? factor : 1;
  return step;
}

std::string Label(const Axis& axis, double value, double step) {
  const double unit = HertzUnit(axis);
  const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step / unit) + 1e-9)));
  const std::string sign = value < 0 ? "−" : "";
  if (ClockFields(axis) == 1) return sign + Decimals(std::abs(value) / unit, decimals);
  const auto two = [](const std::string& digits) {
    return std::min(digits.find('.'), digits.size()) < 2 ? "0" + digits : digits;
  };
  const auto minutes = static_cast<long long>((std::abs(value) + step / 100) / 60);
  const std::string seconds =
      ":" + two(Decimals(std::abs(std::abs(value) - 60 * static_cast<double>(minutes)), decimals));
  if (ClockFields(axis) == 2) return sign + std::to_string(minutes) + seconds;
  return sign + std::to_string(minutes / 60) + ":" + two(std::to_string(minutes % 60)) + seconds;
}

void AddIfClear(const Axis& axis, double value, const std::string& label, double gap,
                std::vector<Tick>& ticks) {
  const double fraction = axis.Fraction(value);
  const auto is_near = [&](const Tick& tick) {
    return std::abs(tick.fraction - fraction) < gap * 0.999;
  };
  if (fraction > -kSlack && fraction < 1 + kSlack && std::ranges::none_of(ticks, is_near))
    ticks.push_back({std::clamp(fraction, 0.0, 1.0), label});
}

// The roundest first: 1k before 2k, and 2k before 3k.
std::vector<Tick> DecadeTicks(const Axis& axis, double gap) {
  std::vector<Tick> ticks;
  AddIfClear(axis, 0, "0", gap, ticks);
  const int lowest =
      axis.spacing == Spacing::kMel ? 2 : static_cast<int>(std::floor(std::log10(axis.low)));
  for (const double digit : {1, 5, 2, 3, 8, 4, 6}) {
    for (int exponent = static_cast<int>(std::log10(axis.high)); exponent >= lowest; --exponent) {
      const int thousands = std::clamp(exponent / 3, 0, 2);
      const std::string number =
          Decimals(digit * std::pow(10.0, exponent - 3 * thousands), std::max(0, -exponent));
      AddIfClear(axis, digit * std::pow(10.0, exponent),
                 number + (thousands == 2   ? "M"
                           : thousands == 1 ? "k"
                                            : ""),
                 gap, ticks);
    }
  }
  return ticks;
}

}  // namespace

double Axis::Fraction(double value) const {
  return (Warp(spacing, value) - Warp(spacing, low)) / (Warp(spacing, high) - Warp(spacing, low));
}

double Axis::ValueAt(double fraction) const {
  return Unwarp(spacing, std::lerp(Warp(spacing, low), Warp(spacing, high), fraction));
}

std::string Axis::Title() const {
  if (quantity == Quantity::kSeconds)
    return std::array{"Time (s)", "Time (min:s)",
                      "Time (h:min:s)"}[static_cast<size_t>(ClockFields(*this) - 1)];
  if (quantity != Quantity::kHertz) return name;
  const double unit = HertzUnit(*this);
  return unit == 1e6 ? "Frequency (MHz)" : unit == 1e3 ? "Frequency (kHz)" : "Frequency (Hz)";
}

std::vector<Tick> Axis::Ticks(double gap) const {
  if (spacing != Spacing::kLinear && high > 5 * low && (spacing == Spacing::kLog || high > 2000))
    return DecadeTicks(*this, gap);
  std::vector<Tick> ticks;
  const double step = RoundStep(*this, (high - low) * gap);
  const double first = std::ceil((low - kSlack * (high - low)) / step);
  for (int i = 0; i * gap <= 1.01; ++i)
    AddIfClear(*this, (first + i) * step, Label(*this, (first + i) * step, step), gap, ticks);
  return ticks;
}

}  // namespace qft::cli
