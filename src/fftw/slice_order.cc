// Compares the output of each slice with the input of each other, without a loop over the slices.

#include "fftw/slice_order.h"

#include <initializer_list>
#include <span>
#include <vector>

namespace qft::fftw {

SlicePlaces::SlicePlaces(const GuruProblem& problem) : slices_(problem.batch.front()) {
  for (const Side side : {kIn, kOut}) {
    Reach& reach = reaches_[side];
    reach.end = problem.ScalarsPerElement(side);
    const std::vector<Loop> loops = problem.Loops(side);
    for (const Loop& loop : std::span(loops).subspan(1)) {
      const ptrdiff_t last_offset = (loop.n - 1) * loop.strides[side];
      if (last_offset < 0) {
        reach.begin += last_offset;
      } else {
        reach.end += last_offset;
      }
    }
  }
}

// Think of the pairs of a slice that is written and a slice that is read as points in a plane. All
// pairs make a square, and those in which the read one is later, or earlier, make a triangle. The
// distance between the two slices is linear in both numbers. So if the written slice lies wholly
// below the read one at each corner of such a shape, or wholly above it, it does so throughout.
SafeOrders SlicePlaces::OrdersFor(ptrdiff_t gap) const {
  struct SlicePair {
    ptrdiff_t written, read;
  };
  const auto is_clear_within = [&](std::initializer_list<SlicePair> corners) {
    bool always_below = true;
    bool always_above = true;
    for (const SlicePair& pair : corners) {
      const ptrdiff_t distance =
          gap + pair.written * slices_.strides[kOut] - pair.read * slices_.strides[kIn];
      always_below &= distance + reaches_[kOut].end <= reaches_[kIn].begin;
      always_above &= distance + reaches_[kOut].begin >= reaches_[kIn].end;
    }
    return always_below || always_above;
  };
  const ptrdiff_t last = slices_.n - 1;
  return {.are_apart = is_clear_within({{.written = 0, .read = 0},
                                        {.written = 0, .read = last},
                                        {.written = last, .read = 0},
                                        {.written = last, .read = last}}),
          .forwards = last == 0 || is_clear_within({{.written = 0, .read = 1},
                                                    {.written = 0, .read = last},
                                                    {.written = last - 1, .read = last}}),
          .backwards = last == 0 || is_clear_within({{.written = 1, .read = 0},
                                                     {.written = last, .read = 0},
                                                     {.written = last, .read = last - 1}})};
}

}  // namespace qft::fftw
