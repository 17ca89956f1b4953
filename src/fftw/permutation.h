// Moves an array from one layout to another within the same memory, with one bit for each element.

#pragma once

#include <optional>

#include "fftw/guru_problem.h"

namespace qft::fftw {

class Permutation {
 public:
  // Between the two layouts of a problem that is not split. For r2c and c2r it moves the real
  // array, to or from Packing::kPaired.
  explicit Permutation(const GuruProblem& problem);

  // Whether the source's strides nest, so that an address tells which element lies there.
  bool IsPossible() const { return is_possible_; }
  size_t WorkspaceBytes() const { return static_cast<size_t>(count_) / 8 + 1; }

  template <class T>
  void Execute(T* data, void* workspace) const noexcept;

 private:
  // An element's index is the sum of its digits times their weights.
  struct Digit {
    ptrdiff_t n, stride, weight, radix;
  };

  ptrdiff_t Offset(Side side, ptrdiff_t index) const;
  std::optional<ptrdiff_t> SourceAt(ptrdiff_t offset) const;

  std::array<std::vector<Digit>, 2> digits_;  // by Side, from the coarsest
  ptrdiff_t count_ = 1;
  ptrdiff_t lowest_ = 0;      // the source's least offset
  ptrdiff_t padded_row_ = 0;  // if rows are odd and paired, the indices of one: the last is unused
  ptrdiff_t width_;           // the scalars of an element
  bool is_possible_ = false;
};

}  // namespace qft::fftw
