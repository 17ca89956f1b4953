// Where the elements of an array with any number of axes lie: the checked form of a shape and its
// strides. It is to arrays what a Layout is to a batch of signals.

#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "plan/layout.h"

namespace qft::internal {

// Throws if an array may not have so many axes.
void RequireRank(size_t rank);

// Throws if some options count axes that they do not list.
void RequireListed(const size_t* axes, size_t axis_count);

// Throws if an array of this shape would overflow, even with complex elements.
void RequireAddressableShape(std::span<const size_t> shape);

class StridedArray {
 public:
  StridedArray() = default;

  // The strides count elements. If none are given, the array is dense with its last axis fastest,
  // and each axis has as much room as `rooms` says, or else just its length. It throws on overflow.
  StridedArray(std::span<const size_t> shape, const ptrdiff_t* strides, size_t element_scalars,
               std::span<const size_t> rooms = {});

  // In scalars. That of an axis with one element is never applied, and is 0.
  ptrdiff_t Stride(size_t axis) const { return axes_[axis].stride; }
  // The elements from the lowest to the highest.
  size_t Extent() const { return extent_; }
  // How many of those lie below element (0, 0, ...).
  size_t Origin() const { return origin_; }

  // The bytes of the extent, if element (0, 0, ...) is at `origin`.
  ByteRange Bytes(const void* origin, size_t scalar_bytes) const {
    const size_t element_bytes = element_scalars_ * scalar_bytes;
    const uintptr_t lowest = reinterpret_cast<uintptr_t>(origin) - origin_ * element_bytes;
    return {.begin = lowest, .end = lowest + extent_ * element_bytes};
  }

  // For an output.
  void RequireDistinctElements() const;

 private:
  struct Axis {
    size_t length;
    ptrdiff_t stride;
  };

  std::vector<Axis> axes_;
  size_t element_scalars_ = 1;
  size_t extent_ = 0, origin_ = 0;
};

}  // namespace qft::internal
