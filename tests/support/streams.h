// Hands audio to a stream as a host does: in blocks of any size, planar or interleaved.

#pragma once

#include <algorithm>

#include "support/harness.h"

namespace qft::test {

// Calls process(first, count) on seeded blocks of 0 to `most` samples.
template <class Process>
void InRandomBlocks(size_t length, size_t most, const Process& process) {
  const auto sizes = Noise<int32_t>(997, most);
  for (size_t first = 0, i = 0; first < length; ++i) {
    const size_t count =
        std::min(static_cast<uint32_t>(sizes[i % sizes.size()]) % (most + 1), length - first);
    process(first, count);
    first += count;
  }
}

template <class T>
std::vector<T*> Pointers(Rows<T>& channels, size_t first) {
  std::vector<T*> pointers;
  for (auto& channel : channels) pointers.push_back(channel.data() + first);
  return pointers;
}

template <class T>
std::vector<T> Interleaved(const Rows<T>& channels) {
  std::vector<T> values;
  values.reserve(channels.size() * channels[0].size());
  for (size_t i = 0; i < channels.size() * channels[0].size(); ++i)
    values.push_back(channels[i % channels.size()][i / channels.size()]);
  return values;
}

}  // namespace qft::test
