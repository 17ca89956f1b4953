#include "arrays/sweep_schedule.h"

#include <algorithm>

#include "base/failure.h"

namespace qft::internal {

namespace {

// A piece of this size stays in the second-level cache, with its input.
constexpr size_t kPieceBytes = 64 << 10;

// The real axis must meet the real array. The others go from the finest outwards, or for c2r
// inwards.
std::vector<size_t> SweepOrder(const std::vector<ArrayAxis>& axes) {
  std::vector<size_t> order;
  for (size_t i = 0; i < axes.size(); ++i) {
    const std::optional<qft_kind> kind = axes[i].kind;
    if (kind && (axes[i].n > 1 || !IsComplex(*kind))) order.push_back(i);
  }
  std::ranges::stable_sort(order, {}, [&](size_t i) {
    return axes[i].IsHalved() ? 0 : Magnitude(axes[i].strides[kOutput]);
  });
  return order;
}

}  // namespace

template <class T>
SweepSchedule<T>::SweepSchedule(const Geometry& geometry, const qft_options& options)
    : geometry_(geometry), options_(options) {
  Subarray block{geometry.axes};
  std::vector<size_t> order = SweepOrder(block.axes);
  if (order.empty()) {  // a copy, by a transform of one element that changes nothing
    const auto parts = [&](Place place) {
      return static_cast<ptrdiff_t>(geometry.ScalarsPerElement(place));
    };
    order.push_back(block.axes.size());
    block.axes.push_back({1,
                          geometry.elements[kOutput] == Element::kReal ? QFT_DCT3 : QFT_C2C_FORWARD,
                          {parts(kInput), parts(kOutput), 0}});
    options_.normalization = QFT_NORM_NONE;
  }
  first_axis_ = geometry.middle == kOutput ? order.front() : order.back();
  root_ = Plan(order, block);
}

template <class T>
typename SweepSchedule<T>::Stage SweepSchedule<T>::PlanSweep(size_t index, const Subarray& block) {
  std::vector<ArrayAxis> others;
  for (size_t i = 0; i < block.axes.size(); ++i) {
    if (i != index && i != block.sliced) others.push_back(block.axes[i]);
  }
  if (block.sliced) others.push_back(block.axes[*block.sliced]);
  const ArrayAxis& axis = block.axes[index];
  const SweepRequest request{axis, index == first_axis_ ? kInput : geometry_.middle,
                             axis.IsHalved() ? kOutput : geometry_.middle};
  Stage stage{Sweep<T>(geometry_, request, others, block.sliced.has_value(), options_)};
  workspace_scalars_ = std::max(workspace_scalars_, stage.sweep->WorkspaceScalars());
  description_ += Text("axis ", index, ": ", stage.sweep->Description());
  return stage;
}

// A block that is too large is cut across its coarsest axis, if that is not to be swept. If it is,
// its sweep has the whole block, and the others are planned without it.
template <class T>
typename SweepSchedule<T>::Stage SweepSchedule<T>::Plan(std::span<const size_t> order,
                                                        const Subarray& block) {
  if (order.size() == 1) return PlanSweep(order.front(), block);
  size_t scalars =
      geometry_.elements[kOutput] == Element::kReal && geometry_.middle == kOutput ? 1 : 2;
  size_t coarsest = order.back();
  for (size_t i = 0; i < block.axes.size(); ++i) {
    const ArrayAxis& axis = block.axes[i];
    scalars *= geometry_.Length(axis, kCopy);
    if (axis.n > 1 &&
        Magnitude(axis.strides[kOutput]) > Magnitude(block.axes[coarsest].strides[kOutput]))
      coarsest = i;
  }
  Stage stage;
  if (scalars * sizeof(T) > kPieceBytes && !block.sliced &&
      std::ranges::count(order, coarsest) == 0) {
    stage.axis = block.axes[coarsest];
    const size_t slice_scalars = scalars / stage.axis.n;
    stage.piece = std::max<size_t>(kPieceBytes / sizeof(T) / slice_scalars, 1);
    stage.piece_scalars = stage.piece * slice_scalars;
    Subarray piece = block;
    piece.axes[coarsest].n = stage.piece;
    if (stage.piece > 1) piece.sliced = coarsest;
    stage.parts.push_back(Plan(order, piece));
    return stage;
  }
  stage.parts.push_back(Plan(order.first(order.size() - 1), block));
  stage.parts.insert(geometry_.middle == kOutput ? stage.parts.end() : stage.parts.begin(),
                     PlanSweep(order.back(), block));
  return stage;
}

template <class T>
void SweepSchedule<T>::Run(const Stage& stage, const Origins<T>& origins, size_t slices,
                           T* workspace) const noexcept {
  if (stage.sweep) return stage.sweep->Run(origins, slices, workspace);
  for (size_t first = 0; first < stage.axis.n; first += stage.piece) {
    for (const Stage& part : stage.parts) {
      stage.axis.n == 1 ? Run(part, origins, slices, workspace)
                        : Run(part, origins.Moved(stage.axis.strides, first),
                              std::min(stage.piece, stage.axis.n - first), workspace);
    }
  }
}

// Threads take whole pieces if there are enough, or if a piece is too small to share.
template <class T>
void SweepSchedule<T>::Run(const Stage& stage, const Origins<T>& origins, size_t slices,
                           const Workers& workers, void* workspace) const noexcept {
  if (stage.sweep) return stage.sweep->Run(origins, slices, workers, workspace);
  if (stage.axis.n == 1) {
    for (const Stage& part : stage.parts) Run(part, origins, slices, workers, workspace);
    return;
  }
  const size_t pieces = DivideUp(stage.axis.n, stage.piece);
  const auto run = [&](size_t begin, size_t end, auto&&... where) {
    for (size_t first = begin * stage.piece; first < end * stage.piece; first += stage.piece)
      Run(stage.parts.front(), origins.Moved(stage.axis.strides, first),
          std::min(stage.piece, stage.axis.n - first), where...);
  };
  if (pieces < 4 * workers.Threads() &&
      stage.piece_scalars >= 2 * workers.Threads() * kScalarsPerThread)
    return run(0, pieces, workers, workspace);
  workers.Divide<T>(pieces, 1, stage.piece_scalars, workspace, run);
}

template class SweepSchedule<float>;
#if QFT_DOUBLE
template class SweepSchedule<double>;
#endif

}  // namespace qft::internal
