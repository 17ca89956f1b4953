#include "cli/output/axis.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/text.h"

namespace qft::cli {

namespace {

// The mel scale is Slaney's, as in librosa's plots: linear up to a knee, and then logarithmic.
constexpr double kKneeHz = 1000;
constexpr double kKneeMels = 15;
const double kMelsPerNeper = 27 / std::log(6.4);

// A tick that lies beyond an end by this fraction of the axis, which is about a pixel, is shown at
// that end. Time 0 often does.
constexpr double kSlack = 1e-3;

// From a value to a scale on which equal steps are equal distances, and back.
double Warp(Spacing spacing, double value) {
  if (spacing == Spacing::kLinear) return value;
  if (spacing == Spacing::kLog) return std::log(std::max(value, 1e-300));
  if (value < kKneeHz) return value * kKneeMels / kKneeHz;
  return kKneeMels + kMelsPerNeper * std::log(value / kKneeHz);
}

double Unwarp(Spacing spacing, double warped) {
  if (spacing == Spacing::kLinear) return warped;
  if (spacing == Spacing::kLog) return std::exp(warped);
  if (warped < kKneeMels) return warped * kKneeHz / kKneeMels;
  return kKneeHz * std::exp((warped - kKneeMels) / kMelsPerNeper);
}

// What a label's 1 stands for: a linear axis of hertz may count in thousands or millions.
double LabelUnit(const Axis& axis) {
  if (axis.quantity != Quantity::kHertz || axis.spacing != Spacing::kLinear) return 1;
  const double largest = std::max(-axis.low, axis.high);
  if (largest >= 2e6) return 1e6;
  if (largest >= 2e3) return 1e3;
  return 1;
}

// A long time is labelled as min:s or h:min:s, and anything else as a plain number.
enum class Clock { kNone, kMinutes, kHours };

Clock ClockOf(const Axis& axis) {
  if (axis.quantity != Quantity::kSeconds || axis.high < 120) return Clock::kNone;
  return axis.high < 3600 ? Clock::kMinutes : Clock::kHours;
}

// The smallest round distance between ticks that is at least `least`: a round time on a clock, or
// else 1, 2 or 5 times a power of ten.
double RoundInterval(const Axis& axis, double least) {
  constexpr double kMinute = 60, kHour = 60 * kMinute, kDay = 24 * kHour;
  constexpr auto kRoundTimes =
      std::to_array<double>({15, 30, kMinute, 2 * kMinute, 5 * kMinute, 10 * kMinute, 15 * kMinute,
                             30 * kMinute, kHour, 2 * kHour, 3 * kHour, 6 * kHour, 12 * kHour});
  if (axis.quantity == Quantity::kIndex) least = std::max(least, 1.0);
  if (ClockOf(axis) != Clock::kNone && least > 10) {
    for (const double time : kRoundTimes) {
      if (time >= least) return time;
    }
    return kDay * std::ceil(least / kDay);
  }
  const double power_of_ten = std::pow(10.0, std::floor(std::log10(least)));
  for (const double digit : {1, 2, 5}) {
    if (digit * power_of_ten >= least) return digit * power_of_ten;
  }
  return 10 * power_of_ten;
}

// "5.25" gives "05.25".
std::string WithTwoWholeDigits(const std::string& number) {
  const size_t whole_digits = std::min(number.find('.'), number.size());
  return whole_digits < 2 ? "0" + number : number;
}

// The label has as many decimals as the interval between the ticks needs.
std::string TickLabel(const Axis& axis, double value, double interval) {
  const double unit = LabelUnit(axis);
  const int decimals =
      std::max(0, -static_cast<int>(std::floor(std::log10(interval / unit) + 1e-9)));
  const std::string sign = value < 0 ? "−" : "";
  const double size = std::abs(value);
  if (ClockOf(axis) == Clock::kNone) return sign + Decimals(size / unit, decimals);
  // A whole minute that has been rounded down a little must not read as 60 seconds.
  const auto minutes = static_cast<long long>((size + interval / 100) / 60);
  const std::string seconds =
      WithTwoWholeDigits(Decimals(std::abs(size - 60 * static_cast<double>(minutes)), decimals));
  if (ClockOf(axis) == Clock::kMinutes) return sign + std::to_string(minutes) + ":" + seconds;
  return sign + std::to_string(minutes / 60) + ":" +
         WithTwoWholeDigits(std::to_string(minutes % 60)) + ":" + seconds;
}

// Adds a tick if it lies on the axis, and no other is nearer than `gap`.
void AddIfClear(const Axis& axis, double value, const std::string& label, double gap,
                std::vector<Tick>& ticks) {
  const double fraction = axis.Fraction(value);
  const auto is_near = [&](const Tick& tick) {
    return std::abs(tick.fraction - fraction) < gap * 0.999;
  };
  if (fraction > -kSlack && fraction < 1 + kSlack && std::ranges::none_of(ticks, is_near))
    ticks.push_back({.fraction = std::clamp(fraction, 0.0, 1.0), .label = label});
}

// Ticks at the multiples of one round interval.
std::vector<Tick> EvenTicks(const Axis& axis, double gap) {
  const double length = axis.high - axis.low;
  const double interval = RoundInterval(axis, length * gap);
  const double first_multiple = std::ceil((axis.low - kSlack * length) / interval);
  std::vector<Tick> ticks;
  for (int i = 0; i * gap <= 1.01; ++i) {  // no more would fit
    const double value = (first_multiple + i) * interval;
    AddIfClear(axis, value, TickLabel(axis, value, interval), gap, ticks);
  }
  return ticks;
}

// digit x 10^exponent, as in "0.5", "200" or "2k".
std::string DecadeLabel(double digit, int exponent) {
  constexpr std::array kPrefixes = {"", "k", "M"};
  const int thousands = std::clamp(exponent / 3, 0, 2);
  return Decimals(digit * std::pow(10.0, exponent - 3 * thousands), std::max(0, -exponent)) +
         kPrefixes[static_cast<size_t>(thousands)];
}

// Ticks at a digit times a power of ten. The roundest get their room first: 1k before 2k, and 2k
// before 3k.
std::vector<Tick> DecadeTicks(const Axis& axis, double gap) {
  const auto highest_exponent = static_cast<int>(std::log10(axis.high));
  const int lowest_exponent =
      axis.spacing == Spacing::kMel ? 2 : static_cast<int>(std::floor(std::log10(axis.low)));
  std::vector<Tick> ticks;
  AddIfClear(axis, 0, "0", gap, ticks);
  for (const double digit : {1, 5, 2, 3, 8, 4, 6}) {
    for (int exponent = highest_exponent; exponent >= lowest_exponent; --exponent)
      AddIfClear(axis, digit * std::pow(10.0, exponent), DecadeLabel(digit, exponent), gap, ticks);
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
  if (quantity == Quantity::kSeconds) {
    if (ClockOf(*this) == Clock::kHours) return "Time (h:min:s)";
    if (ClockOf(*this) == Clock::kMinutes) return "Time (min:s)";
    return "Time (s)";
  }
  if (quantity == Quantity::kHertz) {
    if (LabelUnit(*this) == 1e6) return "Frequency (MHz)";
    if (LabelUnit(*this) == 1e3) return "Frequency (kHz)";
    return "Frequency (Hz)";
  }
  return name;
}

// A short stretch of any scale is nearly linear, and so is the mel scale up to a little past its
// knee.
std::vector<Tick> Axis::Ticks(double gap) const {
  const bool is_bent = spacing == Spacing::kLog || (spacing == Spacing::kMel && high > 2 * kKneeHz);
  return is_bent && high > 5 * low ? DecadeTicks(*this, gap) : EvenTicks(*this, gap);
}

}  // namespace qft::cli
