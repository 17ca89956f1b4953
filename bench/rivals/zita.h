// zita-convolver with no added latency, as its own programs set it up: partitions from one block to
// the largest.

#pragma once

#include <sched.h>
#include <unistd.h>
#include <zita-convolver.h>

#include <algorithm>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

namespace qft::bench {

class Zita {
 public:
  // One response per channel, one after another.
  Zita(uint32_t channels, uint32_t block, std::vector<float> responses)
      : channels_(channels), block_(block) {
    const auto taps = static_cast<uint32_t>(responses.size() / channels);
    engine_.set_options(Convproc::OPT_FFTW_MEASURE | Convproc::OPT_VECTOR_MODE);
    int error = engine_.configure(channels, channels, taps, block, block, Convproc::MAXPART, 0.0F);
    for (uint32_t c = 0; c < channels; ++c)
      error |= engine_.impdata_create(c, c, 1, &responses[size_t{c} * taps], 0,
                                      static_cast<int32_t>(taps));
    if (error != 0 || engine_.start_process(0, SCHED_OTHER) != 0)
      throw std::runtime_error("zita-convolver did not start");
    usleep(200000);  // a level whose thread has not begun yet would run out of step
  }

  // Waits for the background threads, as it does when rendering offline.
  template <class Pointers>
  void Process(const Pointers& in, std::span<float* const> out) {
    for (uint32_t c = 0; c < channels_; ++c) std::copy_n(in[c], block_, engine_.inpdata(c));
    engine_.process(true);
    for (uint32_t c = 0; c < channels_; ++c) std::copy_n(engine_.outdata(c), block_, out[c]);
  }

 private:
  uint32_t channels_, block_;
  Convproc engine_;
};

}  // namespace qft::bench
