// Builds the tree of stages for an array, and walks it on one thread or on several.

#include "arrays/sweep_schedule.h"

#include <algorithm>

#include "base/failure.h"

namespace qft::internal {

namespace {

// A piece of this size stays in the second-level cache, together with its input.
constexpr size_t kPieceBytes = 64 << 10;

// With this many pieces for each thread, the threads finish at nearly the same time.
constexpr size_t kPiecesPerThread = 4;

// The axes that need a sweep, from the smallest stride in the output to the largest. A halved axis
// comes first whatever its stride, because its sweep is the one that touches the real array.
std::vector<size_t> AxesToSweep(const std::vector<ArrayAxis>& axes) {
  std::vector<size_t> swept;
  for (size_t i = 0; i < axes.size(); ++i) {
    const std::optional<qft_kind> kind = axes[i].kind;
    const bool changes_nothing = !kind || (IsComplex(*kind) && axes[i].n == 1);
    if (!changes_nothing) swept.push_back(i);
  }
  std::ranges::stable_sort(swept, {}, [&](size_t i) {
    return axes[i].IsHalved() ? 0 : Magnitude(axes[i].strides[kOutput]);
  });
  return swept;
}

// An axis of length 1 whose sweep only copies the input to the output, if it is not normalised.
ArrayAxis AxisThatCopies(const Geometry& geometry) {
  ArrayAxis axis = {
      .n = 1,
      .kind = geometry.elements[kOutput] == Element::kReal ? QFT_DCT3 : QFT_C2C_FORWARD,
      .strides = {}};
  for (const Place place : {kInput, kOutput})
    axis.strides[place] = static_cast<ptrdiff_t>(geometry.ScalarsPerElement(place));
  return axis;
}

// The axis with the largest stride in the output, or `candidate` if none has a larger one than it.
size_t CoarsestAxis(const std::vector<ArrayAxis>& axes, size_t candidate) {
  const auto stride_of = [&](size_t i) { return Magnitude(axes[i].strides[kOutput]); };
  for (size_t i = 0; i < axes.size(); ++i) {
    if (axes[i].n > 1 && stride_of(i) > stride_of(candidate)) candidate = i;
  }
  return candidate;
}

}  // namespace

template <class T>
QFT_COLD SweepSchedule<T>::SweepSchedule(const Geometry& geometry, const qft_options& options)
    : geometry_(geometry), options_(options) {
  Subarray whole = {.axes = geometry.axes};
  std::vector<size_t> swept = AxesToSweep(whole.axes);
  if (swept.empty()) {
    swept.push_back(whole.axes.size());
    whole.axes.push_back(AxisThatCopies(geometry));
    options_.normalization = QFT_NORM_NONE;
  }
  axis_that_reads_input_ = RunsCoarsestFirst() ? swept.back() : swept.front();
  root_ = PlanStage(swept, whole);
}

// The scalars that the sweeps work in. They are complex unless the transform is a DCT or DST.
template <class T>
size_t SweepSchedule<T>::CountScalars(const Subarray& subarray) const {
  size_t scalars = geometry_.elements[geometry_.middle] == Element::kReal ? 1 : 2;
  for (const ArrayAxis& axis : subarray.axes) scalars *= geometry_.Length(axis, kCopy);
  return scalars;
}

// A subarray that is too large for the cache is cut across its coarsest axis. But if that axis is
// to be swept, its sweep needs the whole subarray. It then becomes a stage of its own, and the
// other sweeps are planned again without it, so that they may yet be cut across it.
template <class T>
QFT_COLD typename SweepSchedule<T>::Stage SweepSchedule<T>::PlanStage(std::span<const size_t> swept,
                                                                      const Subarray& subarray) {
  if (swept.size() == 1) return PlanSweep(swept.front(), subarray);

  const size_t coarsest = CoarsestAxis(subarray.axes, swept.back());
  const bool is_too_large = !subarray.cut_axis && CountScalars(subarray) * sizeof(T) > kPieceBytes;
  if (is_too_large && std::ranges::count(swept, coarsest) == 0)
    return PlanCut(swept, subarray, coarsest);

  Stage sequence;
  sequence.children.push_back(PlanStage(swept.first(swept.size() - 1), subarray));
  sequence.children.push_back(PlanSweep(swept.back(), subarray));
  if (RunsCoarsestFirst()) std::ranges::reverse(sequence.children);
  return sequence;
}

// A piece of one slice may still be too large, and is then cut again across another axis.
template <class T>
QFT_COLD typename SweepSchedule<T>::Stage SweepSchedule<T>::PlanCut(std::span<const size_t> swept,
                                                                    const Subarray& subarray,
                                                                    size_t axis) {
  const size_t slice_scalars = CountScalars(subarray) / subarray.axes[axis].n;
  const size_t piece_slices = std::max<size_t>(kPieceBytes / sizeof(T) / slice_scalars, 1);
  Subarray piece = subarray;
  piece.axes[axis].n = piece_slices;
  if (piece_slices > 1) piece.cut_axis = axis;

  Stage stage = {.cut = Cut{.axis = subarray.axes[axis],
                            .piece_slices = piece_slices,
                            .piece_scalars = piece_slices * slice_scalars}};
  stage.children.push_back(PlanStage(swept, piece));
  return stage;
}

template <class T>
QFT_COLD typename SweepSchedule<T>::Stage SweepSchedule<T>::PlanSweep(size_t axis,
                                                                      const Subarray& subarray) {
  SweepRequest request = {.axis = subarray.axes[axis],
                          .from = axis == axis_that_reads_input_ ? kInput : geometry_.middle,
                          .to = subarray.axes[axis].IsHalved() ? kOutput : geometry_.middle,
                          .other_axes = {},
                          .cut_axis = {}};
  for (size_t other = 0; other < subarray.axes.size(); ++other) {
    if (other == subarray.cut_axis) {
      request.cut_axis = subarray.axes[other];
    } else if (other != axis) {
      request.other_axes.push_back(subarray.axes[other]);
    }
  }
  Stage stage = {.sweep = Sweep<T>(geometry_, request, options_)};
  workspace_scalars_ = std::max(workspace_scalars_, stage.sweep->WorkspaceScalars());
  description_ += Text("axis ", axis, ": ", stage.sweep->Description());
  return stage;
}

// Runs the child of a cut on the pieces that start from `first_slice` up to `end_slice`. `where` is
// a workspace, or the workers and a workspace.
template <class T>
template <class... Where>
void SweepSchedule<T>::RunPieces(const Stage& stage, const Origins<T>& origins, size_t first_slice,
                                 size_t end_slice, const Where&... where) const noexcept {
  const Cut& cut = *stage.cut;
  for (size_t start = first_slice; start < end_slice; start += cut.piece_slices) {
    const size_t slices = std::min(cut.piece_slices, cut.axis.n - start);
    RunStage(stage.children.front(), origins.Moved(cut.axis.strides, start), slices, where...);
  }
}

template <class T>
void SweepSchedule<T>::RunStage(const Stage& stage, const Origins<T>& origins, size_t slices,
                                T* workspace) const noexcept {
  if (stage.sweep) {
    stage.sweep->Run(origins, slices, workspace);
  } else if (stage.cut) {
    RunPieces(stage, origins, 0, stage.cut->axis.n, workspace);
  } else {
    for (const Stage& child : stage.children) RunStage(child, origins, slices, workspace);
  }
}

template <class T>
void SweepSchedule<T>::RunStage(const Stage& stage, const Origins<T>& origins, size_t slices,
                                const Workers& workers, void* workspace) const noexcept {
  if (stage.sweep) return stage.sweep->Run(origins, slices, workers, workspace);
  if (!stage.cut) {
    for (const Stage& child : stage.children) RunStage(child, origins, slices, workers, workspace);
    return;
  }

  // Threads take whole pieces, which keeps each piece in one cache. Only if the pieces are few and
  // large do all the threads work on one piece after another.
  const Cut& cut = *stage.cut;
  const size_t pieces = DivideUp(cut.axis.n, cut.piece_slices);
  const bool are_few = pieces < kPiecesPerThread * workers.Threads();
  const bool are_large = cut.piece_scalars >= 2 * workers.Threads() * kScalarsPerThread;
  if (are_few && are_large) return RunPieces(stage, origins, 0, cut.axis.n, workers, workspace);

  const auto run_pieces = [&](size_t begin, size_t end, T* own_workspace) {
    RunPieces(stage, origins, begin * cut.piece_slices, end * cut.piece_slices, own_workspace);
  };
  workers.Divide<T>(pieces, 1, cut.piece_scalars, workspace, run_pieces);
}

template class SweepSchedule<float>;
#if QFT_DOUBLE
template class SweepSchedule<double>;
#endif

}  // namespace qft::internal
