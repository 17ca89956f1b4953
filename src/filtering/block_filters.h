// The two methods by which a block of a convolution is filtered: direct sums, and a transform.
// Both see only lines, as blocking.h describes them, and know nothing of the caller's arrays.

#pragma once

#include <cstddef>
#include <memory>

#include "base/pinned.h"
#include "base/range.h"
#include "filtering/blocking.h"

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

template <class T>
class BlockFilter : public Pinned {
 public:
  static std::unique_ptr<const BlockFilter> For(const ConvolutionJob& job,
                                                const Blocking& blocking);

  // Turns a line of taps, which it may destroy, into the form that Apply takes.
  virtual void Prepare(T* taps, T* prepared) const noexcept = 0;

  // Computes the `wanted` results of a line, which is zero outside `given`.
  virtual void Apply(const T* line, Range given, const T* prepared, Range wanted,
                     T* results) const noexcept = 0;

  // Does the same for a whole real line that lies in the caller's memory, with no gap. It returns
  // false if the method cannot.
  virtual bool ApplyToSamples(const T* /*samples*/, const T* /*prepared*/,
                              T* /*results*/) const noexcept {
    return false;
  }

  LineLayout layout = {};
  size_t prepared_scalars = 0;  // whole cache lines
  bool works_in_place = false;  // whether `results` may be `line`
};

}  // namespace qft::internal
