// The loops that loops.h declares. This file is compiled once for each race, with the flags that
// hold the compiler to that race's vectors.

#include "loops.h"

#include <algorithm>

namespace qft::bench {

namespace {

using Four = float __attribute__((vector_size(16), aligned(4), may_alias));

void DeinterleaveStereo(const float* __restrict in, size_t n, float* __restrict left,
                        float* __restrict right) {
  for (size_t i = 0; i < n; ++i) {
    left[i] = in[2 * i];
    right[i] = in[2 * i + 1];
  }
}

void TransposeFour(const float* in, size_t in_step, float* out, size_t out_step) {
  const auto row = [=](size_t i) { return *reinterpret_cast<const Four*>(in + i * in_step); };
  const Four low[] = {__builtin_shufflevector(row(0), row(1), 0, 4, 1, 5),
                      __builtin_shufflevector(row(2), row(3), 0, 4, 1, 5)};
  const Four high[] = {__builtin_shufflevector(row(0), row(1), 2, 6, 3, 7),
                       __builtin_shufflevector(row(2), row(3), 2, 6, 3, 7)};
  const auto column = [=](size_t i) { return reinterpret_cast<Four*>(out + i * out_step); };
  *column(0) = __builtin_shufflevector(low[0], low[1], 0, 1, 4, 5);
  *column(1) = __builtin_shufflevector(low[0], low[1], 2, 3, 6, 7);
  *column(2) = __builtin_shufflevector(high[0], high[1], 0, 1, 4, 5);
  *column(3) = __builtin_shufflevector(high[0], high[1], 2, 3, 6, 7);
}

}  // namespace

qft_isa RaceIsa() { return QFT_BENCH_ISA; }

void ApplyWindow(qft_detrend detrend, const float* __restrict in, const float* __restrict window,
                 float* __restrict out, size_t n) {
  const auto count = static_cast<int>(n);
  const auto length = static_cast<float>(n);
  const float centre = (length - 1) / 2;
  float sum = 0;
  float moment = 0;
  if (detrend == QFT_DETREND_NONE) {
    for (size_t i = 0; i < n; ++i) out[i] = in[i] * window[i];
  } else if (detrend == QFT_DETREND_CONSTANT) {
#pragma omp simd reduction(+ : sum) simdlen(64)
    for (size_t i = 0; i < n; ++i) sum += in[i];
    for (size_t i = 0; i < n; ++i) out[i] = (in[i] - sum / length) * window[i];
  } else {
#pragma omp simd reduction(+ : sum, moment) simdlen(32)
    for (int i = 0; i < count; ++i) {
      sum += in[i];
      moment += (static_cast<float>(i) - centre) * in[i];
    }
    const float slope = 12 * moment / (length * (length * length - 1));
    const float start = sum / length - slope * centre;
    for (int i = 0; i < count; ++i)
      out[i] = (in[i] - (start + slope * static_cast<float>(i))) * window[i];
  }
}

void Powers(const float* __restrict bins, float* __restrict out, size_t n) {
  for (size_t k = 0; k < n; ++k)
    out[k] = bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
}

void Add(const float* __restrict values, float* __restrict sums, size_t n) {
  for (size_t i = 0; i < n; ++i) sums[i] += values[i];
}

void AddProducts(const float* __restrict a, const float* __restrict b, float* __restrict sums,
                 size_t n) {
  for (size_t i = 0; i < n; ++i) sums[i] += a[i] * b[i];
}

void Scale(const float* __restrict in, float gain, float* __restrict out, size_t n) {
  for (size_t i = 0; i < n; ++i) out[i] = in[i] * gain;
}

void MultiplyBins(const float* __restrict factors, float* __restrict bins, size_t n,
                  bool packs_nyquist) {
  const size_t nyquist = packs_nyquist ? 1 : n;
  const float real_bins[] = {bins[0] * factors[0], bins[nyquist] * factors[nyquist]};
  for (size_t k = 0; k < n / 2; ++k) {
    const float re = bins[2 * k] * factors[2 * k] - bins[2 * k + 1] * factors[2 * k + 1];
    bins[2 * k + 1] = bins[2 * k] * factors[2 * k + 1] + bins[2 * k + 1] * factors[2 * k];
    bins[2 * k] = re;
  }
  bins[0] = real_bins[0];
  bins[nyquist] = real_bins[1];
}

void PeakArithmetic(size_t operations) {
  constexpr size_t kChains = 24;  // enough to keep four units busy
  using Vector = float __attribute__((vector_size(64)));
  volatile float value = 0.5F;
  const float seed = value;
  Vector sums[kChains];
  for (size_t i = 0; i < kChains; ++i) sums[i] = Vector{} + seed * static_cast<float>(i);
  for (size_t round = 0; round < operations / 16 / kChains; ++round) {
#pragma GCC unroll 24
    for (size_t i = 0; i < kChains; ++i)
      sums[i] = i % 2 == 0 ? sums[i] + seed : sums[i] * seed + seed;
  }
  for (size_t i = 1; i < kChains; ++i) sums[0] += sums[i];
  value = sums[0][0];
}

void Deinterleave(const float* in, size_t channels, size_t n, float* rows, size_t distance) {
  if (channels == 2) {
    DeinterleaveStereo(in, n, rows, rows + distance);
    return;
  }
  // Squares of four; the last of each side overlaps the one before.
  constexpr size_t kBlock = 64;  // samples whose cache lines serve all their channels
  for (size_t start = 0; start < n; start += kBlock) {
    for (size_t next = 0; next < channels; next += 4) {
      const size_t channel = std::min(next, channels - 4);
      for (size_t at = start; at < std::min(n, start + kBlock); at += 4) {
        const size_t i = std::min(at, n - 4);
        TransposeFour(in + i * channels + channel, channels, rows + channel * distance + i,
                      distance);
      }
    }
  }
}

void InterleaveStereo(const float* __restrict rows, size_t distance, size_t n,
                      float* __restrict out) {
  for (size_t i = 0; i < n; ++i) {
    out[2 * i] = rows[i];
    out[2 * i + 1] = rows[distance + i];
  }
}

}  // namespace qft::bench
