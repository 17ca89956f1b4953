/* Long signals, and the formats of their samples. */

#ifndef QFT_SAMPLES_H_
#define QFT_SAMPLES_H_

#include "qft/plan.h"

QFT_BEGIN_C

/* clang-format off */
/* Integers have the machine's byte order, and their full scale is read as 1. */
typedef QFT_ENUM(qft_sample_format) {
  QFT_SAMPLE_FLOAT = 0, /* float or double, as the precision says */
  QFT_SAMPLE_INT16 = 1, /* v / 2^15 */
  QFT_SAMPLE_INT32 = 2, /* v / 2^31 */
  QFT_SAMPLE_INT8 = 3, /* v / 128; for I/Q only */
  QFT_SAMPLE_UINT8 = 4 /* (v - 127.5) / 128, as an RTL-SDR means it; for I/Q only */
} qft_sample_format;
/* clang-format on */

/* Channels of equal length, in the format of the object that reads them. An I/Q pair counts as one
 * sample. */
typedef struct qft_signal {
  const void* data;
  size_t length; /* samples per channel */
  size_t channels;
  qft_layout layout; /* {0, 0} is planar, {channels, 1} interleaved */
} qft_signal;

QFT_END_C

#endif /* QFT_SAMPLES_H_ */
