// FFTW's functions in double.

using Real = double;
#define FFTW(name) fftw_##name

#include "fftw/api-inl.h"

QFT_FFTW_REFUSING_PLANNERS(QFT_FFTW_REFUSE, fftw_, Real)
