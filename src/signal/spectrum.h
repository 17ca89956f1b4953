// The object behind qft_spectrum: its shape, and a subclass for the typed work.

#pragma once

#include <memory>
#include <string>

#include "base/pinned.h"
#include "qft/spectrum.h"
#include "signal/framer.h"

struct qft_spectrum : qft::internal::Pinned {
  static std::unique_ptr<qft_spectrum> Create(qft_precision precision, size_t frame_length,
                                              qft_spectrum_options spectrum_options,
                                              const qft_options& options);

  virtual size_t WorkspaceBytes() const = 0;
  virtual qft_status Rows(const void* in, void* out, size_t count,
                          void* workspace) const noexcept = 0;
  virtual qft_status Frames(const qft_signal& signal, size_t first, size_t frames, void* out,
                            void* workspace) const noexcept = 0;
  virtual qft_status Welch(const qft_signal& signal, void* out, void* workspace) const noexcept = 0;

  const qft_spectrum_options options;  // with the defaults filled in
  const qft::internal::Framing framing;
  const size_t bins;
  const qft::internal::Layout row_input, row_output;
  const std::string description;
  const double expected_error;

 protected:
  qft_spectrum(size_t frame_length, const qft_spectrum_options& spectrum_options,
               const qft_options& plan_options, const qft::internal::Design& design);
};

namespace qft::internal {

template <class T>
class Spectrum final : public qft_spectrum {
 public:
  Spectrum(const Design& design, size_t frame_length, const qft_spectrum_options& spectrum_options,
           const qft_options& plan_options);

  size_t WorkspaceBytes() const override;
  qft_status Rows(const void* in, void* out, size_t count, void* workspace) const noexcept override;
  qft_status Frames(const qft_signal& signal, size_t first, size_t frames, void* out,
                    void* workspace) const noexcept override;

  // In welch.cc.
  qft_status Welch(const qft_signal& signal, void* out, void* workspace) const noexcept override;

 private:
  // The checks of a call that writes `rows` rows of bins.
  qft_status Check(const qft_signal& signal, Element element, const void* out, size_t rows,
                   ByteRange workspace) const {
    return CheckApart(framer_.LayoutOf(signal), signal.data, signal.channels,
                      Layout({}, bins, bins, element, sizeof(T)), out, rows, workspace);
  }

  Workers workers_;
  Framer<T> framer_;
  Pipeline<T> pipeline_, sum_pipeline_;
  size_t sum_doubles_;  // in a channel's row of sums
};

}  // namespace qft::internal
