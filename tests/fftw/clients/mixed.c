/* Uses the rarer parts of FFTW's header, and long double beside double. With WITH_MPI, it also has
 * a distributed plan. It prints every result. */

#include <complex.h>
#ifdef WITH_MPI
#include <fftw3-mpi.h>
#else
#include <fftw3.h>
#endif

#ifndef FFTW3_H
#error "FFTW3_H is missing"
#endif

enum { kN = 24 };

int main(void) {
  fftw_complex* const x = FFTW_MANGLE_DOUBLE(alloc_complex)(kN);
  long double y[kN];
  const enum fftw_r2r_kind_do_not_use_me kind = FFTW_DHT;
  const struct fftw_iodim_do_not_use_me dim = {kN, 1, 1};
  const struct fftw_iodim64_do_not_use_me wide_dim = {kN, 1, 1};
  const unsigned flags = FFTW_ESTIMATE | FFTW_NO_SIMD | FFTW_ALLOW_LARGE_GENERIC;
  for (int i = 0; i < kN; ++i) x[i] = (double)(y[i] = i * i % 7);
  fftw_plan plan = fftw_plan_guru_dft(1, &dim, 0, NULL, x, x, FFTW_FORWARD, flags);
  fftwl_plan long_plan = fftwl_plan_guru64_r2r(1, &wide_dim, 0, NULL, y, y, &kind, flags);
  fftw_execute(plan);
  fftwl_execute(long_plan);
  fftw_destroy_plan(plan);
  fftwl_destroy_plan(long_plan);
#ifdef WITH_MPI
  MPI_Init(NULL, NULL);
  fftw_mpi_init();
  fftw_destroy_plan(fftw_mpi_plan_dft_2d(4, 6, x, x, MPI_COMM_WORLD, FFTW_FORWARD, FFTW_ESTIMATE));
  char* const wisdom = fftw_export_wisdom_to_string();
  const unsigned known = FFTW_ESTIMATE | FFTW_WISDOM_ONLY;
  fftw_forget_wisdom();
  if (fftw_mpi_plan_dft_2d(4, 6, x, x, MPI_COMM_WORLD, FFTW_FORWARD, known) != NULL) return 2;
  fftw_import_wisdom_from_string(wisdom);
  fftw_free(wisdom);
  plan = fftw_mpi_plan_dft_2d(4, 6, x, x, MPI_COMM_WORLD, FFTW_FORWARD, known);
  fftw_execute(plan);
  fftw_mpi_execute_dft(plan, x, x);
  fftw_destroy_plan(plan);
  fftw_mpi_cleanup();
  MPI_Finalize();
#endif
  for (int i = 0; i < kN; ++i) printf("%.17g %.17g %.17Lg\n", creal(x[i]), cimag(x[i]), y[i]);
  fftw_free(x);
  return fputs(fftw_version, stderr) < 0;
}
