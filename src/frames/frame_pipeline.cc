// Deals a call's frames out to the lanes, and takes each tile from the transform to the output.

#include "frames/frame_pipeline.h"

#include <algorithm>

#include "base/parts.h"

namespace qft::internal {

namespace {

// Lanes read and write many streams at once. The hardware keeps up with those in the caches, where
// prefetching only costs time, but not in memory.
constexpr size_t kPrefetchLanesFromBytes = 16 << 20;

// Asks for `count` scalars of each lane's row, from `first` on.
template <class T>
void PrefetchRows(const ForEachLane<T*>& rows, size_t lanes, ptrdiff_t first, size_t count) {
  for (size_t lane = 0; lane < lanes; ++lane) {
    const uintptr_t start =
        reinterpret_cast<uintptr_t>(rows[lane]) + static_cast<uintptr_t>(first) * sizeof(T);
    for (size_t at = 0; at < count * sizeof(T); at += kAlignmentBytes) PrefetchLine(start + at);
  }
}

template <class T>
std::shared_ptr<const FramesInLanes<T>> BuildInLanes(const Design& design, const Bands* bands) {
  if (!design.job.matches_lanes) return nullptr;
  const bool needs_energy = bands != nullptr && bands->energy_gain != 0;
  return std::make_shared<FramesInLanes<T>>(design, needs_energy);
}

}  // namespace

template <class T>
QFT_COLD FramePipeline<T>::FramePipeline(const Design& design, size_t hop, const Bands* bands,
                                         const FramePipeline* like)
    : lanes_(RealLanes(design.job)),
      frame_scalars_(design.job.InputScalars()),
      n_(design.job.n),
      hop_scalars_(hop * PartsOf(design.job)),
      spectrum_scalars_(design.job.OutputScalars()),
      out_scalars_(bands != nullptr ? bands->Width() : spectrum_scalars_),
      sink_(design.job.sink),
      rows_(design, like != nullptr ? like->rows_.Inner() : nullptr),
      in_lanes_(like != nullptr ? like->in_lanes_ : BuildInLanes<T>(design, bands)),
      shortest_run_(
          ShortestRunInLanes(design, hop, bands != nullptr ? BinUse::kBands : BinUse::kRows)),
      grain_(bands != nullptr || shortest_run_ != kNeverInLanes ? lanes_ : rows_.Grain()),
      pointwise_(ChoosePointwise<T>(design.job.target)),
      cells_(ChooseCellKernels<T>(design.job.target)),
      tiles_(ChooseTileIo<T>(design.job.target, Lane::kReal)) {
  if (bands != nullptr) bands_.emplace(design.job, *bands);
  const size_t tile = AlignedCount<T>(spectrum_scalars_) * lanes_;
  spectra_offset_ = std::max(
      {rows_.WorkspaceScalars(), bands_ ? tile : 0, in_lanes_ ? in_lanes_->WorkspaceScalars() : 0});
  bands_offset_ = spectra_offset_ + (bands_ || in_lanes_ ? tile : 0);
  workspace_scalars_ = bands_offset_ + (bands_ ? bands_->ScratchScalars() : 0);
}

template <class T>
void FramePipeline<T>::Run(const FrameRuns<T>& frames, T* workspace) const noexcept {
  const size_t steps = StepsInLanes(frames);
  if (steps > 0) RunInLanes(frames, steps, workspace);
  if (steps * lanes_ < frames.frames) RunAsRows(frames, steps * lanes_, workspace);
}

// How many frames each lane gets.
template <class T>
size_t FramePipeline<T>::StepsInLanes(const FrameRuns<T>& frames) const {
  if (frames.frames < lanes_ || shortest_run_ == kNeverInLanes) return 0;
  const size_t steps = frames.frames >> std::countr_zero(lanes_);
  if (shortest_run_ == 1) return steps;
  const bool has_long_runs = frames.in_distance == static_cast<ptrdiff_t>(hop_scalars_) &&
                             steps >= shortest_run_ &&
                             frames.frames >= frames.runs.size() * shortest_run_;
  return has_long_runs ? steps : 0;
}

template <class T>
void FramePipeline<T>::NextSpectra(Walk& walk, T* cells) const noexcept {
  const bool is_complex = sink_.kind == QFT_SPECTRUM_COMPLEX;
  walk.Step(is_complex ? LaneBins::kComplex : LaneBins::kPowers, cells);
  if (sink_.unpaired_gain != 1) {
    const auto gain = static_cast<T>(sink_.UnpairedFactor());
    T* const nyquist = cells + (is_complex ? n_ : n_ / 2) * lanes_;
    pointwise_.scale(cells, gain, cells, lanes_);
    if (n_ % 2 == 0) pointwise_.scale(nyquist, gain, nyquist, lanes_);
  }
  const size_t scalars = spectrum_scalars_ * lanes_;
  if (sink_.kind == QFT_SPECTRUM_MAGNITUDE)
    pointwise_.to_magnitudes(cells, scalars, static_cast<T>(sink_.power_addend));
  if (sink_.kind == QFT_SPECTRUM_DB)
    pointwise_.to_decibels(cells, scalars, static_cast<T>(sink_.floor_db));
}

// The lanes walk together until one of them reaches the end of a run, and then set out anew.
template <class T>
void FramePipeline<T>::RunInLanes(const FrameRuns<T>& frames, size_t steps, T* workspace) const {
  const size_t new_scalars = std::min(hop_scalars_, frame_scalars_);
  const size_t frame_bytes = (new_scalars + out_scalars_) * sizeof(T);
  const bool prefetches = frames.frames * frame_bytes >= kPrefetchLanesFromBytes;
  ForEachLane<RunCursor<T>> cursors;
  for (size_t lane = 0; lane < lanes_; ++lane) {
    cursors[lane] = lane == 0 ? RunCursor<T>(frames) : cursors[lane - 1];
    if (lane > 0) cursors[lane].Skip(steps);
    cursors[lane].Rest();  // so that the next lane's search starts from this run
  }
  for (size_t left = steps; left > 0;) {
    DealtRuns<T> tile;
    size_t together = left;
    for (size_t lane = 0; lane < lanes_; ++lane) {
      const FrameRun<T> run = cursors[lane].Rest();
      tile.Deal(lane, run);
      together = std::min(together, run.count);
    }
    Walk walk(*in_lanes_, tile.samples.data(), frames.in_distance, workspace);
    T* const spectra =
        sink_.kind == QFT_SPECTRUM_COMPLEX ? workspace + spectra_offset_ : walk.Strips();
    T* const scratch = workspace + bands_offset_;
    if (bands_) bands_->Begin(tile, lanes_, scratch);
    for (size_t step = 0; step < together; ++step) {
      const ptrdiff_t first_result = static_cast<ptrdiff_t>(step) * frames.out_distance;
      if (prefetches) PrefetchRows(tile.out, lanes_, first_result, out_scalars_);
      NextSpectra(walk, spectra);
      if (prefetches) {
        const ptrdiff_t next_end =
            walk.First() + frames.in_distance + static_cast<ptrdiff_t>(frame_scalars_);
        PrefetchRows(tile.samples, lanes_, next_end - static_cast<ptrdiff_t>(new_scalars),
                     new_scalars);
      }
      const T* const results =
          bands_ ? bands_->Run(spectra, walk.Measures(), tile, walk.First(), lanes_, scratch)
                 : spectra;
      cells_.give(results, out_scalars_, tile.out.data(), first_result);
    }
    if (bands_) bands_->End(tile, lanes_, scratch);
    for (size_t lane = 0; lane < lanes_; ++lane) cursors[lane].Skip(together);
    left -= together;
  }
}

template <class T>
void FramePipeline<T>::RunAsRows(const FrameRuns<T>& frames, size_t first, T* workspace) const {
  RunCursor<T> cursor(frames);
  cursor.Skip(first);
  for (size_t left = frames.frames - first; left > 0;) {
    const FrameRun<T> run = cursor.Rest();
    const size_t count = bands_ ? std::min(left, lanes_) : run.count;
    if (bands_) {
      RowsToBands(frames, cursor, count, workspace);
    } else {
      rows_.Run({Signals<const T>::Reals(run.samples, 1, frames.in_distance),
                 Signals<T>::Reals(run.out, 1, frames.out_distance), count},
                workspace);
    }
    cursor.Skip(count);
    left -= count;
  }
}

// Takes up to one frame for each lane. Their spectra collect as rows, and are transposed into the
// transform's part of the workspace, which is free by then and still in the cache.
template <class T>
void FramePipeline<T>::RowsToBands(const FrameRuns<T>& frames, RunCursor<T> cursor, size_t count,
                                   T* workspace) const {
  const auto spectra =
      Signals<T>::Rows(workspace + spectra_offset_, AlignedCount<T>(spectrum_scalars_));
  DealtRuns<T> tile;
  for (size_t lane = 0; lane < count;) {
    const FrameRun<T> run = cursor.Rest();
    const size_t end = std::min(lane + run.count, count);
    rows_.Run({Signals<const T>::Reals(run.samples, 1, frames.in_distance), spectra.From(lane),
               end - lane},
              workspace);
    for (; lane < end; ++lane, cursor.Skip(1)) tile.Deal(lane, cursor.Rest());
  }
  for (size_t lane = count; lane < lanes_; ++lane) tile.out[lane] = tile.out[0];
  tiles_.gather(spectra.Const(), spectrum_scalars_, count, {.data = workspace, .width = 1});
  T* const scratch = workspace + bands_offset_;
  bands_->Begin(tile, count, scratch);
  const T* const features = bands_->Run(workspace, nullptr, tile, 0, count, scratch);
  cells_.give(features, out_scalars_, tile.out.data(), /*first=*/0);
  bands_->End(tile, count, scratch);
}

template class FramePipeline<float>;
#if QFT_DOUBLE
template class FramePipeline<double>;
#endif

}  // namespace qft::internal
