// A problem that qft cannot take as it lies: a group of slices is copied into dense arrays,
// transformed there, and copied out. A slice is one step of the batch's first loop.

#pragma once

#include "fftw/native_plan.h"

namespace qft::fftw {

template <class T>
class DenseCopies {
 public:
  DenseCopies(const GuruProblem& problem, ptrdiff_t group);

  size_t WorkspaceBytes() const {
    return (scalars_[kIn] + scalars_[kOut]) * sizeof(T) + native_.WorkspaceBytes() + kLineBytes;
  }
  const char* Describe() const { return native_.Describe(); }

  void Execute(const UserArrays<T>& arrays, bool backwards, void* workspace) const noexcept;

 private:
  static constexpr size_t kLineBytes = 64;

  // The loops' strides are those of the source and then the destination.
  struct Move {
    std::vector<Loop> loops;
    size_t part;
    ptrdiff_t user_offset, dense_offset;
  };

  std::vector<Move> Moves(Side side, ptrdiff_t slices) const;

  GuruProblem problem_;
  std::array<size_t, 2> scalars_ = {};
  GuruProblem dense_;
  NativePlan<T> native_;
  std::array<std::vector<Move>, 2> moves_, last_moves_;  // by Side
};

}  // namespace qft::fftw
