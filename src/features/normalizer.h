// Normalises each value of a clip's frames, by its statistics over the clip or by fixed ones. It
// works on the finished output, where that lies.

#pragma once

#include <cstddef>
#include <vector>

#include "frames/frame_queue.h"
#include "kernels/signal/statistics.h"
#include "qft/features.h"

namespace qft::internal {

// What the clips of one extractor share. The options must have passed CheckedOptions.
template <class T>
struct Normalization {
  Normalization(const qft_feature_options& options, size_t values, Target target);

  // The memory that a Normalizer needs.
  size_t Scalars() const;

  qft_feature_normalization kind;
  size_t width;         // the values in a frame, before stacking
  double lost_freedom;  // what the variance's divisor is short of the number of frames
  double variance_addend, deviation_addend;
  std::vector<double> fixed_means, fixed_deviations;  // Each is empty unless the options have it.
  StatisticsKernels<T> kernels;
  RestrideKernels<T> restride;
};

// The state of one clip. It starts with no frame measured, and with the fixed statistics in use.
template <class T>
class Normalizer {
 public:
  // The memory has the normalisation's Scalars(), and is aligned for double.
  Normalizer(const Normalization<T>& normalization, T* memory);

  // Forgets the frames that have been measured.
  void Clear() { frames_ = 0; }
  void Measure(const FrameOutput<T>& values, size_t frames);

  // The statistics of one value over the frames that have been measured.
  double Mean(size_t value) const;
  double Deviation(size_t value) const;

  // These choose the statistics that Apply uses. Null means are 0, and null deviations 1.
  void Use(const double* means, const double* deviations);
  void UseFixed();
  void UseMeasured();

  void Apply(const FrameOutput<T>& values, size_t frames) const;

  // What a masked frame holds for this value.
  T Masked(size_t value) const { return T{0} * means_[value] * factors_[value] + T{0}; }

 private:
  void Use(size_t value, double mean, double deviation);

  const Normalization<T>& job_;
  size_t frames_ = 0;
  double *sums_, *squares_;
  T *origins_, *means_, *factors_;
  T* rows_;  // for frames that lie bands first
};

}  // namespace qft::internal
