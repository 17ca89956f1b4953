// One round of a problem. It chooses a way for the arrays of each call.

#pragma once

#include <mutex>

#include "fftw/dense_copies.h"
#include "fftw/permutation.h"

namespace qft::fftw {

template <class T>
class Round {
 public:
  // Throws if qft has no such transform.
  explicit Round(const GuruProblem& problem);

  // Makes what such arrays need, and returns the bytes of their workspace.
  size_t Prepare(const UserArrays<T>& arrays);

  // It allocates only if the arrays overlap in a way that it was not prepared for.
  void Execute(const UserArrays<T>& arrays, Workspace& workspace) {
    if (!direct_ || !direct_->Execute(arrays, workspace.data()))
      ExecuteIndirectly(arrays, workspace);
  }

  const std::optional<NativePlan<T>>& Direct() const { return direct_; }
  const char* Describe() {
    return direct_ ? direct_->Describe() : CopiesFor(Way::kForwards).Describe();
  }

 private:
  enum class Way {
    kAnyOrder,   // no slice's result meets another's input
    kForwards,   // it meets only that of earlier ones
    kBackwards,  // or of later ones
    kWhole,      // or of any, so all are copied at once
    kPermuted,   // or, if they are too many, moved to one layout in place
  };

  // The offsets from the lowest scalar of a slice up to the end of its highest.
  struct Reach {
    ptrdiff_t begin = 0, end = 0;
  };

  Way Choose(const UserArrays<T>& arrays) const;
  size_t Prepare(Way way, T* out);
  const DenseCopies<T>& CopiesFor(Way way);
  void ExecuteIndirectly(const UserArrays<T>& arrays, Workspace& workspace);

  GuruProblem problem_;
  std::optional<NativePlan<T>> direct_;
  std::array<Reach, 2> spans_;  // by Side
  ptrdiff_t slice_scalars_ = 1, group_ = 1;
  bool alike_;  // in place, each slice keeps to its own scalars
  Permutation permutation_;

  std::array<std::once_flag, 3> made_;
  std::array<std::optional<DenseCopies<T>>, 2> copies_;  // by groups, and whole
  std::unique_ptr<Round> in_one_layout_;
};

}  // namespace qft::fftw
