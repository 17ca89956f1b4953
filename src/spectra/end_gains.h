// Corrects the two ends of an inverse STFT. A sample's weight is the sum of the squared windows of
// the frames that hold it, and the synthesis window divides by the usual weight, that of a sample
// far from the ends. Near an end a sample misses some of its frames, so it needs a further gain:
// the usual weight over its own.
//
// A place is a sample's distance from the start of the first frame.

#pragma once

#include <algorithm>
#include <vector>

#include "base/table.h"
#include "frames/framing.h"
#include "frames/window.h"
#include "kernels/signal/pointwise.h"

namespace qft::internal {

template <class T>
class EndGains {
 public:
  // A sample with no more than `least_weight` cannot be recovered, and its gain is 0.
  QFT_COLD EndGains(const Framing& framing, const std::vector<double>& window, double least_weight,
                    Target target)
      : hop_(framing.hop),
        margin_(static_cast<size_t>(framing.before)),
        overlap_(window.size() - std::min(hop_, window.size())),
        usual_weights_(RoundedTable<double>(OverlapWeights(window, hop_))),
        least_weight_(least_weight),
        squares_(RoundedTable<double>(window)),
        multiply_(ChoosePointwise<T>(target).multiply) {
    for (double& value : squares_) value *= value;
    // head[i] is the weight at place i of a long signal. tail[i] is the weight i samples into its
    // last frame.
    Table<double> head = squares_;
    Table<double> tail = squares_;
    for (size_t i = hop_; i < head.size(); ++i) head[i] += head[i - hop_];
    for (size_t i = overlap_; i-- > 0;) tail[i] += tail[i + hop_];
    for (size_t i = overlap_; i-- > 0;) {
      const double usual = usual_weights_[i % hop_];
      if (head[i] > least_weight_) {
        head_gains_[i] = static_cast<T>(usual / head[i]);
      } else if (i >= margin_) {
        first_lost_ = i;
      }
      // The last frame's first hop has its usual weight, so the tail starts after that.
      if (tail[i + hop_] > least_weight_) {
        tail_gains_[i] = static_cast<T>(usual / tail[i + hop_]);
      } else {
        kept_in_tail_ = i;
      }
    }
  }

  // Whether `frames` frames give enough weight to each of a signal's `length` samples.
  bool CanRecover(size_t frames, size_t length) const {
    const size_t end = margin_ + length;
    if (EndsAreApart(frames)) return end <= std::min(first_lost_, frames * hop_ + kept_in_tail_);
    size_t place = margin_;
    while (place < end && Weight(frames, place) > least_weight_) ++place;
    return place == end;
  }

  // Multiplies the samples at the places from `first` to `end` by their gains, in a signal of
  // `frames` frames. `sums` starts at place `first`.
  void Apply(size_t frames, size_t first, size_t end, T* sums) const {
    if (!EndsAreApart(frames)) {
      for (size_t place = first; place < end; ++place) {
        const double weight = Weight(frames, place);
        sums[place - first] *=
            weight > least_weight_ ? static_cast<T>(usual_weights_[place % hop_] / weight) : 0;
      }
      return;
    }
    if (first < overlap_)
      multiply_(sums, &head_gains_[first], sums, std::min(end, overlap_) - first);
    if (const size_t tail = std::max(frames * hop_, first); tail < end) {
      T* const last = sums + (tail - first);
      multiply_(last, &tail_gains_[tail - frames * hop_], last, end - tail);
    }
  }

 private:
  // Whether the signal is so long that no sample misses frames on both sides. Only then do the
  // tables of gains hold.
  bool EndsAreApart(size_t frames) const { return frames * hop_ >= std::max(overlap_, margin_); }

  // The weight at one place, summed from the latest frame that holds it back to the earliest.
  double Weight(size_t frames, size_t place) const {
    double weight = 0;
    const size_t frames_begun = std::min(place / hop_ + 1, frames);
    for (size_t frame = frames_begun; frame-- > 0;) {
      const size_t in_frame = place - frame * hop_;
      if (in_frame >= squares_.size()) break;
      weight += squares_[in_frame];
    }
    return weight;
  }

  size_t hop_;
  size_t margin_;   // the place of the signal's first sample
  size_t overlap_;  // the samples that a frame shares with the next, and the length of each end
  Table<double> usual_weights_;  // at each sample of a hop
  double least_weight_;
  Table<double> squares_;  // of the window
  Table<T> head_gains_ = Table<T>(overlap_);
  Table<T> tail_gains_ = Table<T>(overlap_);
  size_t first_lost_ = SIZE_MAX;    // the first place of a sample in the head that is not recovered
  size_t kept_in_tail_ = overlap_;  // the samples of the tail before the first that is not
  decltype(PointwiseKernels<T>::multiply) multiply_;
};

}  // namespace qft::internal
