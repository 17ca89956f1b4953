/* Spectra of rows, or of the frames of long signals. docs/spectra.md has the details. */

#ifndef QFT_SPECTRUM_H_
#define QFT_SPECTRUM_H_

#include "qft/plan.h"
#include "qft/samples.h"
#include "qft/window.h"

QFT_BEGIN_C

/* clang-format off */
/* Under any scaling, magnitude = |complex|, power = magnitude^2 and dB = 10 log10(power). */
typedef QFT_ENUM(qft_spectrum_kind) {
  QFT_SPECTRUM_COMPLEX = 0,
  QFT_SPECTRUM_MAGNITUDE = 1,
  QFT_SPECTRUM_POWER = 2,
  QFT_SPECTRUM_DB = 3
} qft_spectrum_kind;

/* Every scaling but QFT_SCALING_NONE adds each negative frequency to its positive twin. DC and
 * Nyquist have no twin. */
typedef QFT_ENUM(qft_scaling) {
  QFT_SCALING_NONE = 0, /* the plain sums */
  QFT_SCALING_AMPLITUDE = 1, /* a sine of peak a has magnitude a */
  QFT_SCALING_SPECTRUM = 2, /* power is a tone's mean square, as in scipy's "spectrum" */
  QFT_SCALING_DENSITY = 3 /* power is per hertz, as in scipy's "density" */
} qft_scaling;

/* With padding, frame t is centred on sample t * hop; without, it starts there. */
typedef QFT_ENUM(qft_padding) {
  QFT_PAD_NONE = 0,
  QFT_PAD_ZEROS = 1,
  QFT_PAD_REFLECT = 2, /* c b | a b c | b a */
  QFT_PAD_EDGE = 3 /* a a | a b c | c c */
} qft_padding;

/* What is removed from each frame before the window. */
typedef QFT_ENUM(qft_detrend) {
  QFT_DETREND_NONE = 0,
  QFT_DETREND_CONSTANT = 1,
  QFT_DETREND_LINEAR = 2
} qft_detrend;
/* clang-format on */

/* Start from QFT_SPECTRUM_OPTIONS_INIT. */
typedef struct qft_spectrum_options {
  size_t size QFT_DEFAULT(sizeof(qft_spectrum_options));
  size_t hop QFT_DEFAULT(0);        /* 0 is a quarter of the frame */
  size_t fft_length QFT_DEFAULT(0); /* zeros fill the frame up to it; 0 is the frame length */
  qft_window window QFT_DEFAULT({});
  qft_spectrum_kind kind QFT_DEFAULT(QFT_SPECTRUM_POWER);
  qft_scaling scaling QFT_DEFAULT(QFT_SCALING_NONE);
  qft_padding padding QFT_DEFAULT(QFT_PAD_NONE);
  qft_detrend detrend QFT_DEFAULT(QFT_DETREND_NONE);
  int cover_end QFT_DEFAULT(0); /* adds a last frame, filled with zeros, if samples are left over */
  int reserved QFT_DEFAULT(0);
  double sample_rate QFT_DEFAULT(1);
  /* The dB of silence: at least -370 in float, and -3000 in double. */
  double floor_db QFT_DEFAULT(-200);
} qft_spectrum_options;

#define QFT_SPECTRUM_OPTIONS_INIT                                                              \
  {                                                                                            \
    sizeof(qft_spectrum_options), 0, 0, QFT_WINDOW_INIT, QFT_SPECTRUM_POWER, QFT_SCALING_NONE, \
        QFT_PAD_NONE, QFT_DETREND_NONE, 0, 0, 1, -200                                          \
  }

typedef struct qft_spectrum qft_spectrum;

/* Either options pointer may be null. Of `options`, the layouts apply to qft_spectrum_rows (the
 * output's stride must be 1); normalization, split_complex, the in-place modes and the
 * partial-spectrum fields must be left alone. */
QFT_API qft_status qft_spectrum_create(qft_spectrum** spectrum, qft_precision precision,
                                       size_t frame_length,
                                       const qft_spectrum_options* spectrum_options,
                                       const qft_options* options);

/* Creates a spectrum of real samples in a format: QFT_SAMPLE_FLOAT, _INT16 or _INT32. Integers give
 * the bits of the floats that they stand for. With them, qft_spectrum_rows cannot be used. */
QFT_API qft_status qft_spectrum_create_real(qft_spectrum** spectrum, qft_precision precision,
                                            size_t frame_length, qft_sample_format format,
                                            const qft_spectrum_options* spectrum_options,
                                            const qft_options* options);

