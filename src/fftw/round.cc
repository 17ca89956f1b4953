// Chooses the detour for arrays that qft's own plan cannot take, and runs it.

#include "fftw/round.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

namespace qft::fftw {

namespace {

// A group of this many scalars stays in the first-level cache.
constexpr ptrdiff_t kGroupScalars = 2 << 10;

// Threads share a group, and each needs this many scalars of it to be worth waking.
constexpr ptrdiff_t kThreadScalars = 128 << 10;

// Slices that lie side by side are taken in groups that fill the widest vectors.
constexpr ptrdiff_t kLeastColumns = 16;

// A permutation is much slower than a copy, and saves little memory below this size.
constexpr ptrdiff_t kLargestCopyScalars = 1 << 20;

// The problem with the strides of its output on both sides. A c2r takes those of its input instead,
// because only the complex array has room for both.
GuruProblem InOneLayout(GuruProblem problem) {
  const Side kept = problem.IsComplexToReal() ? kIn : kOut;
  for (Loop& loop : problem.batch) loop.strides.fill(loop.strides[kept]);
  for (TransformedAxis& axis : problem.axes) axis.strides.fill(axis.strides[kept]);
  if (!problem.IsHalved()) return problem;

  // Two samples take the place of each bin. If the bins are contiguous, then so are the samples.
  TransformedAxis& halved = problem.axes.back();
  if (halved.strides[kept] == 2) {
    const Side real_side = kept == kIn ? kOut : kIn;
    halved.strides[real_side] = 1;
  } else {
    halved.arrangement = Arrangement::kPaired;
  }
  return problem;
}

ptrdiff_t ScalarsInSlice(const GuruProblem& problem) {
  ptrdiff_t most = 1;
  for (const Side side : {kIn, kOut}) {
    const std::vector<Loop> loops = problem.Loops(side);
    ptrdiff_t scalars = problem.ScalarsPerElement(side);
    for (const Loop& loop : std::span(loops).subspan(1)) scalars *= loop.n;
    most = std::max(most, scalars);
  }
  return most;
}

ptrdiff_t SlicesInGroup(const GuruProblem& problem, ptrdiff_t slice_scalars) {
  const Loop& slices = problem.batch.front();
  const ptrdiff_t scalars = problem.threads > 1 ? problem.threads * kThreadScalars : kGroupScalars;
  ptrdiff_t group = scalars / slice_scalars + 1;
  const bool lie_side_by_side =
      std::abs(slices.strides[kIn]) <= 2 || std::abs(slices.strides[kOut]) <= 2;
  if (lie_side_by_side) group = std::max(group, kLeastColumns);
  return std::min(group, slices.n);
}

// The two may point into different allocations, so they are subtracted as integers.
template <class T>
ptrdiff_t ScalarsBetween(const T* from, const T* to) {
  const uintptr_t bytes = reinterpret_cast<uintptr_t>(to) - reinterpret_cast<uintptr_t>(from);
  return static_cast<ptrdiff_t>(bytes) / static_cast<ptrdiff_t>(sizeof(T));
}

}  // namespace

template <class T>
Round<T>::Round(const GuruProblem& problem)
    : problem_(problem),
      slice_places_(problem),
      slice_scalars_(ScalarsInSlice(problem)),
      group_slices_(SlicesInGroup(problem, slice_scalars_)),
      has_one_layout_(problem == InOneLayout(problem) && !(problem.split && problem.IsHalved())),
      permutation_(problem) {
  if (problem.axes.back().arrangement != Arrangement::kPlain) return;
  try {
    direct_plan_.emplace(problem);
  } catch (const Error& error) {
    // qft refuses strides that do not nest, although they may be sound. The copies take those.
    if (error.Status() != QFT_ERROR_OVERLAP) throw;
  }
}

template <class T>
SafeOrders Round<T>::OrdersFor(const UserArrays<T>& arrays) const {
  if (!problem_.split)
    return slice_places_.OrdersFor(ScalarsBetween(arrays[kIn][kRe], arrays[kOut][kRe]));
  SafeOrders orders;
  for (const T* const in : arrays[kIn]) {
    for (const T* const out : arrays[kOut])
      orders.Restrict(slice_places_.OrdersFor(ScalarsBetween(in, out)));
  }
  return orders;
}

template <class T>
typename Round<T>::Detour Round<T>::ChooseDetour(const UserArrays<T>& arrays) const {
  if (has_one_layout_ && arrays[kIn] == arrays[kOut]) return Detour::kGroupsInAnyOrder;
  const SafeOrders orders = OrdersFor(arrays);
  if (orders.are_apart) return Detour::kGroupsInAnyOrder;

  const bool can_take_groups = orders.forwards || orders.backwards;
  const ptrdiff_t slices_to_copy = can_take_groups ? group_slices_ : problem_.batch.front().n;
  const bool can_permute =
      arrays[kIn][kRe] == arrays[kOut][kRe] && !problem_.split && permutation_.IsPossible();
  if (can_permute && slices_to_copy * slice_scalars_ > kLargestCopyScalars)
    return Detour::kPermutation;
  if (!can_take_groups) return Detour::kWholeCopy;
  return orders.forwards ? Detour::kGroupsForwards : Detour::kGroupsBackwards;
}

template <class T>
const DenseCopies<T>& Round<T>::CopiesFor(Detour detour) {
  const bool is_whole = detour == Detour::kWholeCopy;
  const ptrdiff_t slices = is_whole ? problem_.batch.front().n : group_slices_;
  OnDemand<DenseCopies<T>>& copies = is_whole ? whole_copy_ : group_copies_;
  return copies.Get([&] { return std::make_unique<DenseCopies<T>>(problem_, slices); });
}

template <class T>
Round<T>& Round<T>::RoundInOneLayout() {
  return round_in_one_layout_.Get([&] { return std::make_unique<Round>(InOneLayout(problem_)); });
}

template <class T>
size_t Round<T>::ReadyForDetour(Detour detour, T* out) {
  if (detour != Detour::kPermutation) return CopiesFor(detour).WorkspaceBytes();
  const UserArrays<T> in_place = {{{out, out}, {out, out}}};
  return std::max(permutation_.WorkspaceBytes(), RoundInOneLayout().ReadyFor(in_place));
}

// Preparing a call makes all the checks of executing one, and touches no buffer. So the workspace
// need only be an address that is clear of the arrays.
template <class T>
bool Round<T>::DirectPlanAccepts(const UserArrays<T>& arrays) const {
  const std::unique_ptr<std::byte[]> untouched(new std::byte[direct_plan_->WorkspaceBytes()]);
  return direct_plan_->PrepareCall(arrays, untouched.get()) != nullptr;
}

template <class T>
size_t Round<T>::ReadyFor(const UserArrays<T>& arrays) {
  const Detour detour = ChooseDetour(arrays);
  if (!direct_plan_) return ReadyForDetour(detour, arrays[kOut][kRe]);

  const size_t direct_bytes = direct_plan_->WorkspaceBytes();
  if (detour == Detour::kGroupsInAnyOrder || DirectPlanAccepts(arrays)) return direct_bytes;
  return std::max(direct_bytes, ReadyForDetour(detour, arrays[kOut][kRe]));
}

template <class T>
void Round<T>::ExecuteByDetour(const UserArrays<T>& arrays, Workspace& workspace) {
  const Detour detour = ChooseDetour(arrays);
  T* const out = arrays[kOut][kRe];
  workspace.resize(std::max(workspace.size(), ReadyForDetour(detour, out)));
  if (detour != Detour::kPermutation) {
    CopiesFor(detour).Execute(arrays, detour == Detour::kGroupsBackwards, workspace.data());
  } else if (problem_.IsComplexToReal()) {
    // A c2r works in the layout of its input, and its result is moved afterwards.
    RoundInOneLayout().Execute(arrays, workspace);
    permutation_.Execute(out, workspace.data());
  } else {
    permutation_.Execute(out, workspace.data());
    RoundInOneLayout().Execute(arrays, workspace);
  }
}

template class Round<float>;
template class Round<double>;

}  // namespace qft::fftw
