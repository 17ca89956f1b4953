// Welch's averages of the powers of a signal's frames. The mean adds each frame's powers to sums in
// double, so it needs no memory for the frames. The median has to keep them all, and so takes one
// channel at a time.

#include <algorithm>
#include <cmath>

#include "base/parts.h"
#include "spectra/spectrum.h"

namespace qft::internal {

namespace {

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
  const Cut all = WholeOf(signal);
  const size_t at_once = welch.AtOnce(all);
  const auto add = [&](size_t group, Range frames, double* sums, T* own) {
    welch.Add(all, group, frames, sums, own);
  };
  const auto finish = [&](size_t group, const double* totals) {
    const Range channels = Range{group * at_once, at_once}.Within({0, signal.channels});
    for (size_t i = 0; i < channels.count; ++i) {
      welch.WriteMean(totals + i * welch.RowDoubles(), static_cast<double>(all.frames),
                      static_cast<T*>(out) + (channels.first + i) * bins);
    }
  };
  welch.BlocksOf(all, 0).template RunToTotals<T>(workers, workspace, add, finish);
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
  const Cut all = WholeOf(signal);
  const size_t frames = all.frames;
  T* const powers = median_workers_.Share<T>(workspace, median_workers_.Threads());
  const PowerToKind to_kind(options);
  const double bias = MedianBias(frames);
  for (size_t i = 0; i < signal.channels; ++i) {
    const Cut channel{job.framer.Some(all.channels, i, 1), all.start, frames};
    const auto transform = [&](size_t first, size_t end, T* own) {
      FrameQueue<T> queue(median_job_, 1, own);
      queue.Add(job.framer.Part(channel, first, end - first),
                {.data = powers + first, .value_distance = static_cast<ptrdiff_t>(frames)});
      queue.Flush();
    };
    const auto select = [&](size_t bin, size_t end, T* /*own*/) {
      for (; bin < end; ++bin) {
        const double median = MedianOf(std::span(powers + bin * frames, frames));
        static_cast<T*>(out)[i * bins + bin] = static_cast<T>(to_kind(median / bias));
      }
    };
    median_workers_.Divide<T>(frames, median_job_.pipeline.Grain(), options.fft_length, workspace,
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
