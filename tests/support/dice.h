// Seeded choices, which are the same on every platform.

#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <random>

namespace qft::test {

class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  size_t Below(size_t end) { return static_cast<size_t>(engine_() % end); }

  // From 1 to `most`, with every octave as likely as any other.
  size_t AnyScale(size_t most) {
    const size_t octave = size_t{1} << Below(std::bit_width(most));
    return std::min(octave + Below(octave), most);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace qft::test
