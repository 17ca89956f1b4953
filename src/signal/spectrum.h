// The object behind qft_spectrum: its shape and checks, with the typed work left to a subclass.

#pragma once

#include <memory>
#include <string>

#include "base/pinned.h"
#include "plan/layout.h"
#include "planner/planner.h"
#include "qft/spectrum.h"
#include "signal/framing.h"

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
