// The two methods by which a block of a convolution is filtered: direct sums, and a transform.
// Both see only lines, as blocking.h describes them, and know nothing of the caller's arrays.

#pragma once

#include <cstddef>
#include <memory>

#include "base/pinned.h"
#include "base/range.h"
#include "filtering/blocking.h"
#include "kernels/simd/memory.h"

namespace qft::internal {

// How lines lie in the workspace. A real line is one row. A complex one has a row of real parts,
// and then one of imaginary parts.
struct LineLayout {
  size_t length;  // the elements of a row, with any zeros that the method needs at its end
  size_t pitch;   // from one row to the next
  // A transform takes the halves of a real row as its two planes, and wants a gap between them.
  size_t half = SIZE_MAX;

  size_t Place(size_t element) const {
    return element < half ? element : element - half + pitch / 2;
  }
};

// One line to be filtered.
template <class T>
struct LineTask {
  const T* line;
  Range given;  // the line is zero outside this
  const T* prepared;
  Range wanted;
  T* results;
  Ahead ahead;
  // Whether the line is a real row in the caller's memory, which has no gap. Only a method that
  // works in place is given such a line.
  bool lies_in_array = false;
};

template <class T>
class BlockFilter : public Pinned {
 public:
  static std::unique_ptr<const BlockFilter> For(const ConvolutionJob& job,
                                                const Blocking& blocking);

  // Turns a line of taps, which it may destroy, into the form that Apply takes.
  virtual void Prepare(T* taps, T* prepared) const noexcept = 0;

  virtual void Apply(const LineTask<T>& task) const noexcept = 0;

  LineLayout layout = {};
  size_t prepared_scalars = 0;  // whole cache lines
  bool works_in_place = false;  // whether `results` may be `line`
};

}  // namespace qft::internal
