/* Stands for FFTW's MPI libraries in the folder of FFTW's names. Those need the real FFTW's inner
 * functions, and without this the loader would name only one that it misses. */

#include <stdio.h>
#include <stdlib.h>

static void Refuse(const char* name) {
  fprintf(stderr,
          "qft-fftw3: %s needs the real FFTW, which this folder hides; "
          "preload libqft-fftw3.so instead\n",
          name);
  exit(EXIT_FAILURE);
}

/* clang-format off */
#define ONE(name) void name(void) { Refuse(#name); }
#define NAME(name) ONE(fftw_mpi_##name) ONE(fftwf_mpi_##name) ONE(fftw_mpi_##name##_f03) ONE(fftwf_mpi_##name##_f03)
#define FAMILY(family) NAME(plan_##family) NAME(plan_##family##_2d) NAME(plan_##family##_3d) \
                       NAME(plan_many_##family) NAME(execute_##family)
#define SIZES(shape) NAME(local_size##shape) NAME(local_size##shape##_transposed)

NAME(init) NAME(cleanup) NAME(gather_wisdom) NAME(broadcast_wisdom)
SIZES() SIZES(_2d) SIZES(_3d) SIZES(_many) NAME(local_size_1d) NAME(local_size_many_1d)
FAMILY(dft) FAMILY(dft_r2c) FAMILY(dft_c2r) FAMILY(r2r)
NAME(plan_dft_1d) NAME(plan_transpose) NAME(plan_many_transpose)
