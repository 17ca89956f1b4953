#include "loops.h"

#include <algorithm>

#if defined(__x86_64__) && defined(__linux__)
#define QFT_BENCH_CLONES __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define QFT_BENCH_CLONES
#endif

namespace qft::bench {

namespace {

constexpr size_t kChains = 24;  // enough to keep four units busy

QFT_BENCH_CLONES void WindowLoop(const float* __restrict in, const float* __restrict window,
                                 float* __restrict out, size_t n) {
  for (size_t i = 0; i < n; ++i) out[i] = in[i] * window[i];
}

QFT_BENCH_CLONES void PowerLoop(const float* __restrict bins, float* __restrict out, size_t n) {
  for (size_t k = 0; k < n; ++k)
    out[k] = bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
}

QFT_BENCH_CLONES float ArithmeticLoop(size_t rounds, float seed) {
  using Vector = float __attribute__((vector_size(64)));
  Vector sums[kChains];
  for (size_t i = 0; i < kChains; ++i) sums[i] = Vector{} + seed * static_cast<float>(i);
  for (size_t round = 0; round < rounds; ++round) {
#pragma GCC unroll 24
    for (size_t i = 0; i < kChains; ++i)
      sums[i] = i % 2 == 0 ? sums[i] + seed : sums[i] * seed + seed;
  }
  for (size_t i = 1; i < kChains; ++i) sums[0] += sums[i];
  return sums[0][0];
}

}  // namespace

void ApplyWindow(const float* in, const float* window, float* out, size_t n) {
  WindowLoop(in, window, out, n);
}

void Powers(const float* bins, float* out, size_t n) { PowerLoop(bins, out, n); }

void PeakArithmetic(size_t operations) {
  volatile float value = 0.5F;
  value = ArithmeticLoop(operations / 16 / kChains, value);
}

void Deinterleave(const float* in, size_t channels, size_t n, float* rows, size_t distance) {
  constexpr size_t kBlock = 64;  // samples whose cache lines serve all their channels
  for (size_t start = 0; start < n; start += kBlock) {
    const size_t end = std::min(n, start + kBlock);
    for (size_t channel = 0; channel < channels; ++channel) {
      for (size_t i = start; i < end; ++i)
        rows[channel * distance + i] = in[i * channels + channel];
    }
  }
}

}  // namespace qft::bench
