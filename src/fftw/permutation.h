// Moves an array from one layout to another within the same memory.
//
// An in-place plan may have to transpose a large array, for which a copy would double the program's
// memory. The permutation needs only one bit for each element. It carries an element to its new
// place, picks up the one that lay there, and so on until it comes to a place that is free.

#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "fftw/guru_problem.h"

namespace qft::fftw {

class Permutation {
 public:
  // From the layout of a problem's input to that of its output. The problem must not be split.
  // For r2c and c2r it moves the real samples, which have Arrangement::kPaired on the complex side.
  explicit Permutation(const GuruProblem& problem);

  // Whether the input's strides nest, so that an address tells which element lies there.
  bool IsPossible() const { return is_possible_; }
  size_t WorkspaceBytes() const { return static_cast<size_t>(index_count_) / 8 + 1; }

  template <class T>
  void Execute(T* data, void* workspace) const noexcept;

 private:
  // The elements are numbered as in a dense array. An index is then a number in a mixed radix, with
  // a digit for each axis, and each side has its own way to turn those digits into an offset.
  struct Digit {
    ptrdiff_t n;       // It runs from 0 to n - 1.
    ptrdiff_t stride;  // Each unit of it adds this to the offset, in scalars.
    ptrdiff_t weight;  // Each unit of it adds this to the index.
    ptrdiff_t radix;   // This is n, but for an odd row, whose indices are padded to whole pairs.
  };

  void AddHalvedAxis(const GuruProblem& problem);
  void AddAxis(const Loop& loop);
  void ReadyInputDigits();

  ptrdiff_t OffsetOf(Side side, ptrdiff_t index) const;
  // The element that the input's layout has at an offset, if there is one.
  std::optional<ptrdiff_t> InputIndexAt(ptrdiff_t offset) const;

  BySide<std::vector<Digit>> digits_;  // The input's are sorted, with the largest stride first.
  ptrdiff_t element_scalars_;
  ptrdiff_t index_count_ = 1;
  ptrdiff_t padded_row_indices_ = 0;  // If rows are padded, the last index of each has no element.
  ptrdiff_t lowest_input_offset_ = 0;
  bool is_possible_ = false;
};

}  // namespace qft::fftw
