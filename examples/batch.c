/* The spectra of 16 interleaved channels, in C99. */

#include <qft/qft.h>
#include <stdio.h>
#include <stdlib.h>

static float audio[256][16];      /* [sample][channel] */
static float spectra[16][129][2]; /* [channel][bin][real, imaginary] */

int main(void) {
  for (int i = 0; i < 256; ++i) audio[i][5] = 1;

  // [batch]
  qft_options options = QFT_OPTIONS_INIT;
  options.input.sample_stride = 16; /* 16 interleaved channels */
  options.input.signal_distance = 1;
  qft_plan* plan;
  if (qft_plan_create(&plan, QFT_R2C, QFT_F32, 256, &options) != QFT_OK) {
    puts(qft_last_error());
    return 1;
  }
  void* workspace = malloc(qft_plan_workspace_bytes(plan));
  const qft_status status = qft_execute(plan, audio, spectra, 16, workspace);
  free(workspace);
  qft_plan_destroy(plan);
  // [batch]

  printf("%s: the sum of channel 5 is %g\n", qft_status_message(status), spectra[5][0][0]);
  return status == QFT_OK && spectra[5][0][0] == 256 ? 0 : 1;
}
