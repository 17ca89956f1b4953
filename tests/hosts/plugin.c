/* A plugin with its own copy of qft, or a reference to the shared one. */

#include <stdlib.h>

#include "qft/qft.h"

enum { kLength = 1024, kCount = 256, kBins = kLength / 2 + 1 };

/* The DC bin of the last of many rows of ones, or -1. */
float PluginRun(int threads) {
  qft_options options = QFT_OPTIONS_INIT;
  options.threads = threads;
  qft_plan* plan = NULL;
  if (qft_plan_create(&plan, QFT_R2C, QFT_F32, kLength, &options) != QFT_OK) return -1;
  float* in = malloc(sizeof(float) * kLength * kCount);
  float* out = malloc(sizeof(float) * 2 * kBins * kCount);
  void* workspace = malloc(qft_plan_workspace_bytes(plan));
  for (int i = 0; i < kLength * kCount; ++i) in[i] = 1;
  const float dc = qft_execute(plan, in, out, kCount, workspace) == QFT_OK
                       ? out[(size_t)2 * kBins * (kCount - 1)]
                       : -1;
  free(workspace);
  free(out);
  free(in);
  qft_plan_destroy(plan);
  return dc;
}
