// Builds the tables of a transform in lanes from the recipe of its fold, and runs its kernels.

#include "frames/frames_in_lanes.h"

#include <algorithm>

#include "base/parts.h"
#include "transforms/fourier/real_lane_fft.h"
#include "transforms/fourier/unfolding.h"

namespace qft::internal {

namespace {

// See LaneColumnArgs::order.
std::vector<uint32_t> BlockOrder(const Recipe& fold, size_t lanes) {
  const Radices& radices = fold.column_radices;
  const size_t rows = Product(radices);
  const Table<uint32_t> reversed = DigitReversal({radices.begin() + 1, radices.end()});
  std::vector<uint32_t> order;
  for (size_t row = 0; row < rows / radices.front(); ++row) {
    for (size_t column = 0; column < fold.row_radices.front(); ++column) {
      const size_t cell = column * rows + reversed[row] * radices.front();
      order.push_back(static_cast<uint32_t>(cell * lanes));
    }
  }
  return order;
}

template <class T>
Table<T> WindowByBlock(const Problem& job, size_t radix) {
  const std::span<const double> window = job.source.window;
  const size_t blocks = job.n / radix;
  Table<T> table;
  for (size_t block = 0; block < blocks; ++block) {
    for (size_t sample = block; sample < job.n; sample += blocks) {
      const T value =
          sample * PartsOf(job) < window.size() ? static_cast<T>(window[sample * PartsOf(job)]) : 0;
      table.insert(table.end(), TwiddleCopies(job.target, sizeof(T)), value);
    }
  }
  return table;
}

// The twiddles between the columns and the rows.
template <class T>
Table<T> ColumnTwiddles(const Design& design) {
  const size_t rows = Product(FoldOf(design).column_radices);
  const size_t last_radix = FoldOf(design).column_radices.back();
  const UnitRoots roots(design.job.n);
  Table<T> table;
  for (size_t column = 0; column < FoldOf(design).row_radices.front(); ++column) {
    TwiddledBins(last_radix, rows / last_radix, [&](size_t k) {
      const CosSin root = UnfoldRoot(roots, rows, k, column);
      for (const long double part : {root.cos, -root.sin})
        table.insert(table.end(), TwiddleCopies(design.job.target, sizeof(T)),
                     static_cast<T>(part));
    });
  }
  return table;
}

}  // namespace

template <class T>
QFT_COLD FramesInLanes<T>::FramesInLanes(const Design& design, bool energy)
    : lanes_(RealLanes(design.job)),
      parts_(PartsOf(design.job)),
      frame_length_(design.job.InputScalars() / parts_),
      n_(design.job.n),
      rows_(Product(FoldOf(design).column_radices)),
      blocks_(n_ / FoldOf(design).column_radices.front()),
      detrend_(design.job.source.detrend),
      preemphasis_(static_cast<T>(design.job.source.preemphasis)),
      measures_(energy || detrend_ == QFT_DETREND_CONSTANT),
      centred_(design.job.sink.centred),
      cells_(ChooseCellKernels<T>(design.job.target)),
      frames_(ChooseFrameKernels<T>(design.job.target, energy)),
      order_(BlockOrder(FoldOf(design), lanes_)),
      window_(WindowByBlock<T>(design.job, FoldOf(design).column_radices.front())),
      twiddles_(ColumnTwiddles<T>(design)) {
  const Target target = design.job.target;
  const Radices& radices = FoldOf(design).column_radices;
  const bool is_last = radices.size() == 1;
  for (size_t parts = 0; parts <= kMostMeanParts; ++parts)
    columns_by_mean_parts_[parts] = ChooseLaneColumns<T>(target, radices.front(), parts, is_last);
  size_t span = radices.front();
  for (const size_t radix : std::span(radices).subspan(1)) {
    passes_.push_back({.kernel = ChooseRealPass<T>(target, radix, /*forward=*/true),
                       .blocks = n_ / (span * radix),
                       .span = span,
                       .twiddles = RealPassTwiddles<T>(target, UnitRoots(rows_), rows_, radix, span,
                                                       /*forward=*/true)});
    span *= radix;
  }
  if (!is_last) last_pass_ = ChooseLanePass<T>(target, radices.back());
  for (const LaneBins bins : {LaneBins::kComplex, LaneBins::kPowers, LaneBins::kSums}) {
    rows_by_bins_[static_cast<size_t>(bins)] = ChooseLaneRows<T>(target, n_ / rows_, bins);
    join_by_bins_[static_cast<size_t>(bins)] = ChooseIqLanes<T>(target, bins);
  }
}

template <class T>
void FramesInLanes<T>::Transform(const T* frames, const T* means, size_t mean_parts, T* strips,
                                 LaneBins bins, T* out) const {
  columns_by_mean_parts_[mean_parts]({.frames = frames,
                                      .strips = strips,
                                      .blocks = blocks_,
                                      .order = order_.data(),
                                      .window = window_.data(),
                                      .means = means,
                                      .twiddles = twiddles_.data()});
  for (const Pass& pass : passes_) {
    const RealPassArgs<T> args{
        .data = strips, .blocks = pass.blocks, .span = pass.span, .twiddles = pass.twiddles.data()};
    if (&pass == &passes_.back()) {
      last_pass_({.pass = args, .twiddles = twiddles_.data()});
    } else {
      pass.kernel(args);
    }
  }
  rows_by_bins_[static_cast<size_t>(bins)]({.strips = strips, .rows = rows_, .out = out});
}

template <class T>
FramesInLanes<T>::Walk::Walk(const FramesInLanes& transform, const T* const* rows,
                             ptrdiff_t distance, T* workspace)
    : transform_(transform),
      rows_(rows),
      distance_(distance),
      first_(-distance),
      hop_(distance > 0 &&
                   static_cast<size_t>(distance) < transform.frame_length_ * transform.parts_
               ? static_cast<size_t>(distance) >> (transform.parts_ - 1)
               : 0),
      start_(transform.TrailCells()),
      strips_(workspace),
      detrended_(strips_ + 2 * transform.n_ * transform.lanes_),
      measures_(detrended_ + transform.n_ * transform.lanes_),
      trails_(measures_ + kMeasures * transform.lanes_) {
  const size_t lanes = transform.lanes_;
  // The zeros after a detrended frame, and the means of frames that keep theirs.
  if (transform.Conditions())
    std::fill(detrended_ + transform.frame_length_ * lanes, trails_, T{0});
}

// Moves on to the next frames, and returns their cells in the first trail. Unless they are to be
// detrended elsewhere, the zeros that pad them follow.
template <class T>
const T* FramesInLanes<T>::Walk::TakeFrames() {
  const size_t lanes = transform_.lanes_;
  const size_t length = transform_.frame_length_;
  const size_t n = transform_.n_;
  first_ += distance_;
  start_ += hop_;
  const bool continues = hop_ > 0 && start_ + n <= transform_.TrailCells();
  if (!continues) start_ = 0;
  T* const frames = trails_ + start_ * lanes;
  const size_t parts = transform_.parts_;
  const size_t trail = transform_.TrailCells() * lanes;
  const size_t known = continues ? length - std::max(hop_, lanes) : 0;
  const ptrdiff_t first_new = first_ + static_cast<ptrdiff_t>(known * parts);
  if (parts == 1) {
    transform_.cells_.take(rows_, first_new, length - known, frames + known * lanes);
  } else {
    transform_.cells_.take_pairs(rows_, first_new, length - known, frames + known * lanes, trail);
  }
  if (length < n && !transform_.Conditions()) {
    const size_t first_new_zero = continues ? std::max(length, n - hop_) : length;
    for (size_t part = 0; part < parts; ++part)
      std::fill_n(frames + part * trail + first_new_zero * lanes, (n - first_new_zero) * lanes,
                  T{0});
  }
  return frames;
}

template <class T>
void FramesInLanes<T>::Walk::Step(LaneBins bins, T* out) {
  const T* const frames = TakeFrames();
  if (transform_.parts_ == 1) {
    StepPart(frames, bins, out);
    return;
  }
  const size_t trail = transform_.TrailCells() * transform_.lanes_;
  T* const of_i = trails_ + 2 * trail;
  T* const of_q = of_i + transform_.SpectrumCells() * transform_.lanes_;
  StepPart(frames, LaneBins::kComplex, of_i);
  StepPart(frames + trail, LaneBins::kComplex, of_q);
  transform_.join_by_bins_[static_cast<size_t>(bins)](
      {.of_i = of_i, .of_q = of_q, .n = transform_.n_, .centred = transform_.centred_, .out = out});
}

// Takes real frames from their cells to their bins.
template <class T>
void FramesInLanes<T>::Walk::StepPart(const T* frames, LaneBins bins, T* out) {
  const FramesInLanes& job = transform_;
  const size_t length = job.frame_length_;
  const bool removes_mean = job.detrend_ == QFT_DETREND_CONSTANT;
  size_t mean_parts = 0;  // that the first step subtracts as it loads
  const bool has_rest =
      job.measures_ && job.frames_.measure_lanes(frames, length, removes_mean, measures_);
  if (job.detrend_ == QFT_DETREND_LINEAR) {
    job.frames_.subtract_lines(frames, length, rows_, first_, detrended_);
    frames = detrended_;
  } else if (job.preemphasis_ != 0 || (removes_mean && length < job.n_)) {
    job.frames_.subtract_means(frames, length, measures_, job.preemphasis_, detrended_);
    frames = detrended_;
  } else if (removes_mean) {
    mean_parts = has_rest ? 2 : 1;
  }
  job.Transform(frames, measures_ + kRoundedMean * job.lanes_, mean_parts, strips_, bins, out);
}

template class FramesInLanes<float>;
#if QFT_DOUBLE
template class FramesInLanes<double>;
#endif

}  // namespace qft::internal
