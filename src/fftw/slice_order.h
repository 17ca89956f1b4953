// Finds an order in which the slices of a problem can be transformed when its arrays overlap.
//
// FFTW lets a plan work in place although its input and output have different strides. The result
// of one slice may then land on the input of another. As with memmove, that is harmless if the
// other slice has been read already, so going forwards or backwards often suffices.

#pragma once

#include <cstddef>

#include "fftw/guru_problem.h"

namespace qft::fftw {

struct SafeOrders {
  bool are_apart = true;  // No result lands on any input, not even on its own.
  bool forwards = true;   // No result lands on the input of a later slice.
  bool backwards = true;  // No result lands on the input of an earlier slice.

  // Leaves what is safe for both.
  void Restrict(const SafeOrders& other) {
    are_apart = are_apart && other.are_apart;
    forwards = forwards && other.forwards;
    backwards = backwards && other.backwards;
  }
};

// Where the slices of a problem lie. It knows only the two ends of each, so slices that are
// interleaved count as overlapping.
class SlicePlaces {
 public:
  explicit SlicePlaces(const GuruProblem& problem);

  // For an output array that starts `gap` scalars after the input array.
  SafeOrders OrdersFor(ptrdiff_t gap) const;

 private:
  // The scalars from a slice's lowest up to the end of its highest, counted from its first.
  struct Reach {
    ptrdiff_t begin = 0, end = 0;
  };

  Loop slices_;
  BySide<Reach> reaches_;
};

}  // namespace qft::fftw
