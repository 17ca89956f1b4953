// FFTW's functions in double, whose names start with fftw_ in C and with dfftw_ in legacy Fortran.
// The included files define them once for both precisions.

using Real = double;
#define FFTW(name) fftw_##name

#include "fftw/api-inl.h"
#include "fftw/planners-inl.h"
#include "fftw/wisdom_api-inl.h"

// Fortran compilers append one underscore to these names, or two.
#define FORTRAN(name) dfftw_##name##_
#include "fftw/fortran-inl.h"
#define FORTRAN(name) dfftw_##name##__
#include "fftw/fortran-inl.h"
