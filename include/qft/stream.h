/* Streaming STFT and convolution, for audio callbacks. docs/streaming.md has the details.
 *
 * Each object holds a stream's state and all the memory it needs, so one thread uses it at a time.
 * With threads = 1, processing and resetting never allocate, lock or call the system. Of
 * qft_options, they use isa, threads, parallel_for, pool and flush_denormals; the rest must be left
 * alone.
 *
 * Planar audio is an array of one pointer per channel, so a float** needs a cast. Interleaved audio
 * is one array of samples x channels values. A channel's output may be its input. */

#ifndef QFT_STREAM_H_
#define QFT_STREAM_H_

#include "qft/plan.h"
#include "qft/window.h"

#define QFT_MAX_CHANNELS 65536

QFT_BEGIN_C

/* Start from QFT_STFT_STREAM_OPTIONS_INIT. */
typedef struct qft_stft_stream_options {
  size_t size QFT_DEFAULT(sizeof(qft_stft_stream_options));
  size_t hop QFT_DEFAULT(0); /* 0 is a quarter of the frame */
  qft_window window QFT_DEFAULT({});
} qft_stft_stream_options;

#define QFT_STFT_STREAM_OPTIONS_INIT \
  { sizeof(qft_stft_stream_options), 0, QFT_WINDOW_INIT }

/* Called after every hop with the unscaled spectra of the latest frame, as interleaved complex
 * values in spectra[channel][bin]. What it leaves there is turned back into sound. */
typedef void (*qft_stft_stream_callback)(void* user, void* spectra, size_t channels, size_t bins);

typedef struct qft_stft_stream qft_stft_stream;

/* A window and hop that cannot reconstruct give QFT_ERROR_NOT_INVERTIBLE. */
QFT_API qft_status qft_stft_stream_create(qft_stft_stream** stream, qft_precision precision,
                                          size_t channels, size_t frame_length,
                                          const qft_stft_stream_options* stream_options,
                                          const qft_options* options);

/* A stream that only analyses, with any window and hop. Passing it an `out` is a wrong call. */
QFT_API qft_status qft_stft_stream_create_analysis(qft_stft_stream** stream,
                                                   qft_precision precision, size_t channels,
                                                   size_t frame_length,
                                                   const qft_stft_stream_options* stream_options,
                                                   const qft_options* options);
QFT_API void qft_stft_stream_destroy(qft_stft_stream* stream);

/* The samples by which the output lags the input: the frame length. */
QFT_API size_t qft_stft_stream_latency(const qft_stft_stream* stream);

/* Returns to silence. */
QFT_API void qft_stft_stream_reset(qft_stft_stream* stream);

/* Takes any number of samples. With a null `out` it only analyses. With a null `in` it only
 * synthesises, and the callback finds zeros to replace. A null callback changes nothing. */
QFT_API qft_status qft_stft_stream_process_planar(qft_stft_stream* stream, const void* const* in,
                                                  void* const* out, size_t samples,
                                                  qft_stft_stream_callback callback, void* user);
QFT_API qft_status qft_stft_stream_process_interleaved(qft_stft_stream* stream, const void* in,
                                                       void* out, size_t samples,
                                                       qft_stft_stream_callback callback,
                                                       void* user);

/* Start from QFT_CONVOLVER_OPTIONS_INIT. */
typedef struct QFT_GROWN_IN("v1_2") qft_convolver_options {
  size_t size QFT_DEFAULT(sizeof(qft_convolver_options));
  size_t response_count QFT_DEFAULT(1); /* one for all the channels, or one each */
  size_t max_latency QFT_DEFAULT(0);    /* in samples; allowing some delay saves time */
  /* The samples and the taps are complex, each with its real part first. No time goes to the
   * imaginary parts of a response if they are all 0. */
  int is_complex QFT_DEFAULT(0);
  int reserved QFT_DEFAULT(0);
} qft_convolver_options;

#define QFT_CONVOLVER_OPTIONS_INIT \
  { sizeof(qft_convolver_options), 1, 0, 0, 0 }

typedef struct qft_convolver qft_convolver;

/* `responses` holds the impulse responses, of `taps` values each, one after another. It is copied.
 * Either options pointer may be null. */
QFT_API qft_status qft_convolver_create(qft_convolver** convolver, qft_precision precision,
                                        size_t channels, const void* responses, size_t taps,
                                        const qft_convolver_options* convolver_options,
                                        const qft_options* options);

/* The same with a response from each input to each output, as [input][output][tap]: true stereo is
 * LL, LR, RL, RR. It runs on one thread, and does not need response_count. */
QFT_API qft_status qft_convolver_create_matrix(qft_convolver** convolver, qft_precision precision,
                                               size_t inputs, size_t outputs, const void* responses,
                                               size_t taps,
                                               const qft_convolver_options* convolver_options,
                                               const qft_options* options);
QFT_API void qft_convolver_destroy(qft_convolver* convolver);

QFT_API size_t qft_convolver_inputs(const qft_convolver* convolver);
QFT_API size_t qft_convolver_response_count(const qft_convolver* convolver);

/* Prepares new responses, and leaves them for the audio thread to fade to over `fade_samples`.
 * There must be as many as qft_convolver_response_count gives, of `taps` values each, and `taps`
 * may not exceed what the convolver was created with. It allocates, so call it on another thread;
 * it may run beside any call but destroy. */
QFT_API qft_status qft_convolver_replace(qft_convolver* convolver, const void* responses,
                                         size_t taps, size_t fade_samples);

/* Frees the responses that have faded out, as replace and destroy also do. It returns 1 if the
 * latest have taken over, and may run on the same threads as replace. */
QFT_API int qft_convolver_collect(qft_convolver* convolver);

/* The samples of delay that the convolver adds, which are at most its max_latency. */
QFT_API size_t qft_convolver_latency(const qft_convolver* convolver);

/* Returns to silence, in a time that grows with the response. */
QFT_API void qft_convolver_reset(qft_convolver* convolver);

/* Takes any number of samples. How the stream is cut into calls changes no bit. */
QFT_API qft_status qft_convolver_process_planar(qft_convolver* convolver, const void* const* in,
                                                void* const* out, size_t samples);
QFT_API qft_status qft_convolver_process_interleaved(qft_convolver* convolver, const void* in,
                                                     void* out, size_t samples);

/* The a_length + b_length - 1 values of the whole convolution. It allocates. The shorter signal
 * must be finite; if both have one length, `b` must be. */
QFT_API qft_status qft_convolve(qft_precision precision, const void* a, size_t a_length,
                                const void* b, size_t b_length, void* out,
                                const qft_options* options);

QFT_END_C

#endif /* QFT_STREAM_H_ */
