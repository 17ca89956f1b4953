// Welch's sum of the powers of frames, in double. The offline average and the stream both keep it
// through this class, in the batches and blocks of block_sums.h, and so give the same bits.

#pragma once

#include <cmath>

#include "frames/frame_queue.h"
#include "spectra/block_sums.h"

namespace qft::internal {

// Turns a power into a magnitude, a power or decibels, as the options' kind asks.
class PowerToKind {
 public:
  explicit PowerToKind(const qft_spectrum_options& options);

  double operator()(double power) const {
    if (kind_ == QFT_SPECTRUM_DB) return power <= floor_ ? floor_db_ : 10 * std::log10(power);
    return kind_ == QFT_SPECTRUM_MAGNITUDE ? std::sqrt(power) : power;
  }

 private:
  qft_spectrum_kind kind_;
  double floor_db_, floor_;
};

template <class T>
class WelchSum {
 public:
  // It uses the framer and the transforms of the `job`, which must outlive it.
  WelchSum(const Design& design, const qft_spectrum_options& options, const FrameJob<T>& job);

  const BatchSize& Batches() const { return batches_; }
  size_t BlockFrames() const { return block_frames_; }
  size_t RowDoubles() const { return row_doubles_; }  // from one channel's sums to the next's

  // For a signal with that many channels: one thread's share of the workspace, and one slot's sums.
  size_t WorkspaceScalars(size_t channels) const {
    return transform_scalars_ + lane_sums_scalars_ + batches_.StretchScalars(channels);
  }
  size_t GroupDoubles(size_t channels) const {
    return std::min(channels, batches_.most_channels) * row_doubles_;
  }

  // The blocks of a cut, whose first frame is number `first` in its block. A group has AtOnce
  // channels.
  BlockSums BlocksOf(const Cut& cut, size_t first) const;
  size_t AtOnce(const Cut& cut) const {
    return job_.framer.AtOnce(cut.channels, batches_.most_channels);
  }

  // Adds the frames of one group's channels to a row of sums for each. They start on a batch.
  void Add(const Cut& cut, size_t group, Range frames, double* sums, T* workspace) const noexcept;

  // A bin's sum, with the scaling that DC and Nyquist still lack.
  double Scaled(const double* sums, size_t bin) const {
    return bin == 0 || 2 * bin == n_ ? sums[bin] * unpaired_factor_ : sums[bin];
  }

  // Writes one channel's mean, in the options' kind.
  void WriteMean(const double* sums, double frames, T* out) const;

 private:
  void AddBatch(const T* samples, size_t frames, double* sums, T* workspace) const;

  const FrameJob<T>& job_;
  size_t n_, bins_, row_doubles_;
  double unpaired_factor_;
  PowerToKind to_kind_;
  BatchSize batches_;
  size_t block_frames_;
  size_t shortest_run_;
  Pipeline<T> rows_;
  CellKernels<T> cells_;
  // The workspace holds that of either transform, then the lanes' sums, and then the stretches.
  size_t transform_scalars_, lane_sums_scalars_;
};

}  // namespace qft::internal
