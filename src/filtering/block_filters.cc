// The methods that block_filters.h describes.

#include "filtering/block_filters.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "base/parts.h"
#include "kernels/signal/convolution.h"
#include "transforms/fourier/unordered_fft.h"

namespace qft::internal {

namespace {

template <class T>
class TransformFilter final : public BlockFilter<T> {
 public:
  TransformFilter(const ConvolutionJob& job, size_t n) : fft_(n, job.target) {
    if (job.Parts() == 2) {
      this->layout = {.length = n, .pitch = PlanePitch<T>(n)};
    } else {
      this->layout = {.length = 2 * n, .pitch = 2 * PlanePitch<T>(n), .half = n};
    }
    this->prepared_scalars = 2 * n;
    this->works_in_place = true;
  }

  void Prepare(T* taps, T* prepared) const noexcept override {
    fft_.AnalyseFilter(PlanesOf(taps), prepared);
  }

  void Apply(const LineTask<T>& task) const noexcept override {
    Planes<const T> in = PlanesOf(task.line);
    if (task.lies_in_array) in.im = in.re + fft_.Length();
    fft_.Filter(in, task.prepared, PlanesOf(task.results), task.ahead);
  }

 private:
  template <class U>
  Planes<U> PlanesOf(U* line) const {
    return {line, line + PlanePitch<T>(fft_.Length())};
  }

  UnorderedFft<T> fft_;
};

// The prepared taps are the rows of their line, as far as the last tap. Complex ones have a third
// row, of the negated imaginary parts.
template <class T>
class DirectFilter final : public BlockFilter<T> {
 public:
  DirectFilter(const ConvolutionJob& job, const Blocking& blocking)
      : filter_(ChooseConvolution<T>(job.target).filter),
        is_complex_(job.Parts() == 2),
        taps_in_run_(job.axes[0].taps) {
    for (size_t i = 1; i < job.axes.size(); ++i) {
      const size_t known = runs_.size();
      runs_.resize(known * job.axes[i].taps);
      for (size_t run = known; run < runs_.size(); ++run)
        runs_[run] = runs_[run - known] + blocking.axes[i].pitch;
    }
    taps_length_ = runs_.back() + taps_in_run_;
    this->layout = {.length = blocking.line + kSlack, .pitch = PlanePitch<T>(blocking.line)};
    this->prepared_scalars = AlignedCount<T>((is_complex_ ? 3 : 1) * taps_length_);
  }

  void Prepare(T* taps, T* prepared) const noexcept override {
    T* const im = std::copy_n(taps, taps_length_, prepared);
    if (!is_complex_) return;
    T* const minus_im = std::copy_n(taps + this->layout.pitch, taps_length_, im);
    std::transform(im, minus_im, minus_im, std::negate());
  }

  void Apply(const LineTask<T>& task) const noexcept override {
    const size_t im = this->layout.pitch;
    std::fill_n(task.results + task.wanted.first, task.wanted.count + kSlack, T{0});
    AddProducts(task, task.prepared, task.line, task.results);
    if (!is_complex_) return;
    const T* const taps_im = task.prepared + taps_length_;
    const T* const minus_taps_im = taps_im + taps_length_;
    AddProducts(task, minus_taps_im, task.line + im, task.results);
    std::fill_n(task.results + im + task.wanted.first, task.wanted.count + kSlack, T{0});
    AddProducts(task, task.prepared, task.line + im, task.results + im);
    AddProducts(task, taps_im, task.line, task.results + im);
  }

 private:
  static constexpr size_t kSlack = AlignedCount<T>(1);  // the kernel works on whole vectors
  // These results and their samples stay in the first-level cache while all the taps go over them.
  static constexpr size_t kResultsAtOnce = 2048;

  // Each piece of the taps goes only over the results in which it meets a given sample.
  void AddProducts(const LineTask<T>& task, const T* taps, const T* line, T* results) const {
    const Range given = task.given;
    const Range wanted = task.wanted;
    for (size_t first = wanted.first; first < wanted.End(); first += kResultsAtOnce) {
      const Range some = wanted.Within({first, kResultsAtOnce});
      for (const size_t run : runs_) {
        for (size_t tap = run; tap < run + taps_in_run_; tap += kDirectPieceTaps) {
          const size_t piece = std::min(kDirectPieceTaps, run + taps_in_run_ - tap);
          const Range met = some.Within({given.first + tap, given.count + piece - 1});
          if (met.count > 0)
            filter_(taps + tap, piece, line + met.first - tap, results + met.first, met.count);
        }
      }
    }
  }

  decltype(ConvolutionKernels<T>::filter) filter_;
  bool is_complex_;
  size_t taps_in_run_;
  std::vector<size_t> runs_ = {0};  // where each run of taps starts in the line
  size_t taps_length_ = 0;
};

}  // namespace

template <class T>
QFT_COLD std::unique_ptr<const BlockFilter<T>> BlockFilter<T>::For(const ConvolutionJob& job,
                                                                   const Blocking& blocking) {
  if (blocking.transform_length == 0) return std::make_unique<DirectFilter<T>>(job, blocking);
  return std::make_unique<TransformFilter<T>>(job, blocking.transform_length);
}

template class BlockFilter<float>;
#if QFT_DOUBLE
template class BlockFilter<double>;
#endif

}  // namespace qft::internal
