// One round of a problem: the transform of all its plain axes, or of one halfcomplex or Hartley
// axis.
//
// FFTW accepts arrays that qft does not, and a program may give each call new ones. So a round
// first offers the arrays to a plan of qft's, which takes nearly all. If there is no such plan, or
// if it refuses, the round takes a detour: through dense copies, or through a permutation in place.

#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "fftw/dense_copies.h"
#include "fftw/permutation.h"
#include "fftw/slice_order.h"

namespace qft::fftw {

template <class T>
class Round {
 public:
  // Throws if qft has no such transform.
  explicit Round(const GuruProblem& problem);

  // Makes whatever calls on such arrays will need, and returns the bytes of their workspace.
  size_t ReadyFor(const UserArrays<T>& arrays);

  // It allocates only if the arrays overlap in a way that it was not made ready for.
  void Execute(const UserArrays<T>& arrays, Workspace& workspace) {
    if (!direct_plan_ || !direct_plan_->Execute(arrays, workspace.data()))
      ExecuteByDetour(arrays, workspace);
  }

  // The plan that works in the user's own arrays, or null if there is none.
  const NativePlan<T>* DirectPlan() const { return direct_plan_ ? &*direct_plan_ : nullptr; }

  const char* Describe() {
    return direct_plan_ ? direct_plan_->Describe() : CopiesFor(Detour::kGroupsForwards).Describe();
  }

 private:
  enum class Detour {
    // These copy a group of slices at a time, in an order that overwrites no unread input.
    kGroupsInAnyOrder,
    kGroupsForwards,
    kGroupsBackwards,
    // No order is safe, so all the slices are copied at once.
    kWholeCopy,
    // A copy would be too large, so the array is moved in place to one layout for both sides.
    kPermutation,
  };

  // A part that only some arrays need. The first thread that asks for it makes it.
  template <class Value>
  class OnDemand {
   public:
    template <class Make>
    Value& Get(const Make& make) {
      std::call_once(made_, [&] { value_ = make(); });
      return *value_;
    }

   private:
    std::once_flag made_;
    std::unique_ptr<Value> value_;
  };

  SafeOrders OrdersFor(const UserArrays<T>& arrays) const;
  Detour ChooseDetour(const UserArrays<T>& arrays) const;
  bool DirectPlanAccepts(const UserArrays<T>& arrays) const;
  size_t ReadyForDetour(Detour detour, T* out);
  const DenseCopies<T>& CopiesFor(Detour detour);
  Round& RoundInOneLayout();
  void ExecuteByDetour(const UserArrays<T>& arrays, Workspace& workspace);

  GuruProblem problem_;
  std::optional<NativePlan<T>> direct_plan_;
  SlicePlaces slice_places_;
  ptrdiff_t slice_scalars_;  // on the side that has more
  ptrdiff_t group_slices_;
  bool has_one_layout_;  // In place, each slice's result then covers only that slice's input.
  Permutation permutation_;

  OnDemand<DenseCopies<T>> group_copies_, whole_copy_;
  OnDemand<Round> round_in_one_layout_;
};

}  // namespace qft::fftw
