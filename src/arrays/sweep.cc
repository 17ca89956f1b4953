#include "arrays/sweep.h"

#include "base/failure.h"
#include "plan/request.h"

namespace qft::internal {

template <class T>
Sweep<T>::Sweep(const Geometry& geometry, const SweepRequest& request,
                std::span<const ArrayAxis> others, bool sliced, const qft_options& options)
    : request_(request),
      complex_from_(geometry.elements[request.from] != Element::kReal),
      complex_to_(geometry.elements[request.to] != Element::kReal) {
  MakeLoops(geometry, others, sliced);
  const Loop batch = loops_.front();
  const auto access = [&](Place place, ptrdiff_t distance) {
    const auto parts = static_cast<ptrdiff_t>(geometry.ScalarsPerElement(place));
    if (request.axis.strides[place] == parts)
      return geometry.elements[place] == Element::kSplit ? Access::kScattered : Access::kRows;
    return distance == parts ? Access::kChannels : Access::kScattered;
  };
  Problem job = Pose(request.axis.kind.value_or(QFT_C2C_FORWARD),
                     sizeof(T) == sizeof(float) ? QFT_F32 : QFT_F64, request.axis.n,
                     {.normalization = options.normalization});
  job.source.access = access(request.from, batch.from);
  job.sink.access = access(request.to, batch.to);
  job.typical_count = batch.Count(sliced ? others.back().n : 1);
  const Design design = DesignChecked(job, {.isa = options.isa});
  pipeline_.emplace(design);
  description_ = Describe(design);
}

// Axes that follow on from each other are one loop. The batch runs along the finest.
template <class T>
void Sweep<T>::MakeLoops(const Geometry& geometry, std::span<const ArrayAxis> others, bool sliced) {
  const auto loop_along = [&](const ArrayAxis& axis) {
    return loops::Loop{.n = static_cast<ptrdiff_t>(geometry.Length(axis, request_.to)),
                       .strides = {axis.strides[request_.from], axis.strides[request_.to]}};
  };
  const auto end_of = [](const loops::Loop& loop) { return loop.n * loop.strides[loops::kOut]; };
  std::vector<loops::Loop> all(others.size());
  std::ranges::transform(others, all.begin(), loop_along);
  const bool reads_rows =
      Magnitude(request_.axis.strides[request_.from]) == geometry.ScalarsPerElement(request_.from);
  const bool writes_rows =
      Magnitude(request_.axis.strides[request_.to]) == geometry.ScalarsPerElement(request_.to);
  for (const loops::Loop& loop :
       loops::MergeLoops(all, writes_rows && !reads_rows ? loops::kIn : loops::kOut)) {
    const bool is_sliced = sliced && end_of(loop) == end_of(all.back());
    loops_.push_back({.n = static_cast<size_t>(is_sliced ? loop.n / all.back().n : loop.n),
                      .from = loop.strides[loops::kIn],
                      .to = loop.strides[loops::kOut],
                      .sliced = is_sliced});
  }
}

template <class T>
size_t Sweep<T>::Batches(size_t slices) const {
  size_t batches = 1;
  for (const Loop& loop : std::span(loops_).subspan(1)) batches *= loop.Count(slices);
  return batches;
}

template <class T>
Batch<T> Sweep<T>::BatchAt(const Origins<T>& origins, size_t slices, size_t index) const {
  ptrdiff_t from = 0;
  ptrdiff_t to = 0;
  for (const Loop* loop = loops_.data() + 1; index > 0; index /= loop++->Count(slices)) {
    from += static_cast<ptrdiff_t>(index % loop->Count(slices)) * loop->from;
    to += static_cast<ptrdiff_t>(index % loop->Count(slices)) * loop->to;
  }
  const auto view = [&](Place place, bool complex, ptrdiff_t offset, ptrdiff_t distance) {
    const ptrdiff_t stride = request_.axis.strides[place];
    return complex ? Signals<T>(origins.first[place] + offset, origins.second[place] + offset,
                                stride, distance)
                   : Signals<T>::Reals(origins.first[place] + offset, stride, distance);
  };
  const Loop& batch = loops_.front();
  return {view(request_.from, complex_from_, from, batch.from).Const(),
          view(request_.to, complex_to_, to, batch.to), batch.Count(slices)};
}

template <class T>
void Sweep<T>::Run(const Origins<T>& origins, size_t slices, T* workspace) const noexcept {
  for (size_t i = 0, batches = Batches(slices); i < batches; ++i)
    pipeline_->Run(BatchAt(origins, slices, i), workspace);
}

template <class T>
void Sweep<T>::Run(const Origins<T>& origins, size_t slices, const Workers& workers,
                   void* workspace) const noexcept {
  const size_t count = loops_.front().Count(slices);
  const size_t grain = pipeline_->Grain();
  const size_t grains = DivideUp(count, grain);
  const auto run = [&](size_t item, size_t end, T* own) {
    for (size_t taken = 0; item < end; item += taken) {
      taken = std::min(end - item, grains - item % grains);
      pipeline_->Run(
          BatchAt(origins, slices, item / grains).Slice(item % grains * grain, taken * grain), own);
    }
  };
  workers.Divide<T>(Batches(slices) * grains, 1, std::min(grain, count) * request_.axis.n,
                    workspace, run);
}

template class Sweep<float>;
#if QFT_DOUBLE
template class Sweep<double>;
#endif

}  // namespace qft::internal
