// A stand-in for juce::dsp::FFT, with its methods, layouts and scaling. It needs nothing of JUCE.

#ifndef QFT_JUCE_HPP_
#define QFT_JUCE_HPP_

#include <atomic>
#include <cmath>

#include "qft/plan.hpp"

namespace qft {

// NOLINTBEGIN(readability-identifier-naming): JUCE's names

// The constructor allocates, and may throw qft::Error. The methods are real-time safe; threads
// that share an object spin while they wait for their turn.
class JuceFft {
 public:
  // Of 2^order points.
  explicit JuceFft(int order) : state_(std::make_unique<State>(SizeOf(order))) {}

  int getSize() const noexcept { return static_cast<int>(state_->size); }

  // The inverse divides by the size. The arrays are apart, or the same.
  void perform(const std::complex<float>* input, std::complex<float>* output,
               bool inverse) const noexcept {
    state_->Run(inverse ? state_->backward.Get() : state_->forward.Get(), input, output);
  }

  // The other three work in an array of 2 * getSize() floats, with the samples in its first half.

  void performRealOnlyForwardTransform(float* data, bool only_non_negative = false) const noexcept {
    const size_t n = state_->size;
    if (n == 1) return;
    state_->Run(state_->real_forward.Get(), data, data);
    if (only_non_negative) return;
    for (size_t k = 1; k < n / 2; ++k) {
      data[2 * (n - k)] = data[2 * k];
      data[2 * (n - k) + 1] = -data[2 * k + 1];
    }
  }

  // Reads bins 0 to getSize() / 2, and divides by the size.
  void performRealOnlyInverseTransform(float* data) const noexcept {
    if (state_->size > 1) state_->Run(state_->real_backward.Get(), data, data);
  }

  // Leaves the magnitudes, and zeros after them.
  void performFrequencyOnlyForwardTransform(float* data,
                                            bool only_non_negative = false) const noexcept {
    const size_t n = state_->size;
    if (n == 1) return;
    performRealOnlyForwardTransform(data, true);
    for (size_t k = 0; k <= n / 2; ++k) {
      const auto re = static_cast<double>(data[2 * k]);  // squares may leave float's range
      const auto im = static_cast<double>(data[2 * k + 1]);
      data[k] = static_cast<float>(std::sqrt(re * re + im * im));
    }
    float* const rest = data + n / 2 + 1;
    std::fill(only_non_negative ? rest : std::reverse_copy(data + 1, data + n / 2, rest),
              data + 2 * n, 0.0F);
  }

 private:
  struct State {
    explicit State(size_t n) : size(n) {}

    void Run(const qft_plan* plan, const void* in, void* out) noexcept {
      while (busy.exchange(true, std::memory_order_acquire)) continue;
      qft_execute(plan, in, out, 1, workspace.data());
      busy.store(false, std::memory_order_release);
    }

    size_t size;
    ForwardPlan<float> forward{size};
    BackwardPlan<float> backward{size, {.normalization = QFT_NORM_BACKWARD}};
    R2cPlan<float> real_forward{size};
    C2rPlan<float> real_backward{size, {.normalization = QFT_NORM_BACKWARD}};
    Workspace workspace =
        Workspace((std::max)({forward.WorkspaceBytes(), backward.WorkspaceBytes(),
                              real_forward.WorkspaceBytes(), real_backward.WorkspaceBytes()}));
    std::atomic<bool> busy = false;
  };

  static size_t SizeOf(int order) {
    if (order >= 0 && order <= 26) return size_t{1} << order;
    throw Error(QFT_ERROR_LENGTH,
                "order " + std::to_string(order) + " is out of range; use 0 to 26");
  }

  std::unique_ptr<State> state_;
};

// NOLINTEND(readability-identifier-naming)

}  // namespace qft

#endif  // QFT_JUCE_HPP_
