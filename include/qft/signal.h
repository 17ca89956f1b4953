/* Plans for three more transforms of a batch: the chirp-z transform, the analytic signal and
 * Fourier resampling. docs/filtering.md has the definitions.
 *
 * Each function makes a qft_plan, which qft_execute runs and qft_plan_destroy frees. Either options
 * pointer may be null. Of `options`, they take isa, threads, parallel_for, pool, flush_denormals
 * and the two layouts. Each length may be up to QFT_MAX_LENGTH. */

#ifndef QFT_SIGNAL_H_
#define QFT_SIGNAL_H_

#include "qft/plan.h"

QFT_BEGIN_C

/* Point k of m is z = exp(log_radius + k log_radius_step + 2 pi i (start + span k / m)). The
 * defaults give the DFT. Start from QFT_CZT_OPTIONS_INIT. */
typedef struct qft_czt_options {
  size_t size QFT_DEFAULT(sizeof(qft_czt_options));
  int is_complex QFT_DEFAULT(0); /* whether the input is; the output always is */
  int reserved QFT_DEFAULT(0);
  double start QFT_DEFAULT(0); /* in cycles per sample: hertz over the sample rate */
  double span QFT_DEFAULT(1);  /* likewise */
  double log_radius QFT_DEFAULT(0);
  double log_radius_step QFT_DEFAULT(0);
} qft_czt_options;

#define QFT_CZT_OPTIONS_INIT \
  { sizeof(qft_czt_options), 0, 0, 0, 1, 0, 0 }

/* From `length` samples x(j) to the sums of x(j) z^-j at `points` points z. If the powers of a
 * point are too large for the precision, it gives QFT_ERROR_OVERFLOW. */
QFT_API qft_status qft_plan_create_czt(qft_plan** plan, qft_precision precision, size_t length,
                                       size_t points, const qft_czt_options* czt_options,
                                       const qft_options* options);

/* From `length` real samples to as many complex ones: the real parts are the samples, and the
 * imaginary parts their Hilbert transform. */
QFT_API qft_status qft_plan_create_analytic(qft_plan** plan, qft_precision precision, size_t length,
                                            const qft_options* options);

/* Start from QFT_RESAMPLE_OPTIONS_INIT. */
typedef struct qft_resample_options {
  size_t size QFT_DEFAULT(sizeof(qft_resample_options));
  int is_complex QFT_DEFAULT(0); /* whether the input and the output are */
  int reserved QFT_DEFAULT(0);
  /* Null, or a factor for each of the input's `length` bins, in the order of a c2c. It is copied. A
   * real signal takes the mean of the factors of each frequency and of its negative. */
  const double* bin_gains QFT_DEFAULT(nullptr);
} qft_resample_options;

#define QFT_RESAMPLE_OPTIONS_INIT \
  { sizeof(qft_resample_options), 0, 0, NULL }

/* From `length` samples of one period of a signal to `new_length` samples of the same period, by
 * cutting its spectrum or extending that with zeros. */
QFT_API qft_status qft_plan_create_resample(qft_plan** plan, qft_precision precision, size_t length,
                                            size_t new_length,
                                            const qft_resample_options* resample_options,
                                            const qft_options* options);

QFT_END_C

#endif /* QFT_SIGNAL_H_ */
