// FFTW's functions in float.

using Real = float;
#define FFTW(name) fftwf_##name

#include "fftw/api-inl.h"

QFT_FFTW_REFUSING_PLANNERS(QFT_FFTW_REFUSE, fftwf_, Real)
