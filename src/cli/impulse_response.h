// The impulse response of `qft convolve`. It is read whole into memory, and can be brought to the
// rate of a recording.

#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace qft::cli {

struct ImpulseResponse {
  std::string name;  // for messages
  size_t channels;
  int rate;
  std::vector<float> samples = {};  // interleaved
  // The taps that resampling has added before time 0. As many follow the response's own end.
  size_t margin = 0;

  size_t Taps() const { return samples.size() / channels; }
};

// "-" is standard input.
ImpulseResponse ReadImpulseResponse(const std::string& path);

// The same filter at another rate, with the same gain.
ImpulseResponse Resampled(const ImpulseResponse& response, int rate);

// The taps times `gain`, one channel after another, as a convolver takes them.
std::vector<float> PlanarTaps(const ImpulseResponse& response, double gain);

}  // namespace qft::cli
