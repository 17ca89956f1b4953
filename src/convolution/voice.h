// One set of responses as a convolver plays it.
//
// A voice holds all that depends on the responses: their spectra, the sums that are under way and
// the output that is yet to sound. The input's spectra belong to the levels, and serve any voice.
// So a new voice is made on another thread, joins with its whole tail, and the old one can be
// dropped at any moment, however far ahead its longest partitions have written.

#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/table.h"
#include "convolution/ring.h"

namespace qft::internal {

// What a voice has in one level.
template <class T>
struct VoiceLevel {
  std::vector<size_t> partitions;  // [response], without those that hold only the zeros at its end
  size_t most_partitions = 0;
  bool looks_ahead = false;  // and so keeps the sums of kSumsAhead blocks, and not just of one
  Table<T> spectra;          // [response][partition]
  Table<T> sums;             // [output][block]
};

template <class T>
struct Voice {
  Table<T> heads;                     // [response][tap]
  std::vector<size_t> taps;           // [response], without the zeros at its end
  std::vector<VoiceLevel<T>> levels;  // as far as the longest response reaches
  Ring<T> output;
  size_t fade_samples = 0;

  // The times between which it is heard. It does no work for samples outside them.
  uint64_t heard_from = 0, heard_until = UINT64_MAX;

  Voice* next_retired = nullptr;  // for the handover

  bool IsHeardIn(uint64_t time, size_t samples) const {
    return time + samples > heard_from && time < heard_until;
  }

  // Makes it as if it had always played, on silence.
  void Reset() {
    for (VoiceLevel<T>& level : levels) std::ranges::fill(level.sums, T{0});
    output.Clear();
    heard_from = 0;
  }
};

}  // namespace qft::internal
