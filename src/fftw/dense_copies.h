// Solves a problem that qft cannot take as it lies in memory.
//
// A group of slices is copied into a dense array in the workspace, transformed into a second one,
// and copied out. The copies also translate between qft's plain bins and FFTW's other arrangements.
// A group is read whole before any of it is written, so its own input and output may overlap
// freely.

#pragma once

#include <cstddef>
#include <vector>

#include "fftw/native_plan.h"

namespace qft::fftw {

// One strided copy between a user's array and a dense one. Its loops have the outermost first, and
// their strides on the side kIn are those of the array that is read.
struct StridedCopy {
  std::vector<Loop> loops;
  Part part;               // of the user's array, if that is split
  ptrdiff_t user_offset;   // in scalars, from the group's first slice
  ptrdiff_t dense_offset;  // in scalars
};

template <class T>
class DenseCopies {
 public:
  DenseCopies(const GuruProblem& problem, ptrdiff_t group_slices);

  size_t WorkspaceBytes() const {
    return (dense_scalars_[kIn] + dense_scalars_[kOut]) * sizeof(T) + plan_.WorkspaceBytes() +
           kLineBytes;
  }
  const char* Describe() const { return plan_.Describe(); }

  // With `backwards`, the last group goes first.
  void Execute(const UserArrays<T>& arrays, bool backwards, void* workspace) const noexcept;

 private:
  static constexpr size_t kLineBytes = 64;

  GuruProblem problem_;
  GuruProblem dense_problem_;  // of one group
  BySide<size_t> dense_scalars_;
  NativePlan<T> plan_;
  BySide<std::vector<StridedCopy>> group_copies_;
  BySide<std::vector<StridedCopy>> last_group_copies_;  // That group may have fewer slices.
};

}  // namespace qft::fftw
