// The sums behind cross spectra. A batch of every channel's frames is transformed, and the spectra
// are then multiplied pair by pair and added to the sums. So a channel is transformed once, however
// many pairs it is in. In lanes, the spectra stay there until they have been added up.

#pragma once

#include <span>

#include "frames/frame_queue.h"
#include "spectra/block_sums.h"

namespace qft::internal {

// The layout of one thread's slot in BlockSums. First come the sums: a row of powers for each
// channel, and a complex row for each pair. Then come the spectra of each channel, and room for as
// many products.
template <class T>
struct CrossSlot {
  size_t channels, pairs;
  size_t row;     // the bins, in whole vectors
  size_t frames;  // of each channel at a time

  // Where a pair's sums start.
  size_t PairSums(size_t pair) const { return (channels + 2 * pair) * row; }
  size_t SumDoubles() const { return PairSums(pairs); }
  size_t ChannelScalars() const { return frames * 2 * row; }
  size_t Doubles() const {
    return SumDoubles() + (channels + 1) * ChannelScalars() * sizeof(T) / sizeof(double);
  }
  T* Spectra(double* slot, size_t channel) const {
    return reinterpret_cast<T*>(slot + SumDoubles()) + channel * ChannelScalars();
  }
};

template <class T>
class CrossSums {
 public:
  // It uses the `job`, which must outlive it. Its workspace is no larger than that of a WelchSum
  // with these `batches`.
  CrossSums(const Design& design, const FrameJob<T>& job, const BatchSize& batches);

  CrossSlot<T> SlotFor(size_t channels, size_t pairs) const {
    return {
        .channels = channels, .pairs = pairs, .row = RoundUp(bins_, kMostLanes), .frames = frames_};
  }

  // Adds a cut's frames to the sums in the slot. The channels' own powers are added only if wanted.
  void Add(const Cut& cut, std::span<const qft_channel_pair> pairs, bool wants_powers, double* slot,
           T* workspace) const noexcept;

 private:
  template <class Transform>
  void ForEachChannel(const Cut& batch, T* workspace, const Transform& transform) const;
  void AddInLanes(const Cut& batch, std::span<const qft_channel_pair> pairs, bool wants_powers,
                  double* slot, T* workspace) const;
  void AddAsRows(const Cut& batch, std::span<const qft_channel_pair> pairs, bool wants_powers,
                 double* slot, T* workspace) const;

  const FrameJob<T>& job_;
  BatchSize stretches_;
  size_t bins_, shortest_run_;
  size_t frames_;  // in a batch of this class's own, whose spectra must stay in the cache
  PointwiseKernels<T> pointwise_;
  CellKernels<T> cells_;
};

}  // namespace qft::internal
