#include "signal/overlap_add.h"

#include <algorithm>

#include "base/failure.h"

namespace qft::internal {

std::vector<double> OverlapWeights(const std::vector<double>& window, size_t hop) {
  Require(hop <= window.size(), QFT_ERROR_NOT_INVERTIBLE, "hop ", hop,
          " leaves gaps between frames of ", window.size(), "; use at most ", window.size());
  std::vector<double> weights(hop);
  for (size_t i = 0; i < window.size(); ++i) weights[i % hop] += window[i] * window[i];
  const auto [least, most] = std::ranges::minmax_element(weights);
  Require(*least > kLeastWeight * *most, QFT_ERROR_NOT_INVERTIBLE, "with hop ", hop,
          ", the overlapped windows are all but zero at sample ", least - weights.begin(),
          " of each hop, so it cannot be recovered; use a shorter hop or a wider window");
  return weights;
}

std::vector<double> SynthesisWindow(std::vector<double> window, size_t hop, double gain) {
  const std::vector<double> weights = OverlapWeights(window, hop);
  for (size_t i = 0; i < window.size(); ++i) window[i] /= weights[i % hop] * gain;
  return window;
}

}  // namespace qft::internal
