#include "plan/pipeline.h"

#include <utility>

#include "base/parts.h"
#include "planner/costs.h"

namespace qft::internal {

namespace {

// Interleaved channels are copied fastest if a copy takes all of them, or a vector's worth.
size_t SignalsPerCopy(const Problem& job, size_t group) {
  const size_t count = job.typical_count;
  const size_t lanes = ComplexLanes(job);
  if (!job.HasChannels()) return group;
  const bool all = count <= MostShuffledChannels(job.target)
                       ? count >= 2 && job.SignalBytes() <= kLongestFoldBytes
                       : count < 4 * lanes && count % lanes != 0 &&
                             count * job.SignalBytes() <= kLargestCopyBytes;
  if (all) return std::max(group, count);
  return RoundUp(group,
                 RealLanes(job) * job.SignalBytes() <= kLargestCopyBytes ? RealLanes(job) : 1);
}

// Whether a group gains by prefetching its own output: if it has other work to do first, or else if
// its rows are so short that storing them is most of its work.
bool RepaysWarming(const Problem& job, bool uses_workspace) {
  return WaitsForStores() && job.OutputScalars() >= job.n &&
         (uses_workspace ? 2 * job.SignalBytes() <= kL1Bytes + kAlignmentBytes : job.n <= 32);
}

// The first byte that `rows` add to the rows before them, which they may overlap; 0 if they lie too
// far apart to prefetch as one stream.
template <class T>
uintptr_t FirstNewByte(const Signals<T>& rows, size_t scalars) {
  const auto distance = static_cast<size_t>(rows.distance);
  if (distance == 0 || distance > 2 * scalars) return 0;
  return reinterpret_cast<uintptr_t>(rows.even + (scalars - std::min(distance, scalars)));
}

}  // namespace

template <class T>
Pipeline<T>::Pipeline(const Design& design, std::shared_ptr<const Transform<T>> transform)
    : transform_(transform ? std::move(transform) : Build<T>(design.recipe)),
      n_(design.job.n),
      in_scalars_(design.job.InputScalars()),
      out_scalars_(design.job.OutputScalars()),
      group_(design.recipe.group),
      grain_(group_),
      workspace_scalars_(transform_->WorkspaceScalars()) {
  const size_t in_bytes = in_scalars_ * sizeof(T);
  prefetched_group_ =
      std::min(RoundUp(DivideUp(kPrefetchedGroupBytes, in_bytes), design.recipe.lanes), group_);
  if (prefetched_group_ * in_bytes <= kL1Bytes)
    prefetched_count_ = kPrefetchFromBytes / in_bytes + 1;
  if (RepaysWarming(design.job, workspace_scalars_ > 0)) warmed_count_ = kL1Bytes / in_bytes + 1;
  if (StepsAround(design.job, design.recipe.problem) == 0) {
    bare_count_ = group_;
  } else {
    AddSteps(design);
  }
}

template <class T>
typename Pipeline<T>::WorkspaceRows Pipeline<T>::Reserve(size_t pitch, size_t rows) {
  return {std::exchange(workspace_scalars_, workspace_scalars_ + AlignedCount<T>(pitch * rows)),
          pitch};
}

template <class T>
void Pipeline<T>::AddSteps(const Design& design) {
  if constexpr (std::is_floating_point_v<T>) {
    const Problem& solved = design.recipe.problem;
    if ((StepsAround(design.job, solved) & kAnyLayout) != 0) {
      restride_ = ChooseRestride<T>(design.job.target);
      grain_ = SignalsPerCopy(design.job, group_);
      copies_ = Reserve(AlignedCount<T>(std::max(in_scalars_, out_scalars_)), grain_);
    }
    if (design.job.sink.bands != nullptr) {
      bands_ = std::make_shared<BandSink<T>>(design.job);
      // The transform's workspace is free by then, and still in the cache.
      workspace_scalars_ = std::max(workspace_scalars_, bands_->ScratchScalars());
      grain_ = RoundUp(design.recipe.lanes > 1 ? group_ : 1, bands_->Lanes());
      copies_ = Reserve(AlignedCount<T>(out_scalars_), grain_);
      range_ = Reserve(sizeof(LevelRange<T>) / sizeof(T), 1);
    }
    source_ = SourceSteps<T>(design.job, solved);
    sink_ = SinkSteps<T>(design.job, solved);
    if (!source_.empty())
      input_ = Reserve(AlignedCount<T>(std::ranges::max(source_, {}, &Step<T>::scalars).scalars),
                       group_);
    // The last step that moves the rows writes the output, and all before it share one buffer.
    outputs_.resize(sink_.size() + 1);
    size_t last_move = sink_.size();
    while (last_move > 0 && sink_[last_move - 1].in_place) --last_move;
    if (last_move > 0) outputs_[0] = Reserve(solved.OutputScalars(), group_);
    for (size_t i = 1; i < last_move; ++i) outputs_[i] = {outputs_[0].offset, sink_[i - 1].scalars};
  }
}

// Out of the caches, groups are smaller and each prefetches the next.
template <class T>
void Pipeline<T>::RunGroups(const Batch<T>& batch, T* workspace) const noexcept {
  if (bands_) return RunToBands(batch, workspace);
  const bool gathers = copies_.pitch != 0 && !batch.in.IsRows();
  const bool scatters = copies_.pitch != 0 && !batch.out.IsRows();
  const bool prefetches =
      batch.count >= prefetched_count_ && batch.in.IsRows() && batch.out.IsRows();
  const bool warms = !prefetches && batch.count >= warmed_count_ && batch.out.IsRows() &&
                     batch.out.distance == static_cast<ptrdiff_t>(out_scalars_);
  const size_t grain = prefetches ? prefetched_group_ : grain_;
  const Signals<T> copies = copies_.In(workspace);
  for (size_t first = 0; first < batch.count; first += grain) {
    Batch<T> rows = batch.Slice(first, grain);
    if (prefetches && first + grain < batch.count)
      rows.ahead = {FirstNewByte(rows.in.From(grain), in_scalars_),
                    FirstNewByte(rows.out.From(grain), out_scalars_)};
    if (warms) rows.ahead.out = reinterpret_cast<uintptr_t>(rows.out.even);
    if (gathers) {
      restride_.to_rows(rows.in, copies, in_scalars_, rows.count);
      rows.in = copies.Const();
    }
    if (scatters) rows.out = copies;
    for (size_t done = 0; done < rows.count; done += group_)
      RunSteps(rows.Slice(done, group_), workspace);
    if (scatters) restride_.from_rows(batch.out.From(first), copies, out_scalars_, rows.count);
  }
}

template <class T>
void Pipeline<T>::RunToBands(const Batch<T>& batch, T* workspace) const noexcept {
  if constexpr (std::is_floating_point_v<T>) {
    for (size_t first = 0; first < batch.count; first += grain_) {
      const Batch<T> frames = batch.Slice(first, grain_);
      const Batch<T> spectra{frames.in, copies_.In(workspace), frames.count};
      for (size_t done = 0; done < frames.count; done += group_)
        RunSteps(spectra.Slice(done, group_), workspace);
      bands_->Run(frames, spectra.out.Const(), Range(workspace), workspace);
    }
  }
}

template <class T>
inline void Pipeline<T>::RunSteps(const Batch<T>& group, T* workspace) const noexcept {
  if (source_.empty() && sink_.empty()) return transform_->Run(group, workspace);
  Batch<T> rows = group;
  for (const Step<T>& step : source_) {
    rows.out = input_.In(workspace);
    step.run(rows);
    rows.in = rows.out.Const();
  }
  for (size_t i = 0; i < outputs_.size(); ++i) {
    rows.out = outputs_[i].pitch != 0 ? outputs_[i].In(workspace) : group.out;
    i == 0 ? transform_->Run(rows, workspace) : sink_[i - 1].run(rows);
    rows.in = rows.out.Const();
  }
}

template class Pipeline<float>;
#if QFT_DOUBLE
template class Pipeline<double>;
#endif
#if QFT_FIXED_POINT
template class Pipeline<int16_t>;
template class Pipeline<int32_t>;
#endif

}  // namespace qft::internal
