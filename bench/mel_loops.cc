// A rival's filterbank. It is built with fast math, without which the logarithm would be scalar.

#include <algorithm>
#include <cmath>

#include "loops.h"

namespace qft::bench {

void LogMel(const float* __restrict powers, const MelBand* bands, size_t count,
            float* __restrict out) {
  using Vector =
      float __attribute__((vector_size(kMelVector * sizeof(float)), aligned(4), may_alias));
  for (size_t band = 0; band < count; ++band) {
    const auto* const weights = reinterpret_cast<const Vector*>(bands[band].weights);
    const auto* const bins = reinterpret_cast<const Vector*>(powers + bands[band].first);
    Vector sums = weights[0] * bins[0];
    for (size_t i = 1; i < bands[band].count / kMelVector; ++i) sums += weights[i] * bins[i];
    const auto half = __builtin_shufflevector(sums, sums, 0, 1, 2, 3) +
                      __builtin_shufflevector(sums, sums, 4, 5, 6, 7);
    const auto quarter = half + __builtin_shufflevector(half, half, 2, 3, 2, 3);
    out[band] = quarter[0] + quarter[1];
  }
  for (size_t band = 0; band < count; ++band) out[band] = std::log(std::max(out[band], 1e-10F));
}

}  // namespace qft::bench
