/* Kaldi's MFCCs of a second of 16-bit samples, in C. */

#include <qft/qft.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  static int16_t samples[16000];
  static float mfccs[98][13];
  for (int i = 0; i < 16000; ++i) samples[i] = (int16_t)(i % 80 * 100);

  // [c]
  qft_feature_options options = QFT_FEATURE_OPTIONS_INIT;
  qft_features* features = NULL;
  qft_status status = qft_feature_preset("kaldi-mfcc", 16000, &options);
  options.format = QFT_SAMPLE_INT16;
  if (status == QFT_OK) status = qft_features_create(&features, QFT_F32, &options, NULL);
  if (status != QFT_OK) {
    puts(qft_last_error());
    return 1;
  }
  void* workspace = malloc(qft_features_workspace_bytes(features));
  const qft_signal signal = {.data = samples, .length = 16000, .channels = 1};
  status = qft_features_compute(features, &signal, mfccs, workspace);
  // [c]

  const size_t frames = qft_features_frame_count(features, 16000);
  free(workspace);
  qft_features_destroy(features);
  printf("c0 = %g\n", mfccs[0][0]);
  /* The hop is two periods, so every frame is the same. */
  const int right =
      status == QFT_OK && frames == 98 && mfccs[0][0] > 0 && mfccs[97][12] == mfccs[0][12];
  return right ? 0 : 1;
}
