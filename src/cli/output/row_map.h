// Which of a frame's values each row of pixels shows.
//
// The values have places along an axis, and a pixel row covers a range of places. Where values are
// dense, a pixel row shows the highest of those in its range. Where they are sparse, its range
// holds none, and it blends the one below with the one above. A logarithmic axis has both kinds.

#pragma once

#include <cstddef>
#include <vector>

#include "cli/output/axis.h"
#include "cli/output/frame_writer.h"

namespace qft::cli {

struct RowMap {
  // The rows of an Overview: row r has the values from edges[r] up to edges[r + 1].
  std::vector<size_t> edges;
  // For each pixel row from the bottom, its row of the overview. A fraction blends two.
  std::vector<double> overview_rows;
};

RowMap MapRows(const FrameShape& shape, const Axis& axis, size_t pixel_rows);

}  // namespace qft::cli
