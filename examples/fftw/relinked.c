/* A program written for FFTW. Linking qft::fftw3 is the only change. */

#include <fftw3.h>

int main(void) {
  double* samples = fftw_alloc_real(64);
  fftw_complex* bins = fftw_alloc_complex(33);
  fftw_plan plan = fftw_plan_dft_r2c_1d(64, samples, bins, FFTW_MEASURE);
  for (int i = 0; i < 64; ++i) samples[i] = 1;
  fftw_execute(plan);
  const double sum = bins[0][0];
  printf("%s: the sum is %g\n", fftw_version, sum);
  fftw_destroy_plan(plan);
  fftw_free(bins);
  fftw_free(samples);
  return sum == 64 ? 0 : 1;
}
