// FFTW's functions in float, whose names start with fftwf_ in C and with sfftw_ in legacy Fortran.
// The included files define them once for both precisions.

using Real = float;
#define FFTW(name) fftwf_##name

#include "fftw/api-inl.h"
#include "fftw/planners-inl.h"
#include "fftw/wisdom_api-inl.h"

// Fortran compilers append one underscore to these names, or two.
#define FORTRAN(name) sfftw_##name##_
#include "fftw/fortran-inl.h"
#define FORTRAN(name) sfftw_##name##__
#include "fftw/fortran-inl.h"
