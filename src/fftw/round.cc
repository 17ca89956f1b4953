#include "fftw/round.h"

#include <algorithm>

namespace qft::fftw {

namespace {

// A group of this many scalars stays in the first-level cache. Threads need more to share.
constexpr ptrdiff_t kGroupScalars = 2 << 10;
constexpr ptrdiff_t kThreadScalars = 128 << 10;

// Slices that lie side by side are taken in runs that fill the widest vectors.
constexpr ptrdiff_t kLeastColumns = 16;

// A permutation is much slower than a copy, and saves little below this size.
constexpr ptrdiff_t kLargestCopyScalars = 1 << 20;

// The problem in the layout of its output, or for c2r in that of its input.
GuruProblem InOneLayout(GuruProblem problem) {
  const Side side = problem.IsHalved() && problem.IsComplex(kIn) ? kIn : kOut;
  for (Loop& loop : problem.batch) loop.strides.fill(loop.strides[side]);
  for (TransformedAxis& axis : problem.axes) axis.strides.fill(axis.strides[side]);
  TransformedAxis& last = problem.axes.back();
  if (problem.IsHalved() && last.strides[side] == 2) {
    last.strides[1 - side] = 1;
  } else if (problem.IsHalved()) {
    last.packing = Packing::kPaired;
  }
  return problem;
}

}  // namespace

template <class T>
Round<T>::Round(const GuruProblem& problem)
    : problem_(problem),
      alike_(problem == InOneLayout(problem) && !(problem.split && problem.IsHalved())),
      permutation_(problem) {
  const auto [slices, strides] = problem.batch.front();
  for (const Side side : {kIn, kOut}) {
    const std::vector<Loop> loops = problem.Loops(side);
    ptrdiff_t scalars = spans_[side].end = problem.ScalarsPerElement(side);
    for (const Loop& loop : std::span(loops).subspan(1)) {
      const ptrdiff_t reach = (loop.n - 1) * loop.strides[side];
      (reach < 0 ? spans_[side].begin : spans_[side].end) += reach;
      scalars *= loop.n;
    }
    slice_scalars_ = std::max(slice_scalars_, scalars);
    if (std::abs(strides[side]) <= 2) group_ = kLeastColumns;
  }
  const ptrdiff_t scalars = problem.threads > 1 ? problem.threads * kThreadScalars : kGroupScalars;
  group_ = std::min(std::max(group_, scalars / slice_scalars_ + 1), slices);
  try {
    if (problem.axes.back().packing == Packing::kNone) direct_.emplace(problem);
  } catch (const Error& error) {
    if (error.Status() != QFT_ERROR_OVERLAP) throw;  // strides that do not nest
  }
}

template <class T>
typename Round<T>::Way Round<T>::Choose(const UserArrays<T>& arrays) const {
  const bool in_place = arrays[kIn][0] == arrays[kOut][0];
  if (alike_ && arrays[kIn] == arrays[kOut]) return Way::kAnyOrder;
  const ptrdiff_t last = problem_.batch.front().n - 1;
  const auto strides = problem_.batch.front().strides;
  bool apart = true;
  bool forwards = true;
  bool backwards = true;
  for (size_t pair = 0; pair < (problem_.split ? 4 : 1); ++pair) {
    const auto gap = static_cast<ptrdiff_t>(reinterpret_cast<uintptr_t>(arrays[kOut][pair % 2]) -
                                            reinterpret_cast<uintptr_t>(arrays[kIn][pair / 2])) /
                     static_cast<ptrdiff_t>(sizeof(T));
    // Whether, for each of these pairs of a slice written and one read, the same lies lower. As the
    // places are linear in both, the corners of a range of pairs speak for all of it.
    const auto clear = [&](std::initializer_list<std::pair<ptrdiff_t, ptrdiff_t>> corners) {
      bool below = true;
      bool above = true;
      for (const auto& [written, read] : corners) {
        const ptrdiff_t shift = gap + written * strides[kOut] - read * strides[kIn];
        below &= shift + spans_[kOut].end <= spans_[kIn].begin;
        above &= shift + spans_[kOut].begin >= spans_[kIn].end;
      }
      return below || above;
    };
    apart &= clear({{0, 0}, {0, last}, {last, 0}, {last, last}});
    forwards &= last == 0 || clear({{0, 1}, {0, last}, {last - 1, last}});
    backwards &= last == 0 || clear({{1, 0}, {last, 0}, {last, last - 1}});
  }
  if (apart) return Way::kAnyOrder;
  const ptrdiff_t copied = (forwards || backwards ? group_ : last + 1) * slice_scalars_;
  if (copied > kLargestCopyScalars && in_place && !problem_.split && permutation_.IsPossible())
    return Way::kPermuted;
  return forwards ? Way::kForwards : backwards ? Way::kBackwards : Way::kWhole;
}

template <class T>
const DenseCopies<T>& Round<T>::CopiesFor(Way way) {
  const size_t whole = way == Way::kWhole ? 1 : 0;
  std::call_once(made_[whole], [&] {
    copies_[whole].emplace(problem_, whole != 0 ? problem_.batch.front().n : group_);
  });
  return *copies_[whole];
}

template <class T>
size_t Round<T>::Prepare(Way way, T* out) {
  if (way != Way::kPermuted) return CopiesFor(way).WorkspaceBytes();
  std::call_once(made_[2],
                 [&] { in_one_layout_ = std::make_unique<Round>(InOneLayout(problem_)); });
  return std::max(permutation_.WorkspaceBytes(),
                  in_one_layout_->Prepare({{{out, out}, {out, out}}}));
}

template <class T>
size_t Round<T>::Prepare(const UserArrays<T>& arrays) {
  const Way way = Choose(arrays);
  const size_t bytes = direct_ ? direct_->WorkspaceBytes() : 0;
  if (direct_) {
    // A prepared call touches no buffer, so any address that is clear of the arrays will do.
    const std::unique_ptr<std::byte[]> unused(way == Way::kAnyOrder ? nullptr
                                                                    : new std::byte[bytes]);
    if (!unused || direct_->Prepare(arrays, unused.get())) return bytes;
  }
  return std::max(bytes, Prepare(way, arrays[kOut][0]));
}

template <class T>
void Round<T>::ExecuteIndirectly(const UserArrays<T>& arrays, Workspace& workspace) {
  const Way way = Choose(arrays);
  T* const out = arrays[kOut][0];
  workspace.resize(std::max(workspace.size(), Prepare(way, out)));
  if (way != Way::kPermuted)
    return CopiesFor(way).Execute(arrays, way == Way::kBackwards, workspace.data());
  const bool moves_last = problem_.IsHalved() && problem_.IsComplex(kIn);
  if (!moves_last) permutation_.Execute(out, workspace.data());
  in_one_layout_->Execute(arrays, workspace);
  if (moves_last) permutation_.Execute(out, workspace.data());
}

template class Round<float>;
template class Round<double>;

}  // namespace qft::fftw
