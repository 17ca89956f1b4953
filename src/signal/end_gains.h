// Near a signal's ends a sample misses some of its frames, and the inverse STFT makes up for them.
// Places count from the start of the first frame.

#pragma once

#include <algorithm>
#include <vector>

#include "base/table.h"
#include "kernels/signal/pointwise.h"
#include "signal/framing.h"
#include "signal/window.h"

namespace qft::internal {

template <class T>
class EndGains {
 public:
  EndGains(const Framing& framing, const std::vector<double>& window, Target target)
      : hop_(framing.hop),
        margin_(static_cast<size_t>(framing.before)),
        overlap_(window.size() - std::min(hop_, window.size())),
        usual_(OverlapWeights(window, hop_)),
        least_(kLeastWeight * std::ranges::max(usual_)),
        squares_(window),
        multiply_(ChoosePointwise<T>(target).multiply) {
    for (double& value : squares_) value *= value;
    std::vector<double> head(squares_.begin(), squares_.end());
    std::vector<double> tail = head;
    for (size_t i = hop_; i < head.size(); ++i) head[i] += head[i - hop_];
    for (size_t i = overlap_; i-- > 0;) tail[i] += tail[i + hop_];
    for (size_t i = overlap_; i-- > 0;) {
      if (head[i] > least_) head_[i] = static_cast<T>(usual_[i % hop_] / head[i]);
      if (head[i] <= least_ && i >= margin_) first_lost_ = i;
      if (tail[i + hop_] > least_) tail_[i] = static_cast<T>(usual_[i % hop_] / tail[i + hop_]);
      if (tail[i + hop_] <= least_) kept_in_tail_ = i;
    }
  }

  // Whether the frames give each of the samples enough weight.
  bool CanRecover(size_t frames, size_t length) const {
    const size_t end = margin_ + length;
    if (HasMiddle(frames)) return end <= std::min(first_lost_, frames * hop_ + kept_in_tail_);
    size_t place = margin_;
    while (place < end && Weight(frames, place) > least_) ++place;
    return place == end;
  }

  // On the sums of the samples at the places from `first` to `end`.
  void Apply(size_t frames, size_t first, size_t end, T* sums) const {
    if (!HasMiddle(frames)) {
      for (size_t place = first; place < end; ++place)
        sums[place - first] *= static_cast<T>(usual_[place % hop_] / Weight(frames, place));
      return;
    }
    if (first < overlap_) multiply_(sums, &head_[first], sums, std::min(end, overlap_) - first);
    if (const size_t tail = std::max(frames * hop_, first); tail < end) {
      T* const last = sums + (tail - first);
      multiply_(last, &tail_[tail - frames * hop_], last, end - tail);
    }
  }

 private:
  // Then no sample misses frames on both sides.
  bool HasMiddle(size_t frames) const { return frames * hop_ >= std::max(overlap_, margin_); }

  double Weight(size_t frames, size_t place) const {
    double weight = 0;
    for (size_t frame = std::min(place / hop_ + 1, frames);
         frame-- > 0 && place - frame * hop_ < squares_.size();)
      weight += squares_[place - frame * hop_];
    return weight;
  }

  size_t hop_, margin_, overlap_;
  std::vector<double> usual_;
  double least_;
  std::vector<double> squares_;
  Table<T> head_ = Table<T>(overlap_), tail_ = Table<T>(overlap_);
  size_t first_lost_ = SIZE_MAX, kept_in_tail_ = overlap_;
  decltype(PointwiseKernels<T>::multiply) multiply_;
};

}  // namespace qft::internal
