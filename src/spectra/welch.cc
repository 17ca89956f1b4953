// Welch's averages of the powers of a signal's frames. The mean adds each frame's powers to sums in
// double, so it needs no memory for the frames. The median has to keep them all, and so takes one
// channel at a time.

#include <algorithm>
#include <cmath>

#include "base/parts.h"
#include "spectra/block_sums.h"
#include "spectra/spectrum.h"

namespace qft::internal {

namespace {

// Turns a power into a magnitude, a power or decibels, as the options' kind asks.
class PowerToKind {
 public:
  explicit PowerToKind(const qft_spectrum_options& options)
      : kind_(options.kind), floor_db_(options.floor_db), floor_(std::pow(10.0, floor_db_ / 10)) {}

  double operator()(double power) const {
    if (kind_ == QFT_SPECTRUM_DB) return power <= floor_ ? floor_db_ : 10 * std::log10(power);
    return kind_ == QFT_SPECTRUM_MAGNITUDE ? std::sqrt(power) : power;
  }

 private:
  qft_spectrum_kind kind_;
  double floor_db_, floor_;
};

// The expected median of the powers of that many frames of noise, over their mean.
double MedianBias(size_t frames) {
  double bias = 1;
  for (size_t even = 2; even < frames; even += 2)
    bias += 1 / static_cast<double>(even + 1) - 1 / static_cast<double>(even);
  return bias;
}

// The median, or NaN if any value is NaN. It reorders the values.
template <class T>
double MedianOf(std::span<T> values) {
  if (std::ranges::any_of(values, [](T value) { return std::isnan(value); })) return NAN;
  const auto upper = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), upper, values.end());
  if (values.size() % 2 == 1) return *upper;
  return (double{*std::max_element(values.begin(), upper)} + double{*upper}) / 2;
}

}  // namespace

template <class T>
qft_status Spectrum<T>::Welch(const qft_signal& signal, void* out, void* workspace) const noexcept {
  if (options.kind == QFT_SPECTRUM_COMPLEX) return QFT_ERROR_WRONG_CALL;
  if (signal.channels == 0) return QFT_OK;
  if (const qft_status status =
          CheckAverage(signal, Element::kReal, out, signal.channels, workspace, WorkspaceBytes()))
    return status;
  const size_t frames = framing.FrameCount(signal.length);
  const Layout input = framer_.LayoutOf(signal);
  const size_t at_once = framer_.ChannelsAtOnce(signal, input);
  // The pipeline's output has the type T, but its sink writes doubles there. A distance of 0 adds
  // every frame to the same row.
  const auto add = [&](size_t group, size_t first, size_t count, double* sums, T* own) {
    framer_.Run(sum_pipeline_, framer_.ChannelsOf(signal, input, group * at_once),
                framing.Start(first), count, Signals<T>::Rows(reinterpret_cast<T*>(sums), 0),
                static_cast<ptrdiff_t>(sum_doubles_ * sizeof(double) / sizeof(T)), own);
  };
  const auto finish = [&, to_kind = PowerToKind(options)](size_t group, const double* totals) {
    for (size_t i = 0; i < std::min(at_once, signal.channels - group * at_once); ++i) {
      T* const row = static_cast<T*>(out) + (group * at_once + i) * bins;
      for (size_t k = 0; k < bins; ++k)
        row[k] =
            static_cast<T>(to_kind(totals[i * sum_doubles_ + k] / static_cast<double>(frames)));
    }
  };
  BlockSums{.groups = DivideUp(signal.channels, at_once),
            .frames = frames,
            .block_frames = BlockSums::BlockFrames(options.fft_length, pipeline_.Grain()),
            .frame_scalars = at_once * options.fft_length,
            .doubles = at_once * sum_doubles_,
            .slot_doubles = at_once * sum_doubles_}
      .Run<T>(workers_, workspace, add, finish);
  return QFT_OK;
}

// The median's workspace holds each thread's share, and then the powers as [bin][frame].
template <class T>
size_t Spectrum<T>::MedianWorkspaceBytes(size_t length) const {
  const size_t frames = framing.FrameCount(length);
  if (frames > PTRDIFF_MAX / sizeof(T) / bins) return SIZE_MAX;
  return median_workers_.WorkspaceBytes() + frames * bins * sizeof(T);
}

template <class T>
qft_status Spectrum<T>::Median(const qft_signal& signal, void* out,
                               void* workspace) const noexcept {
  if (options.kind == QFT_SPECTRUM_COMPLEX) return QFT_ERROR_WRONG_CALL;
  if (signal.channels == 0) return QFT_OK;
  if (const qft_status status = CheckAverage(signal, Element::kReal, out, signal.channels,
                                             workspace, MedianWorkspaceBytes(signal.length)))
    return status;
  const size_t frames = framing.FrameCount(signal.length);
  const Layout input = framer_.LayoutOf(signal);
  T* const powers = median_workers_.Share<T>(workspace, median_workers_.Threads());
  const PowerToKind to_kind(options);
  const double bias = MedianBias(frames);
  for (size_t i = 0; i < signal.channels; ++i) {
    Channels channel = framer_.ChannelsOf(signal, input, i);
    channel.count = 1;
    const auto transform = [&](size_t first, size_t end, T* own) {
      framer_.Run(median_pipeline_, channel, framing.Start(first), end - first,
                  Signals<T>::Reals(powers + first, static_cast<ptrdiff_t>(frames), 1), 0, own);
    };
    const auto select = [&](size_t bin, size_t end, T* /*own*/) {
      for (; bin < end; ++bin) {
        const double median = MedianOf(std::span(powers + bin * frames, frames));
        static_cast<T*>(out)[i * bins + bin] = static_cast<T>(to_kind(median / bias));
      }
    };
    median_workers_.Divide<T>(frames, median_pipeline_.Grain(), options.fft_length, workspace,
                              transform);
    median_workers_.Divide<T>(bins, 1, frames, workspace, select);
  }
  return QFT_OK;
}

template qft_status Spectrum<float>::Welch(const qft_signal&, void*, void*) const noexcept;
template size_t Spectrum<float>::MedianWorkspaceBytes(size_t) const;
template qft_status Spectrum<float>::Median(const qft_signal&, void*, void*) const noexcept;
#if QFT_DOUBLE
template qft_status Spectrum<double>::Welch(const qft_signal&, void*, void*) const noexcept;
template size_t Spectrum<double>::MedianWorkspaceBytes(size_t) const;
template qft_status Spectrum<double>::Median(const qft_signal&, void*, void*) const noexcept;
#endif

}  // namespace qft::internal
