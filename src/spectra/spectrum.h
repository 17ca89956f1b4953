// The object behind the C handle qft_spectrum. The base struct holds what does not depend on the
// precision, and Spectrum<T> does the work in float or in double. That has three ways for
// its frames, which share one transform: to spectra, to Welch's sum, and to the median's powers.

#pragma once

#include <memory>
#include <string>

#include "base/shared.h"
#include "frames/frame_queue.h"
#include "qft/spectrum.h"
#include "spectra/cross_sums.h"
#include "spectra/welch_sum.h"

namespace qft::internal {

// What a spectrum is made from.
struct SpectrumRequest {
  qft_precision precision;
  size_t frame_length;
  qft_spectrum_options options;
  qft_options plan_options;
  SampleType samples = {};
  bool centred = false;
};

// The outputs of qft_spectrum_cross. One that is null is not computed.
struct CrossOutputs {
  void* cross;
  void* coherence;
  void* transfer;
};

}  // namespace qft::internal

struct qft_spectrum : qft::internal::Shared {
  static std::unique_ptr<qft_spectrum> Create(qft::internal::SpectrumRequest request);

  virtual size_t WorkspaceBytes() const = 0;
  virtual qft_status Rows(const void* in, void* out, size_t count,
                          void* workspace) const noexcept = 0;
  virtual qft_status Frames(const qft_signal& signal, size_t first, size_t frames, void* out,
                            void* workspace) const noexcept = 0;
  virtual qft_status Welch(const qft_signal& signal, void* out, void* workspace) const noexcept = 0;
  virtual size_t MedianWorkspaceBytes(size_t length) const = 0;
  virtual qft_status Median(const qft_signal& signal, void* out,
                            void* workspace) const noexcept = 0;
  virtual size_t CrossWorkspaceBytes(size_t channels, size_t pairs) const = 0;
  virtual qft_status Cross(const qft_signal& signal, std::span<const qft_channel_pair> pairs,
                           const qft::internal::CrossOutputs& out,
                           void* workspace) const noexcept = 0;

  const qft_precision precision;
  const qft_spectrum_options options;  // with the defaults filled in
  const qft::internal::Framing framing;
  const qft::internal::SampleType samples;
  const size_t bins;
  const size_t first_negative;  // the bin of the most negative frequency; `bins` if there is none
  const qft::internal::Layout row_input, row_output;
  const std::string description;
  const double expected_error;

 protected:
  qft_spectrum(const qft::internal::SpectrumRequest& request, const qft::internal::Design& design);
};

namespace qft::internal {

template <class T>
class Spectrum final : public qft_spectrum {
 public:
  Spectrum(const SpectrumRequest& request, const Design& design);

  size_t WorkspaceBytes() const override;
  qft_status Rows(const void* in, void* out, size_t count, void* workspace) const noexcept override;
  qft_status Frames(const qft_signal& signal, size_t first, size_t frames, void* out,
                    void* workspace) const noexcept override;

  // In welch.cc.
  qft_status Welch(const qft_signal& signal, void* out, void* workspace) const noexcept override;
  size_t MedianWorkspaceBytes(size_t length) const override;
  qft_status Median(const qft_signal& signal, void* out, void* workspace) const noexcept override;

  // In cross.cc.
  size_t CrossWorkspaceBytes(size_t channels, size_t pairs) const override;
  qft_status Cross(const qft_signal& signal, std::span<const qft_channel_pair> pairs,
                   const CrossOutputs& out, void* workspace) const noexcept override;

  // Writes the spectra of a cut, on the threads of workers that have reserved the job's workspace
  // for its channels.
  void Compute(const Cut& cut, const FrameOutput<T>& out, const Workers& on, void* workspace) const;

  Workers workers;
  const FrameJob<T> job;
  const WelchSum<T> welch;

 private:
  // The checks of a call that writes `rows` rows of bins.
  qft_status Check(const qft_signal& signal, Element element, const void* out, size_t rows,
                   ByteRange workspace) const {
    return CheckApart(job.framer.LayoutOf(signal), signal.data, signal.channels,
                      Layout({}, bins, bins, element, sizeof(T)), out, rows, workspace);
  }

  // The checks of an average, which also needs the signal to hold a frame.
  qft_status CheckAverage(const qft_signal& signal, Element element, const void* out, size_t rows,
                          const void* workspace, size_t workspace_bytes) const {
    if (framing.FrameCount(signal.length) == 0) return QFT_ERROR_BUFFER_SIZE;
    if (workspace_bytes == SIZE_MAX) return QFT_ERROR_OVERFLOW;
    return Check(signal, element, out, rows, ByteRange::Of(workspace, workspace_bytes));
  }

  qft_status CheckCross(const qft_signal& signal, std::span<const qft_channel_pair> pairs,
                        const CrossOutputs& out, const void* workspace) const;

  Cut WholeOf(const qft_signal& signal) const {
    return {.channels = job.framer.ChannelsOf(signal, job.framer.LayoutOf(signal)),
            .start = framing.Start(0),
            .frames = framing.FrameCount(signal.length)};
  }

  Workers median_workers_;
  FrameJob<T> median_job_;  // to powers, as [bin][frame]
  CrossSums<T> cross_;
};

}  // namespace qft::internal
