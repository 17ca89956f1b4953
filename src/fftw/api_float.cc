// FFTW's functions in float.

using Real = float;
#define FFTW(name) fftwf_##name

#include "fftw/api-inl.h"
#include "fftw/planners-inl.h"

#define FORTRAN(name) sfftw_##name##_
#include "fftw/fortran-inl.h"
#define FORTRAN(name) sfftw_##name##__
#include "fftw/fortran-inl.h"
