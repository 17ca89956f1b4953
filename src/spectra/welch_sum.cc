// Adds up a batch of frames: in the lanes as far as it fills them, and the rest as rows.

#include "spectra/welch_sum.h"

#include <cmath>

#include "base/parts.h"

namespace qft::internal {

namespace {

// The design with a sink that adds the frames' powers up. DC and Nyquist are scaled only at the
// end.
Design ToSumOfPowers(Design design) {
  design.job.sink.kind = QFT_SPECTRUM_POWER;
  design.job.sink.unpaired_gain = 1;
  design.job.sink.sums = true;
  return design;
}

}  // namespace

PowerToKind::PowerToKind(const qft_spectrum_options& options)
    : kind_(options.kind), floor_db_(options.floor_db), floor_(std::pow(10.0, floor_db_ / 10)) {}

template <class T>
QFT_COLD WelchSum<T>::WelchSum(const Design& design, const qft_spectrum_options& options,
                               const FrameJob<T>& job)
    : job_(job),
      n_(design.job.n),
      bins_(design.job.WholeOutputScalars() / 2),
      row_doubles_(RoundUp(bins_, kMostLanes)),
      unpaired_factor_(static_cast<T>(design.job.sink.UnpairedFactor())),
      to_kind_(options),
      batches_(job.framer, job.pipeline.Lanes()),
      block_frames_(BlockSums::BlockFrames(n_, batches_.frames)),
      shortest_run_(ShortestRunInLanes(design, options.hop, BinUse::kSums)),
      rows_(ToSumOfPowers(design), job.pipeline.AsRows().Inner()),
      cells_(ChooseCellKernels<T>(design.job.target)),
      transform_scalars_(std::max(rows_.WorkspaceScalars(), job.pipeline.WorkspaceScalars())),
      lane_sums_scalars_(shortest_run_ != kNeverInLanes ? row_doubles_ * job.pipeline.Lanes() : 0) {
}

template <class T>
BlockSums WelchSum<T>::BlocksOf(const Cut& cut, size_t first) const {
  const size_t at_once = AtOnce(cut);
  return {.groups = DivideUp(cut.channels.count, at_once),
          .frames = {first, cut.frames},
          .block_frames = block_frames_,
          .frame_scalars = at_once * n_,
          .doubles = at_once * row_doubles_,
          .slot_doubles = at_once * row_doubles_};
}

template <class T>
void WelchSum<T>::Add(const Cut& cut, size_t group, Range frames, double* sums,
                      T* workspace) const noexcept {
  const Framer<T>& framer = job_.framer;
  const auto stretches =
      Signals<T>::Rows(workspace + transform_scalars_ + lane_sums_scalars_, batches_.pitch);
  Cut own = framer.Part(cut, frames.first, frames.count);
  own.channels = framer.Some(cut.channels, group * AtOnce(cut), AtOnce(cut));
  // Rows are added one after another, so batches make no difference to them. One long call lets the
  // pipeline prefetch.
  const bool all_at_once =
      shortest_run_ == kNeverInLanes && framer.FramesInPlace(own) == own.frames;
  const size_t batch_frames = all_at_once ? own.frames : batches_.frames;
  for (size_t done = 0; done < own.frames; done += batch_frames) {
    const Cut batch = framer.Part(own, done, batch_frames);
    const Signals<const T> rows = framer.RowsOf(batch, stretches);
    for (size_t i = 0; i < own.channels.count; ++i)
      AddBatch(rows.From(i).even, batch.frames, sums + i * row_doubles_, workspace);
  }
}

template <class T>
void WelchSum<T>::AddBatch(const T* samples, size_t frames, double* sums, T* workspace) const {
  const size_t lanes = job_.pipeline.Lanes();
  const auto all = Signals<const T>::Reals(samples, 1, job_.framer.Distance());
  const size_t steps = frames / lanes >= shortest_run_ ? frames / lanes : 0;
  size_t done = 0;
  if (steps > 0) {
    const ForEachLane<const T*> runs = SplitRun(all, steps, lanes);
    T* const lane_sums = workspace + transform_scalars_;
    std::fill_n(lane_sums, lane_sums_scalars_, T{0});
    typename FramesInLanes<T>::Walk walk(*job_.pipeline.InLanes(), runs.data(), all.distance,
                                         workspace);
    for (size_t step = 0; step < steps; ++step) walk.Step(LaneBins::kSums, lane_sums);
    if (cells_.add_lanes(lane_sums, bins_, sums)) done = steps * lanes;
  }
  // The pipeline's output has the type T, but its sink writes doubles there. A distance of 0 adds
  // every frame to the same row.
  if (done < frames)
    rows_.Run({all.From(done), Signals<T>::Rows(reinterpret_cast<T*>(sums), 0), frames - done},
              workspace);
}

template <class T>
void WelchSum<T>::WriteMean(const double* sums, double frames, T* out) const {
  const auto write = [&, to_kind = to_kind_](size_t bin, double sum) {
    out[bin] = static_cast<T>(to_kind(sum / frames));
  };
  for (size_t bin = 0; bin < bins_; ++bin) write(bin, sums[bin]);
  for (const size_t bin : {size_t{0}, n_ / 2}) write(bin, Scaled(sums, bin));
}

template class WelchSum<float>;
#if QFT_DOUBLE
template class WelchSum<double>;
#endif

}  // namespace qft::internal
