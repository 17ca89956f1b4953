// qft_convolve as a module, which scripts/convolve.py loads beside scipy.

#include "qft/stream.h"

extern "C" qft_status Convolve(const float* a, size_t a_length, const float* b, size_t b_length,
                               float* out) {
  return qft_convolve(QFT_F32, a, a_length, b, b_length, out, nullptr);
}
