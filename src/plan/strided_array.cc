// The arithmetic of strides, with its checks for overflow.

#include "plan/strided_array.h"

#include <algorithm>
#include <cstdint>

#include "base/failure.h"
#include "loops/loops.h"
#include "qft/nd.h"

namespace qft::internal {

namespace {

// No sum of a few offsets or counts up to this size overflows, even when it is taken in bytes.
constexpr size_t kMostScalars = PTRDIFF_MAX / (sizeof(size_t) == 4 ? 32 : 128);

void RequireFits(bool fits) {
  Require(fits, QFT_ERROR_OVERFLOW, "the array overflows; it may have, and span, up to ",
          kMostScalars, " scalars");
}

size_t CheckedProduct(size_t a, size_t b) {
  RequireFits(b == 0 || a <= kMostScalars / b);
  return a * b;
}

size_t CheckedSum(size_t a, size_t b) {
  RequireFits(a + b <= kMostScalars);
  return a + b;
}

}  // namespace

QFT_COLD void RequireRank(size_t rank) {
  Require(rank <= QFT_MAX_RANK, QFT_ERROR_INVALID_ARGUMENT, "rank ", rank,
          " is out of range; use up to ", QFT_MAX_RANK);
}

QFT_COLD void RequireListed(const size_t* axes, size_t axis_count) {
  Require(axes != nullptr || axis_count == 0, QFT_ERROR_NULL_POINTER, "axis_count is ", axis_count,
          ", but the axes are null");
}

QFT_COLD void RequireAddressableShape(std::span<const size_t> shape) {
  size_t scalars = 2;
  for (const size_t n : shape) scalars = CheckedProduct(scalars, std::max<size_t>(n, 1));
}

QFT_COLD StridedArray::StridedArray(std::span<const size_t> shape, const ptrdiff_t* strides,
                                    size_t element_scalars, std::span<const size_t> rooms)
    : axes_(shape.size()), element_scalars_(element_scalars) {
  size_t dense_stride = element_scalars;
  size_t reach = 0;        // from the lowest element to the highest
  size_t reach_below = 0;  // from the lowest element to element (0, 0, ...)
  for (size_t i = shape.size(); i-- > 0;) {
    axes_[i].length = shape[i];
    if (shape[i] >= 2) {
      const size_t stride = strides != nullptr
                                ? CheckedProduct(Magnitude(strides[i]), element_scalars)
                                : dense_stride;
      const bool runs_backwards = strides != nullptr && strides[i] < 0;
      axes_[i].stride = static_cast<ptrdiff_t>(stride) * (runs_backwards ? -1 : 1);
      const size_t reach_of_axis = CheckedProduct(stride, shape[i] - 1);
      reach = CheckedSum(reach, reach_of_axis);
      if (runs_backwards) reach_below += reach_of_axis;
    }
    dense_stride = CheckedProduct(dense_stride, rooms.empty() ? shape[i] : rooms[i]);
  }
  const bool is_empty = dense_stride == 0;
  extent_ = is_empty ? 0 : reach / element_scalars + 1;
  origin_ = is_empty ? 0 : reach_below / element_scalars;
}

QFT_COLD void StridedArray::RequireDistinctElements() const {
  if (extent_ == 0) return;
  std::vector<loops::Progression> all = {{.count = element_scalars_, .stride = 1}};
  for (const Axis& axis : axes_)
    all.push_back({.count = axis.length, .stride = Magnitude(axis.stride)});
  Require(loops::AreNested(all), QFT_ERROR_OVERLAP,
          "the output's strides may make two elements meet; each must step over all that the "
          "smaller ones reach");
}

}  // namespace qft::internal
