// The object behind the C handle qft_spectrum. The base struct holds what does not depend on the
// precision, and Spectrum<T> does the work in float or in double. That has three pipelines, which
// share one transform and differ in their sinks: for spectra, for Welch's mean and for the median.

#pragma once

#include <memory>
#include <string>

#include "base/pinned.h"
#include "frames/framer.h"
#include "kernels/signal/pointwise.h"
#include "qft/spectrum.h"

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

struct qft_spectrum : qft::internal::Pinned {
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

 private:
  // The checks of a call that writes `rows` rows of bins.
  qft_status Check(const qft_signal& signal, Element element, const void* out, size_t rows,
                   ByteRange workspace) const {
    return CheckApart(framer_.LayoutOf(signal), signal.data, signal.channels,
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

  Workers workers_, median_workers_;
  Framer<T> framer_;
  Pipeline<T> pipeline_;
  Pipeline<T> sum_pipeline_;     // to the sum of the frames' powers
  Pipeline<T> median_pipeline_;  // to those powers in any layout
  PointwiseKernels<T> pointwise_;
  size_t sum_doubles_;  // in a channel's row of sums
};

}  // namespace qft::internal
