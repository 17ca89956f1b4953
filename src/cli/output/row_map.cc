#include "cli/output/row_map.h"

#include <cmath>

namespace qft::cli {

RowMap MapRows(const FrameShape& shape, const Axis& axis, size_t pixel_rows) {
  // The centre of the bottom row is at y = 0.
  const auto place_at = [&](double y) {
    return axis.ValueAt(y / static_cast<double>(pixel_rows - 1));
  };
  size_t next = 0;  // the first value that lies above the pixel rows so far
  const auto pass_values_below = [&](double y) {
    const double place = place_at(y);
    while (next < shape.width && shape.place(next) < place) ++next;
  };

  RowMap map;
  // The nearest value beyond each end of the axis gets a row too, for the pixels there to blend
  // with.
  pass_values_below(-0.5);
  if (next > 0) map.edges.push_back(next - 1);
  map.edges.push_back(next);
  for (size_t pixel_row = 0; pixel_row < pixel_rows; ++pixel_row) {
    const auto y = static_cast<double>(pixel_row);
    const auto next_row = static_cast<double>(map.edges.size() - 1);
    pass_values_below(y + 0.5);
    const bool covers_values = next > map.edges.back();
    if (covers_values) {
      map.edges.push_back(next);
      map.overview_rows.push_back(next_row);
    } else if (next == 0) {  // below all the values
      map.overview_rows.push_back(0);
    } else if (next == shape.width) {  // above them all
      map.overview_rows.push_back(next_row - 1);
    } else {
      const double below = shape.place(next - 1);
      double fraction = (place_at(y) - below) / (shape.place(next) - below);
      // Nothing lies between two coefficients, so each keeps a block of its own.
      if (axis.quantity == Quantity::kIndex) fraction = std::round(fraction);
      map.overview_rows.push_back(next_row - 1 + fraction);
    }
  }
  if (next < shape.width) map.edges.push_back(next + 1);
  return map;
}

}  // namespace qft::cli
