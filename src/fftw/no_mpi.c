/* Takes the place of FFTW's MPI libraries in the folder of FFTW's names.
 *
 * Those libraries need inner functions of the real FFTW, which that folder hides. An MPI program
 * would then fail to load, with a message about some symbol that tells the user nothing. With this
 * library it loads, and its first MPI call says what to do. */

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
#define REFUSING_FUNCTION(name) void name(void) { Refuse(#name); }

/* One name in both precisions, for C and for Fortran 2003. */
#define REFUSE(name) \
  REFUSING_FUNCTION(fftw_mpi_##name) REFUSING_FUNCTION(fftw_mpi_##name##_f03) \
  REFUSING_FUNCTION(fftwf_mpi_##name) REFUSING_FUNCTION(fftwf_mpi_##name##_f03)

/* The functions that plan and execute one family of transforms. */
#define REFUSE_FAMILY(family) \
  REFUSE(plan_##family) REFUSE(plan_##family##_2d) REFUSE(plan_##family##_3d) \
  REFUSE(plan_many_##family) REFUSE(execute_##family)

/* The functions that tell a process its share of an array. */
#define REFUSE_SIZES(shape) REFUSE(local_size##shape) REFUSE(local_size##shape##_transposed)

REFUSE(init) REFUSE(cleanup) REFUSE(gather_wisdom) REFUSE(broadcast_wisdom)
REFUSE_SIZES() REFUSE_SIZES(_2d) REFUSE_SIZES(_3d) REFUSE_SIZES(_many)
REFUSE(local_size_1d) REFUSE(local_size_many_1d)
REFUSE_FAMILY(dft) REFUSE_FAMILY(dft_r2c) REFUSE_FAMILY(dft_c2r) REFUSE_FAMILY(r2r)
REFUSE(plan_dft_1d) REFUSE(plan_transpose) REFUSE(plan_many_transpose)