/* Creates a spectrum of complex samples, each I and then Q. It has fft_length bins, and no scaling
 * adds twins. The bins rise from 0 Hz, and then from the most negative frequency. If `centred`,
 * they rise from the most negative frequency to the most positive. With any format but
 * QFT_SAMPLE_FLOAT, qft_spectrum_rows cannot be used. */
QFT_API qft_status qft_spectrum_create_iq(qft_spectrum** spectrum, qft_precision precision,
                                          size_t frame_length, qft_sample_format format,
                                          int centred, const qft_spectrum_options* spectrum_options,
                                          const qft_options* options);

/* Accepts null. */
QFT_API void qft_spectrum_destroy(qft_spectrum* spectrum);

/* The workspace that one caller needs, for any amount of input. The median and the cross
 * spectra have functions of their own for it. */
QFT_API size_t qft_spectrum_workspace_bytes(const qft_spectrum* spectrum);

/* fft_length / 2 + 1, or for I/Q, fft_length. */
QFT_API size_t qft_spectrum_bins(const qft_spectrum* spectrum);

/* The hop in use. */
QFT_API size_t qft_spectrum_hop(const qft_spectrum* spectrum);

/* The frames in a signal of `length` samples. */
QFT_API size_t qft_spectrum_frame_count(const qft_spectrum* spectrum, size_t length);

/* The frequency of a bin, and the time of a frame's centre, in the units of sample_rate. */
QFT_API double qft_spectrum_frequency(const qft_spectrum* spectrum, size_t bin);
QFT_API double qft_spectrum_time(const qft_spectrum* spectrum, size_t frame);

/* As qft_plan_expected_error, for the complex values. */
QFT_API double qft_spectrum_expected_error(const qft_spectrum* spectrum);

/* The recipe as text for people, which lasts as long as the spectrum. */
QFT_API const char* qft_spectrum_describe(const qft_spectrum* spectrum);

/* One spectrum for each of `count` rows of frame_length samples. */
QFT_API qft_status qft_spectrum_rows(const qft_spectrum* spectrum, const void* in, void* out,
                                     size_t count, void* workspace);

/* The elements from the lowest to the highest that `count` rows occupy; SIZE_MAX on overflow. */
QFT_API size_t qft_spectrum_input_extent(const qft_spectrum* spectrum, size_t count);
QFT_API size_t qft_spectrum_output_extent(const qft_spectrum* spectrum, size_t count);

/* The spectrogram, as out[channel][frame][bin]. */
QFT_API qft_status qft_spectrum_frames(const qft_spectrum* spectrum, const qft_signal* signal,
                                       void* out, void* workspace);

/* A part of the spectrogram, as out[channel][frame][bin]: `frames` frames from `first_frame` on. */
QFT_API qft_status qft_spectrum_frame_range(const qft_spectrum* spectrum, const qft_signal* signal,
                                            size_t first_frame, size_t frames, void* out,
                                            void* workspace);

/* Welch's average: the frames' mean power, as magnitude, power or dB, in out[channel][bin]. The
 * signal must hold a frame, and the kind must not be complex. */
QFT_API qft_status qft_spectrum_welch(const qft_spectrum* spectrum, const qft_signal* signal,
                                      void* out, void* workspace);

/* Welch's average with the median of each bin's powers in place of the mean. As in scipy, the
 * median is divided by its bias on noise. The call keeps every frame of one channel, so its
 * workspace grows with the length. That size is SIZE_MAX on overflow. */
QFT_API size_t qft_spectrum_median_workspace_bytes(const qft_spectrum* spectrum, size_t length);
QFT_API qft_status qft_spectrum_welch_median(const qft_spectrum* spectrum, const qft_signal* signal,
                                             void* out, void* workspace);

/* Two channels of a signal, by their numbers. */
typedef struct qft_channel_pair {
  size_t x, y;
} qft_channel_pair;

/* For each pair, with Pxy the frames' mean of conj(X) Y, as [pair][bin]: `cross` is Pxy (complex),
 * `coherence` |Pxy|^2 / (Pxx Pyy) (real), and `transfer` Pxy / Pxx (complex). Any of the three may
 * be null. The signal must hold a frame, and the kind must be complex. The workspace does not
 * depend on the length; its size is SIZE_MAX on overflow. */
QFT_API size_t qft_spectrum_cross_workspace_bytes(const qft_spectrum* spectrum, size_t channels,
                                                  size_t pair_count);
QFT_API qft_status qft_spectrum_cross(const qft_spectrum* spectrum, const qft_signal* signal,
                                      const qft_channel_pair* pairs, size_t pair_count, void* cross,
                                      void* coherence, void* transfer, void* workspace);

QFT_END_C

#endif /* QFT_SPECTRUM_H_ */
