// Lays out the workspace of a pipeline, decides how it prefetches, and runs its loop over a batch.

#include "plan/pipeline.h"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "base/parts.h"
#include "planner/costs.h"

namespace qft::internal {

namespace {

// Whether one copy should take all of a job's interleaved channels. A few channels have kernels
// that separate them by shuffles. A few more would leave a vector partly empty if they were
// divided.
bool CopiesAllChannelsAtOnce(const Problem& job) {
  const size_t channels = job.typical_count;
  if (channels <= MostShuffledChannels(job.target))
    return channels >= 2 && job.SignalBytes() <= kLongestFoldBytes;
  const size_t lanes = ComplexLanes(job);
  return channels < 4 * lanes && channels % lanes != 0 &&
         channels * job.SignalBytes() <= kLargestCopyBytes;
}

// Interleaved channels are copied fastest if a copy takes all of them, or whole vectors of them.
size_t SignalsPerCopy(const Problem& job, size_t group) {
  if (!job.HasChannels()) return group;
  if (CopiesAllChannelsAtOnce(job)) return std::max(group, job.typical_count);
  const bool vector_of_channels_fits = RealLanes(job) * job.SignalBytes() <= kLargestCopyBytes;
  return vector_of_channels_fits ? RoundUp(group, RealLanes(job)) : group;
}

// Warming gains only if storing is much of the work, and a signal's input and output both fit the
// first-level cache.
bool MayWarm(const Problem& job) {
  return WaitsForStores() && job.OutputScalars() >= job.n &&
         2 * job.SignalBytes() <= kL1Bytes + kAlignmentBytes;
}

// The address from which `rows` are to be prefetched, or 0 if they lie too far apart to be one
// stream. Rows may overlap, as frames do, and what the rows before them have brought in is skipped.
template <class T>
uintptr_t FirstNewByte(const Signals<T>& rows, size_t row_scalars) {
  const auto distance = static_cast<size_t>(rows.distance);  // A negative one counts as too far.
  if (distance == 0 || distance > 2 * row_scalars) return 0;
  const size_t overlap = row_scalars - std::min(distance, row_scalars);
  return reinterpret_cast<uintptr_t>(rows.even + overlap);
}

}  // namespace

template <class T>
QFT_COLD Pipeline<T>::Pipeline(const Design& design, std::shared_ptr<const Transform<T>> transform)
    : transform_(transform ? std::move(transform) : Build<T>(design.recipe)),
      n_(design.job.n),
      in_scalars_(design.job.InputScalars()),
      out_scalars_(design.job.OutputScalars()),
      group_(design.recipe.group),
      grain_(group_),
      workspace_scalars_(transform_->WorkspaceScalars()) {
  PlanPrefetching(design);
  if (StepsAround(design.job, design.recipe.problem) == 0) {
    most_bare_signals_ = group_;
  } else {
    AddSteps(design);
  }
}

template <class T>
void Pipeline<T>::PlanPrefetching(const Design& design) {
  const size_t signal_bytes = in_scalars_ * sizeof(T);
  const size_t wanted_group = DivideUp(kPrefetchedGroupBytes, signal_bytes);
  prefetching_group_ = std::min(RoundUp(wanted_group, design.recipe.lanes), group_);
  // A larger group would push out what it has prefetched before that is used.
  if (prefetching_group_ * signal_bytes <= kL1Bytes)
    least_signals_to_prefetch_ = kPrefetchFromBytes / signal_bytes + 1;
  if (MayWarm(design.job)) warming_ = transform_->RepaidWarming();
  if (warming_ != Warming::kNothing) least_signals_to_warm_ = kL1Bytes / signal_bytes + 1;
}

// Takes room at the end of the workspace. The transform's own part comes first.
template <class T>
typename Pipeline<T>::WorkspaceRows Pipeline<T>::Reserve(size_t pitch, size_t rows) {
  const WorkspaceRows reserved = {.offset = workspace_scalars_, .pitch = pitch};
  workspace_scalars_ += AlignedCount<T>(pitch * rows);
  return reserved;
}

// Fixed point has no steps, since its strategy meets every need that it accepts. Neither this nor
// the other functions for steps can be compiled for integers.
template <class T>
void Pipeline<T>::AddSteps(const Design& design) {
  if constexpr (std::is_floating_point_v<T>) {
    const Problem& solved = design.recipe.problem;
    if ((StepsAround(design.job, solved) & kAnyLayout) != 0) AddLayoutCopies(design.job);
    source_ = SourceSteps<T>(design.job, solved);
    sink_ = SinkSteps<T>(design.job, solved);
    ReserveRowsOfSteps(solved);
  }
}

template <class T>
void Pipeline<T>::AddLayoutCopies(const Problem& job) {
  if constexpr (std::is_floating_point_v<T>) {
    restride_ = ChooseRestride<T>(job.target);
    grain_ = SignalsPerCopy(job, group_);
    grain_rows_ = Reserve(AlignedCount<T>(std::max(in_scalars_, out_scalars_)), grain_);
  }
}

template <class T>
void Pipeline<T>::ReserveRowsOfSteps(const Problem& solved) {
  size_t longest_source_row = 0;
  for (const Step<T>& step : source_)
    longest_source_row = std::max(longest_source_row, step.row_scalars);
  if (!source_.empty()) source_rows_ = Reserve(AlignedCount<T>(longest_source_row), group_);

  // Result 0 is the transform's, and result i that of the sink's step i - 1. The last step that can
  // move the rows writes the batch's output, and the steps after it stay there. All the results
  // before it share one buffer, in which each step packs its rows as closely as it can.
  result_rows_.resize(sink_.size() + 1);
  size_t first_in_output = sink_.size();
  while (first_in_output > 0 && sink_[first_in_output - 1].only_in_place) --first_in_output;
  if (first_in_output == 0) return;
  result_rows_[0] = Reserve(solved.OutputScalars(), group_);
  for (size_t i = 1; i < first_in_output; ++i)
    result_rows_[i] = {.offset = result_rows_[0].offset, .pitch = sink_[i - 1].row_scalars};
}

template <class T>
QFT_NOINLINE void Pipeline<T>::RunAsTeam(const Workers& workers, const Batch<T>& batch,
                                         void* workspace) const noexcept {
  workers.RunHere<T>(workspace, [&](T* own) { Run(batch.With(Team(workers)), own); });
}

// For each grain: gather it into rows, run its groups, and scatter the results. Rows need neither
// copy, and only they are prefetched.
template <class T>
void Pipeline<T>::RunGrains(const Batch<T>& batch, T* workspace) const noexcept {
  const bool gathers = grain_rows_.Exist() && !batch.in.IsRows();
  const bool scatters = grain_rows_.Exist() && !batch.out.IsRows();
  const bool prefetches =
      batch.count >= least_signals_to_prefetch_ && batch.in.IsRows() && batch.out.IsRows();
  const bool warms = !prefetches && batch.count >= least_signals_to_warm_ && batch.out.IsRows() &&
                     batch.out.distance == static_cast<ptrdiff_t>(out_scalars_);
  const size_t grain = prefetches ? prefetching_group_ : grain_;
  const Signals<T> copies = grain_rows_.In(workspace);

  for (size_t first = 0; first < batch.count; first += grain) {
    Batch<T> rows = batch.Slice(first, grain);
    if (prefetches && first + grain < batch.count) {
      rows.ahead = Ahead(FirstNewByte(rows.in.From(grain), in_scalars_),
                         FirstNewByte(rows.out.From(grain), out_scalars_));
    }
    if (warms) rows.ahead.out = reinterpret_cast<uintptr_t>(rows.out.even);
    if (warms && warming_ == Warming::kOutputAndNextInput && !gathers)
      rows.ahead.in = FirstNewByte(rows.in.From(1), in_scalars_);
    if (gathers) {
      restride_.to_rows(rows.in, copies, in_scalars_, rows.count);
      rows.in = copies.Const();
    }
    if (scatters) rows.out = copies;
    for (size_t done = 0; done < rows.count; done += group_)
      RunGroup(rows.Slice(done, group_), workspace);
    if (scatters) restride_.from_rows(batch.out.From(first), copies, out_scalars_, rows.count);
  }
}

// Runs the source, the transform and the sink. Each reads what the one before has written.
template <class T>
inline void Pipeline<T>::RunGroup(const Batch<T>& group, T* workspace) const noexcept {
  if (source_.empty() && sink_.empty()) return transform_->Run(group, workspace);
  Batch<T> rows = group;
  for (const Step<T>& step : source_) {
    rows.out = source_rows_.In(workspace);
    step.run(rows);
    rows.in = rows.out.Const();
  }
  for (size_t i = 0; i < result_rows_.size(); ++i) {
    rows.out = result_rows_[i].Exist() ? result_rows_[i].In(workspace) : group.out;
    if (i == 0) {
      transform_->Run(rows, workspace);
    } else {
      sink_[i - 1].run(rows);
    }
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
