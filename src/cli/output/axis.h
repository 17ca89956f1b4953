// An axis of a plot: where each value lies along it, and the round values that label it. The labels
// follow the quantity, so that hertz may become kilohertz, and seconds the time on a clock.

#pragma once

#include <string>
#include <vector>

namespace qft::cli {

enum class Spacing { kLinear, kLog, kMel };
enum class Quantity { kNumber, kIndex, kHertz, kSeconds };

struct Tick {
  double fraction;  // of the way along the axis
  std::string label;
};

struct Axis {
  double low, high;
  Quantity quantity = Quantity::kNumber;
  std::string name = {};  // its title, unless it counts hertz or seconds
  Spacing spacing = Spacing::kLinear;

  // From a value to its fraction of the way along, which is 0 at `low` and 1 at `high`, and back.
  double Fraction(double value) const;
  double ValueAt(double fraction) const;

  // The title includes the unit of the labels.
  std::string Title() const;
  // The ticks lie at least `gap` apart, as a fraction of the axis.
  std::vector<Tick> Ticks(double gap) const;
};

}  // namespace qft::cli
