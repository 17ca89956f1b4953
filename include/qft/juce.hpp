// qft::JuceFft stands in for juce::dsp::FFT, so that a JUCE project can switch by changing one type
// name. It has that class's methods, array layouts and scaling, and needs nothing of JUCE.
//
// The constructor allocates, and may throw qft::Error. The methods are real-time safe as long as
// one thread uses the object at a time. Threads may also share an object: they then take turns, and
// a thread that has to wait yields the processor.

#ifndef QFT_JUCE_HPP_
#define QFT_JUCE_HPP_

#include <algorithm>
#include <atomic>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
#include <string>
#include <thread>

#include "qft/plan.hpp"

namespace qft {

// The methods are inline, so modules that were built against different versions of this header may
// share their symbols. The namespace names the members' layout, and changes when that does.
inline namespace juce_layout_2 {

// NOLINTBEGIN(readability-identifier-naming): JUCE's names

class JuceFft {
 public:
  // Prepares transforms of 2^order points. The order may be from 0 to 26.
  JuceFft(int order)  // NOLINT(google-explicit-constructor): JUCE's constructor is implicit
      : size_(SizeOf(order)), plans_(std::make_unique<Plans>(size_)) {}

  // The number of points. As in JUCE, an object that has been moved from still knows its size, and
  // its transforms do nothing.
  int getSize() const noexcept { return static_cast<int>(size_); }

  // Transforms getSize() complex values. The inverse divides by the size. The two arrays must be
  // the same one, or not overlap.
  void perform(const std::complex<float>* input, std::complex<float>* output,
               bool inverse) const noexcept {
    if (!plans_) return;
    plans_->Run(inverse ? plans_->backward.Get() : plans_->forward.Get(), input, output);
  }

  // Replaces the getSize() samples at the start of `data` by their interleaved complex bins. The
  // array holds 2 * getSize() floats. With `only_non_negative`, getSize() + 2 floats are enough,
  // for only bins 0 to getSize() / 2 are written.
  void performRealOnlyForwardTransform(float* data, bool only_non_negative = false) const noexcept {
    if (!HasRealWork()) return;
    plans_->Run(plans_->real_forward.Get(), data, data);
    if (only_non_negative) return;
    // Each negative frequency is the conjugate of its positive one.
    for (size_t bin = 1; bin < size_ / 2; ++bin) {
      data[2 * (size_ - bin)] = data[2 * bin];
      data[2 * (size_ - bin) + 1] = -data[2 * bin + 1];
    }
  }

  // Replaces bins 0 to getSize() / 2 by the getSize() samples that they came from.
  void performRealOnlyInverseTransform(float* data) const noexcept {
    if (HasRealWork()) plans_->Run(plans_->real_backward.Get(), data, data);
  }

  // Replaces the getSize() samples at the start of `data` by the magnitudes of all their bins, or
  // with `only_non_negative` of bins 0 to getSize() / 2. The array holds 2 * getSize() floats, and
  // the rest of it is set to zero.
  void performFrequencyOnlyForwardTransform(float* data,
                                            bool only_non_negative = false) const noexcept {
    if (!HasRealWork()) return;
    performRealOnlyForwardTransform(data, true);
    const size_t nyquist = size_ / 2;
    for (size_t bin = 0; bin <= nyquist; ++bin) {
      const auto re = static_cast<double>(data[2 * bin]);  // squares may leave float's range
      const auto im = static_cast<double>(data[2 * bin + 1]);
      data[bin] = static_cast<float>(std::sqrt(re * re + im * im));
    }
    float* end = data + nyquist + 1;
    if (!only_non_negative) end = std::reverse_copy(data + 1, data + nyquist, end);
    std::fill(end, data + 2 * size_, 0.0F);
  }

 private:
  // The four transforms, and the one workspace that they share.
  struct Plans {
    explicit Plans(size_t size)
        : forward(size),
          backward(size, {.normalization = QFT_NORM_BACKWARD}),
          real_forward(size),
          real_backward(size, {.normalization = QFT_NORM_BACKWARD}),
          workspace((std::max)({forward.WorkspaceBytes(), backward.WorkspaceBytes(),
                                real_forward.WorkspaceBytes(), real_backward.WorkspaceBytes()})) {}

    // A waiting thread yields, for the thread that has the workspace may need this very core.
    void Run(const qft_plan* plan, const void* in, void* out) noexcept {
      while (workspace_in_use.exchange(true, std::memory_order_acquire)) std::this_thread::yield();
      qft_execute(plan, in, out, 1, workspace.data());
      workspace_in_use.store(false, std::memory_order_release);
    }

    ForwardPlan<float> forward;
    BackwardPlan<float> backward;
    R2cPlan<float> real_forward;
    C2rPlan<float> real_backward;
    Workspace workspace;
    std::atomic<bool> workspace_in_use = false;
  };

  static size_t SizeOf(int order) {
    if (order >= 0 && order <= 26) return size_t{1} << order;
    throw Error(QFT_ERROR_LENGTH,
                "order " + std::to_string(order) + " is out of range; use 0 to 26");
  }

  // JUCE's real transforms leave a single point as it is.
  bool HasRealWork() const noexcept { return plans_ && size_ > 1; }

  size_t size_;
  std::unique_ptr<Plans> plans_;
};

// NOLINTEND(readability-identifier-naming)

}  // namespace juce_layout_2

}  // namespace qft

#endif  // QFT_JUCE_HPP_
