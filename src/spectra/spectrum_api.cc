// The functions of qft/spectrum.h. Each guards against null pointers and sizes that would overflow,
// and passes the call on to the object of spectra/spectrum.h.

#include "base/failure.h"
#include "spectra/spectrum.h"

using namespace qft::internal;

namespace {

qft_status CreateSpectrum(qft_spectrum** spectrum, qft_precision precision, size_t frame_length,
                          SampleType samples, bool centred,
                          const qft_spectrum_options* spectrum_options,
                          const qft_options* options) {
  return Create(spectrum, [&] {
    const SpectrumRequest request{
        .precision = precision,
        .frame_length = frame_length,
        .options = ReadOptions(spectrum_options, "QFT_SPECTRUM_OPTIONS_INIT"),
        .plan_options = ReadOptions(options, "QFT_OPTIONS_INIT"),
        .samples = samples,
        .centred = centred};
    return qft_spectrum::Create(request).release();
  });
}

qft_status CheckSignal(const qft_spectrum* spectrum, const qft_signal* signal) {
  if (spectrum == nullptr || signal == nullptr) return QFT_ERROR_NULL_POINTER;
  return signal->length > PTRDIFF_MAX ? QFT_ERROR_OVERFLOW : QFT_OK;
}

}  // namespace

qft_status qft_spectrum_create(qft_spectrum** spectrum, qft_precision precision,
                               size_t frame_length, const qft_spectrum_options* spectrum_options,
                               const qft_options* options) {
  return CreateSpectrum(spectrum, precision, frame_length, SampleType(), /*centred=*/false,
                        spectrum_options, options);
}

qft_status qft_spectrum_create_real(qft_spectrum** spectrum, qft_precision precision,
                                    size_t frame_length, qft_sample_format format,
                                    const qft_spectrum_options* spectrum_options,
                                    const qft_options* options) {
  return CreateSpectrum(spectrum, precision, frame_length, {.format = format}, /*centred=*/false,
                        spectrum_options, options);
}

qft_status qft_spectrum_create_iq(qft_spectrum** spectrum, qft_precision precision,
                                  size_t frame_length, qft_sample_format format, int centred,
                                  const qft_spectrum_options* spectrum_options,
                                  const qft_options* options) {
  return CreateSpectrum(spectrum, precision, frame_length, {.format = format, .parts = 2},
                        centred != 0, spectrum_options, options);
}

void qft_spectrum_destroy(qft_spectrum* spectrum) { qft_spectrum::Release()(spectrum); }

size_t qft_spectrum_workspace_bytes(const qft_spectrum* spectrum) {
  return spectrum != nullptr ? spectrum->WorkspaceBytes() : 0;
}

size_t qft_spectrum_bins(const qft_spectrum* spectrum) {
  return spectrum != nullptr ? spectrum->bins : 0;
}

size_t qft_spectrum_hop(const qft_spectrum* spectrum) {
  return spectrum != nullptr ? spectrum->framing.hop : 0;
}

size_t qft_spectrum_frame_count(const qft_spectrum* spectrum, size_t length) {
  return spectrum != nullptr ? spectrum->framing.FrameCount(length) : 0;
}

double qft_spectrum_frequency(const qft_spectrum* spectrum, size_t bin) {
  if (spectrum == nullptr) return 0;
  // From `first_negative` on, the bins of an I/Q spectrum rise towards a 0 Hz that follows all the
  // negative ones. Any other bin counts from bin 0.
  const size_t negative_bins = spectrum->bins / 2;
  const bool wraps = spectrum->samples.parts == 2 && bin >= spectrum->first_negative;
  const size_t zero = wraps ? spectrum->first_negative + negative_bins : 0;
  return (static_cast<double>(bin) - static_cast<double>(zero)) * spectrum->options.sample_rate /
         static_cast<double>(spectrum->options.fft_length);
}

double qft_spectrum_time(const qft_spectrum* spectrum, size_t frame) {
  if (spectrum == nullptr) return 0;
  const auto& framing = spectrum->framing;
  const double centre =
      spectrum->options.padding == QFT_PAD_NONE ? static_cast<double>(framing.frame_length) / 2 : 0;
  return (static_cast<double>(frame) * static_cast<double>(framing.hop) + centre) /
         spectrum->options.sample_rate;
}

double qft_spectrum_expected_error(const qft_spectrum* spectrum) {
  return spectrum != nullptr ? spectrum->expected_error : 0;
}

const char* qft_spectrum_describe(const qft_spectrum* spectrum) {
  return spectrum != nullptr ? spectrum->description.c_str() : "";
}

qft_status qft_spectrum_rows(const qft_spectrum* spectrum, const void* in, void* out, size_t count,
                             void* workspace) {
  return spectrum != nullptr ? spectrum->Rows(in, out, count, workspace) : QFT_ERROR_NULL_POINTER;
}

size_t qft_spectrum_input_extent(const qft_spectrum* spectrum, size_t count) {
  return spectrum != nullptr ? spectrum->row_input.Extent(count) : 0;
}

size_t qft_spectrum_output_extent(const qft_spectrum* spectrum, size_t count) {
  return spectrum != nullptr ? spectrum->row_output.Extent(count) : 0;
}

qft_status qft_spectrum_frames(const qft_spectrum* spectrum, const qft_signal* signal, void* out,
                               void* workspace) {
  if (signal == nullptr) return QFT_ERROR_NULL_POINTER;
  return qft_spectrum_frame_range(
      spectrum, signal, 0, qft_spectrum_frame_count(spectrum, signal->length), out, workspace);
}

qft_status qft_spectrum_frame_range(const qft_spectrum* spectrum, const qft_signal* signal,
                                    size_t first_frame, size_t frames, void* out, void* workspace) {
  if (const qft_status status = CheckSignal(spectrum, signal)) return status;
  return spectrum->Frames(*signal, first_frame, frames, out, workspace);
}

qft_status qft_spectrum_welch(const qft_spectrum* spectrum, const qft_signal* signal, void* out,
                              void* workspace) {
  if (const qft_status status = CheckSignal(spectrum, signal)) return status;
  return spectrum->Welch(*signal, out, workspace);
}

size_t qft_spectrum_median_workspace_bytes(const qft_spectrum* spectrum, size_t length) {
  return spectrum != nullptr ? spectrum->MedianWorkspaceBytes(length) : 0;
}

qft_status qft_spectrum_welch_median(const qft_spectrum* spectrum, const qft_signal* signal,
                                     void* out, void* workspace) {
  if (const qft_status status = CheckSignal(spectrum, signal)) return status;
  return spectrum->Median(*signal, out, workspace);
}

size_t qft_spectrum_cross_workspace_bytes(const qft_spectrum* spectrum, size_t channels,
                                          size_t pair_count) {
  return spectrum != nullptr ? spectrum->CrossWorkspaceBytes(channels, pair_count) : 0;
}

qft_status qft_spectrum_cross(const qft_spectrum* spectrum, const qft_signal* signal,
                              const qft_channel_pair* pairs, size_t pair_count, void* cross,
                              void* coherence, void* transfer, void* workspace) {
  if (const qft_status status = CheckSignal(spectrum, signal)) return status;
  if (pairs == nullptr && pair_count > 0) return QFT_ERROR_NULL_POINTER;
  if (pair_count > PTRDIFF_MAX / sizeof(*pairs)) return QFT_ERROR_OVERFLOW;
  return spectrum->Cross(*signal, {pairs, pair_count},
                         {.cross = cross, .coherence = coherence, .transfer = transfer}, workspace);
}
