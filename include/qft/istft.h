/* The offline inverse STFT: long signals from the complex frames of a qft_spectrum. */

#ifndef QFT_ISTFT_H_
#define QFT_ISTFT_H_

#include "qft/spectrum.h"

QFT_BEGIN_C

typedef struct qft_istft qft_istft;

/* Takes the arguments that the spectrum was created with, and ignores their kind: the frames must
 * be complex. The object is immutable, and keeps a plan's promises. A window and hop that cannot
 * reconstruct, or detrending, give QFT_ERROR_NOT_INVERTIBLE. */
QFT_API qft_status qft_istft_create(qft_istft** istft, qft_precision precision, size_t frame_length,
                                    const qft_spectrum_options* spectrum_options,
                                    const qft_options* options);

/* As librosa's istft, this one takes any window and hop, and divides each sample by whatever weight
 * the frames give it. That magnifies errors where the weight is small. A sample with none is 0. */
QFT_API qft_status qft_istft_create_lenient(qft_istft** istft, qft_precision precision,
                                            size_t frame_length,
                                            const qft_spectrum_options* spectrum_options,
                                            const qft_options* options);

QFT_API void qft_istft_destroy(qft_istft* istft);
QFT_API size_t qft_istft_workspace_bytes(const qft_istft* istft);

/* The bins in a frame: fft_length / 2 + 1. */
QFT_API size_t qft_istft_bins(const qft_istft* istft);

/* The complex values in the spectrogram of one channel of `length` samples; SIZE_MAX on overflow.
 */
QFT_API size_t qft_istft_input_size(const qft_istft* istft, size_t length);

/* From in[channel][frame][bin], writes `length` samples of each channel in `layout`, as in
 * qft_signal. If the frames give an end of the signal too little weight, the status is
 * QFT_ERROR_NOT_INVERTIBLE: analyse with padding and cover_end. */
QFT_API qft_status qft_istft_execute(const qft_istft* istft, const void* in, void* out,
                                     size_t length, size_t channels, qft_layout layout,
                                     void* workspace);

/* The same, for any number of frames in each channel, from 1 on. The signal is cut to `length`, or
 * by a lenient inverse also filled up with zeros. */
QFT_API qft_status qft_istft_execute_frames(const qft_istft* istft, const void* in, size_t frames,
                                            void* out, size_t length, size_t channels,
                                            qft_layout layout, void* workspace);

QFT_END_C

#endif /* QFT_ISTFT_H_ */
