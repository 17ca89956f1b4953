// FFTW's functions in double.

using Real = double;
#define FFTW(name) fftw_##name

#include "fftw/api-inl.h"
#include "fftw/planners-inl.h"

#define FORTRAN(name) dfftw_##name##_
#include "fftw/fortran-inl.h"
#define FORTRAN(name) dfftw_##name##__
#include "fftw/fortran-inl.h"
