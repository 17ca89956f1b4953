/* Signals from the magnitudes of their spectrograms, by the fast Griffin-Lim algorithm.
 * docs/streaming.md has the details. */

#ifndef QFT_GRIFFIN_LIM_H_
#define QFT_GRIFFIN_LIM_H_

#include "qft/spectrum.h"

QFT_BEGIN_C

/* Start from QFT_GRIFFIN_LIM_OPTIONS_INIT. */
typedef struct qft_griffin_lim_options {
  size_t size QFT_DEFAULT(sizeof(qft_griffin_lim_options));
  size_t iterations QFT_DEFAULT(32); /* 0 inverts the magnitudes with the first phases */
  double momentum QFT_DEFAULT(0.99); /* from 0, the plain algorithm; over 1 it can diverge */
} qft_griffin_lim_options;

#define QFT_GRIFFIN_LIM_OPTIONS_INIT \
  { sizeof(qft_griffin_lim_options), 32, 0.99 }

typedef struct qft_griffin_lim qft_griffin_lim;

/* Takes the arguments that the spectrum was created with, as qft_istft_create_lenient does, and
 * ignores their kind: the input must be magnitudes. Any of the options' pointers may be null. The
 * object is immutable, and keeps a plan's promises. Each thread takes whole channels. */
QFT_API qft_status qft_griffin_lim_create(qft_griffin_lim** griffin_lim, qft_precision precision,
                                          size_t frame_length,
                                          const qft_spectrum_options* spectrum_options,
                                          const qft_griffin_lim_options* griffin_lim_options,
                                          const qft_options* options);

/* Accepts null. */
QFT_API void qft_griffin_lim_destroy(qft_griffin_lim* griffin_lim);

/* The workspace for signals of `length` samples, which holds two of them for each thread; SIZE_MAX
 * on overflow. */
QFT_API size_t qft_griffin_lim_workspace_bytes(const qft_griffin_lim* griffin_lim, size_t length);

/* The magnitudes in the spectrogram of one channel of `length` samples; SIZE_MAX on overflow. */
QFT_API size_t qft_griffin_lim_input_size(const qft_griffin_lim* griffin_lim, size_t length);

/* From magnitudes[channel][frame][bin], writes out[channel][sample]. The first phases are those of
 * the complex values in `guess`, which has the shape of the magnitudes. If it is null, they are
 * pseudo-random, and the same in every call and channel. A `length` that holds no frame gives
 * QFT_ERROR_NOT_INVERTIBLE. */
QFT_API qft_status qft_griffin_lim_execute(const qft_griffin_lim* griffin_lim,
                                           const void* magnitudes, const void* guess, void* out,
                                           size_t length, size_t channels, void* workspace);

QFT_END_C

#endif /* QFT_GRIFFIN_LIM_H_ */
