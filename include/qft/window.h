/* Analysis windows, with the names and values of scipy.signal.get_window: they are periodic. */

#ifndef QFT_WINDOW_H_
#define QFT_WINDOW_H_

#include "qft/base.h"

QFT_BEGIN_C

/* clang-format off */
typedef QFT_ENUM(qft_window_shape) {
  QFT_WINDOW_HANN = 0,
  QFT_WINDOW_BOXCAR = 1,
  QFT_WINDOW_HAMMING = 2,
  QFT_WINDOW_BLACKMAN = 3,
  QFT_WINDOW_BLACKMANHARRIS = 4,
  QFT_WINDOW_NUTTALL = 5,
  QFT_WINDOW_FLATTOP = 6,
  QFT_WINDOW_BARTLETT = 7,
  QFT_WINDOW_TRIANG = 8,
  QFT_WINDOW_COSINE = 9,
  QFT_WINDOW_KAISER = 10, /* parameter: beta, 0 to 700 */
  QFT_WINDOW_GAUSSIAN = 11, /* parameter: the standard deviation in samples */
  QFT_WINDOW_TUKEY = 12 /* parameter: the tapered fraction, 0 to 1 */
} qft_window_shape;
/* clang-format on */

typedef struct qft_window {
  qft_window_shape shape QFT_DEFAULT(QFT_WINDOW_HANN);
  double parameter QFT_DEFAULT(0);
  const double* values QFT_DEFAULT(nullptr); /* the caller's own, in place of the shape; copied */
  size_t value_count QFT_DEFAULT(0);         /* of `values`; must be the frame length */
  uint64_t reserved[2] QFT_DEFAULT({});      /* must be 0 */
} qft_window;

#define QFT_WINDOW_INIT                   \
  {                                       \
    QFT_WINDOW_HANN, 0, NULL, 0, { 0, 0 } \
  }

/* Reads a name such as "hann", or a name and its parameter such as "kaiser:8.6". */
QFT_API qft_status qft_window_parse(const char* text, qft_window* window);

/* scipy's name for the shape; null for an unknown value. */
QFT_API const char* qft_window_name(qft_window_shape shape);

/* Writes the window's n values. */
QFT_API qft_status qft_window_values(const qft_window* window, size_t n, double* values);

QFT_END_C

#endif /* QFT_WINDOW_H_ */
