// From values to places along an axis, and the round values that label it.

#pragma once

#include <string>
#include <vector>

namespace qft::cli {

enum class Spacing { kLinear, kLog, kMel };
enum class Quantity { kNumber, kIndex, kHertz, kSeconds };

struct Tick {
  double fraction;
  std::string label;
};

struct Axis {
  double low, high;
  Quantity quantity = Quantity::kNumber;
  std::string name = {};  // hertz and seconds have their own
  Spacing spacing = Spacing::kLinear;

  // 0 at `low`, and 1 at `high`.
  double Fraction(double value) const;
  double ValueAt(double fraction) const;

  // With the unit of the labels.
  std::string Title() const;
  // At least this fraction of the axis apart.
  std::vector<Tick> Ticks(double gap) const;
};

}  // namespace qft::cli
