// The transform behind every convolution: an FFT whose bins are in no useful order.
//
// A product of two such spectra is the convolution of the two signals modulo x^n - i: whatever
// would lie past the end comes round to the start, times i. Overlap-save drops those values, so the
// factor costs nothing, and it gives real signals a transform for free. For let the first half of
// 2 n real samples be the real parts, and the second half the imaginary parts. The polynomial is
// then the same modulo x^n - i, and so the two halves of the result are the real convolution, in
// which what comes round is negated. No step untangles the bins.
//
// kernels/fft/unordered.h explains the levels. They run depth first, so that each block takes all
// its levels forth and back while it is in the cache.

#pragma once

#include <cstddef>
#include <vector>

#include "base/table.h"
#include "kernels/fft/unordered.h"

namespace qft::internal {

// The lengths are the powers of two from one leaf on, and three or five times those.
class UnorderedLengths {
 public:
  UnorderedLengths(Target target, size_t scalar_bytes)
      : lanes_(RealLanes(target, scalar_bytes)), scalar_bytes_(scalar_bytes) {}

  size_t Shortest() const { return FewestLeafVectors(lanes_) * lanes_; }
  size_t AtLeast(size_t n) const;

  // The radices of the passes, in the order in which they split the signal.
  std::vector<size_t> Radices(size_t n) const;

  // The vector operations of one transform.
  double Cost(size_t n) const;

 private:
  size_t WholeLeaf() const { return kLeafVectors * lanes_; }

  size_t lanes_, scalar_bytes_;
};

// The widest target, up to `widest`, whose leaf is no longer than n.
Target TargetForUnorderedFft(size_t n, Target widest, size_t scalar_bytes);

// How far apart to lay two planes of n values. The legs of a pass are often a multiple of 4 KiB
// apart, and so share a set of the cache. This gap gives the second plane's legs another set.
template <class T>
constexpr size_t PlanePitch(size_t n) {
  constexpr size_t kGapBytes = 5 * kAlignmentBytes;
  return AlignedCount<T>(n) + kGapBytes / sizeof(T);
}

template <class T>
class UnorderedFft {
 public:
  // `n` counts complex values, and is one of the target's UnorderedLengths.
  UnorderedFft(size_t n, Target target);

  size_t Length() const { return n_; }

  // A spectrum has 2 n scalars. Wherever there is `work` or `out`, it may be `in`.
  void Analyse(Planes<const T> in, Planes<T> work, T* spectrum) const noexcept;
  // It destroys the taps. Their spectrum is divided by n, which a synthesis multiplies by.
  void AnalyseFilter(Planes<T> taps, T* spectrum) const noexcept;
  void Synthesise(const T* spectrum, Planes<T> out) const noexcept;
  // Analyses, multiplies by the spectrum and synthesises. Meanwhile it prefetches a spectrum's
  // worth of bytes from each place in `ahead`.
  void Filter(Planes<const T> in, const T* spectrum, Planes<T> out,
              const Ahead& ahead = {}) const noexcept;

 private:
  struct Pass {
    size_t radix;
    size_t leg;
    UnorderedPassKernels<T> kernels;
    Table<T> twiddles;
  };

  // What a call does at the bins. It either reads a spectrum and climbs back, or writes one.
  struct Job {
    Planes<T> out;
    const T* spectrum = nullptr;
    T* new_spectrum = nullptr;
    T gain = 1;
    Ahead ahead = {};
  };

  void Descend(const Job& job, Planes<const T> in, size_t level, size_t first_block,
               size_t blocks) const noexcept;
  void RunLeaves(const Job& job, Planes<const T> in, size_t first_leaf,
                 size_t leaves) const noexcept;

  size_t n_;
  size_t leaf_vectors_ = 0, leaf_values_ = 0;
  std::vector<Pass> passes_;
  LeafKernels<T> leaf_kernels_ = {};
  Table<T> leaf_twiddles_, lane_twiddles_;
  size_t lane_twiddles_per_leaf_ = 0;
};

}  // namespace qft::internal
