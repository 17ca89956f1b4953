/* Keeps its wisdom in one open file, as brutefir and GNU Radio do: import, plan, export.
 * Usage: wisdom_client FILE LENGTH. It prints whether the import succeeded, and whether the wisdom
 * had a plan for that length. */

#include <fftw3.h>
#include <stdlib.h>

int main(int argc, char** argv) {
  static float in[4096], out[4098];
  if (argc != 3) return 2;
  FILE* file = fopen(argv[1], "a+");
  if (file == NULL) return 1;
  const int n = atoi(argv[2]);
  const int imported = fftwf_import_wisdom_from_file(file);
  const int known = fftwf_plan_dft_r2c_1d(n, in, (fftwf_complex*)out, FFTW_WISDOM_ONLY) != NULL;
  if (n > 0) fftwf_destroy_plan(fftwf_plan_dft_r2c_1d(n, in, (fftwf_complex*)out, FFTW_MEASURE));
  file = freopen(argv[1], "w", file);
  if (file == NULL) return 1;
  fftwf_export_wisdom_to_file(file);
  printf("%d %d", imported, known);
  return fclose(file);
}
