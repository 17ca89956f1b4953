// Plans the pipeline of a sweep, and hands it one batch after another.

#include "arrays/sweep.h"

#include <algorithm>

#include "base/failure.h"
#include "loops/loops.h"
#include "plan/request.h"

namespace qft::internal {

namespace {

// How a pipeline can reach signals whose elements, and whose starts, lie so many scalars apart.
Access AccessOf(const Geometry& geometry, Place place, ptrdiff_t stride, ptrdiff_t distance) {
  const auto one_element = static_cast<ptrdiff_t>(geometry.ScalarsPerElement(place));
  if (stride == one_element) return geometry.IsSplit(place) ? Access::kScattered : Access::kRows;
  return distance == one_element ? Access::kChannels : Access::kScattered;
}

// The batch should run along neighbouring elements on the side where the signals themselves do not,
// so that they can be taken as channels there. If both sides are alike in that, the output decides.
loops::Side SideThatOrdersLoops(const Geometry& geometry, const SweepRequest& request) {
  const auto has_rows = [&](Place place) {
    return Magnitude(request.axis.strides[place]) == geometry.ScalarsPerElement(place);
  };
  return has_rows(request.to) && !has_rows(request.from) ? loops::kIn : loops::kOut;
}

}  // namespace

template <class T>
QFT_COLD Sweep<T>::Sweep(const Geometry& geometry, const SweepRequest& request,
                         const qft_options& options)
    : axis_(request.axis),
      from_(request.from),
      to_(request.to),
      reads_complex_(geometry.elements[from_] != Element::kReal),
      writes_complex_(geometry.elements[to_] != Element::kReal),
      loops_(MakeLoops(geometry, request)) {
  const SweepLoop& batch = loops_.front();
  const qft_precision precision = sizeof(T) == sizeof(float) ? QFT_F32 : QFT_F64;
  Problem job = Pose(axis_.kind.value_or(QFT_C2C_FORWARD), precision, axis_.n,
                     {.normalization = options.normalization});
  job.source.access = AccessOf(geometry, from_, axis_.strides[from_], batch.from_stride);
  job.sink.access = AccessOf(geometry, to_, axis_.strides[to_], batch.to_stride);
  job.typical_count = batch.Turns(request.cut_axis ? request.cut_axis->n : 1);
  const Design design = DesignChecked(job, {.isa = options.isa});
  pipeline_.emplace(design);
  description_ = Describe(design);
}

template <class T>
QFT_COLD std::vector<typename Sweep<T>::SweepLoop> Sweep<T>::MakeLoops(
    const Geometry& geometry, const SweepRequest& request) {
  const auto loop_along = [&](const ArrayAxis& axis) {
    return loops::Loop{.n = static_cast<ptrdiff_t>(geometry.Length(axis, request.to)),
                       .strides = {axis.strides[request.from], axis.strides[request.to]}};
  };
  std::vector<loops::Loop> unmerged(request.other_axes.size());
  std::ranges::transform(request.other_axes, unmerged.begin(), loop_along);
  if (request.cut_axis) unmerged.push_back(loop_along(*request.cut_axis));

  // A piece is shorter than the cut axis, so no axis continues it. That axis is thus the outermost
  // of its merged loop, and the two end at the same offset. In an array that may be written, the
  // strides nest, and so no other loop ends there.
  const auto end_of = [](const loops::Loop& loop) { return loop.n * loop.strides[loops::kOut]; };
  std::vector<SweepLoop> merged;
  for (const loops::Loop& loop :
       loops::MergeLoops(unmerged, SideThatOrdersLoops(geometry, request))) {
    const bool has_cut_axis = request.cut_axis && end_of(loop) == end_of(unmerged.back());
    merged.push_back({.n = static_cast<size_t>(loop.n) / (has_cut_axis ? request.cut_axis->n : 1),
                      .from_stride = loop.strides[loops::kIn],
                      .to_stride = loop.strides[loops::kOut],
                      .has_cut_axis = has_cut_axis});
  }
  return merged;
}

template <class T>
size_t Sweep<T>::CountBatches(size_t slices) const {
  size_t batches = 1;
  for (const SweepLoop& loop : std::span(loops_).subspan(1)) batches *= loop.Turns(slices);
  return batches;
}

// A batch's index is a number in a mixed radix, with one digit for each of the outer loops.
template <class T>
Batch<T> Sweep<T>::BatchAt(const Origins<T>& origins, size_t slices, size_t index) const {
  ptrdiff_t from_offset = 0;
  ptrdiff_t to_offset = 0;
  for (const SweepLoop* loop = loops_.data() + 1; index > 0; ++loop) {
    const size_t turns = loop->Turns(slices);
    const auto turn = static_cast<ptrdiff_t>(index % turns);
    from_offset += turn * loop->from_stride;
    to_offset += turn * loop->to_stride;
    index /= turns;
  }
  const auto signals_in = [&](Place place, bool complex, ptrdiff_t offset, ptrdiff_t distance) {
    const ptrdiff_t stride = axis_.strides[place];
    if (!complex) return Signals<T>::Reals(origins.re[place] + offset, stride, distance);
    return Signals<T>(origins.re[place] + offset, origins.im[place] + offset, stride, distance);
  };
  const SweepLoop& batch = loops_.front();
  return Batch<T>(signals_in(from_, reads_complex_, from_offset, batch.from_stride).Const(),
                  signals_in(to_, writes_complex_, to_offset, batch.to_stride),
                  batch.Turns(slices));
}

template <class T>
void Sweep<T>::Run(const Origins<T>& origins, size_t slices, T* workspace) const noexcept {
  const size_t batches = CountBatches(slices);
  for (size_t i = 0; i < batches; ++i) pipeline_->Run(BatchAt(origins, slices, i), workspace);
}

// The grains of all the batches are numbered in one sequence, which the threads divide. That keeps
// them all busy whether the batches are few and long, or many and short.
template <class T>
void Sweep<T>::Run(const Origins<T>& origins, size_t slices, const Workers& workers,
                   void* workspace) const noexcept {
  const size_t batch_signals = loops_.front().Turns(slices);
  if (pipeline_->SharesSignals(workers, CountBatches(slices) * batch_signals)) {
    for (size_t i = 0; i < CountBatches(slices); ++i)
      pipeline_->Run(workers, BatchAt(origins, slices, i), workspace);
    return;
  }
  const size_t grain_signals = pipeline_->Grain();
  const size_t batch_grains = DivideUp(batch_signals, grain_signals);
  const auto run_grains = [&](size_t next, size_t end, T* own_workspace) {
    while (next < end) {
      const Batch<T> batch = BatchAt(origins, slices, next / batch_grains);
      const size_t first_in_batch = next % batch_grains;
      const size_t grains = std::min(end - next, batch_grains - first_in_batch);
      pipeline_->Run(batch.Slice(first_in_batch * grain_signals, grains * grain_signals),
                     own_workspace);
      next += grains;
    }
  };
  const size_t grain_scalars = std::min(grain_signals, batch_signals) * axis_.n;
  workers.Divide<T>(CountBatches(slices) * batch_grains, 1, grain_scalars, workspace, run_grains);
}

template class Sweep<float>;
#if QFT_DOUBLE
template class Sweep<double>;
#endif

}  // namespace qft::internal
