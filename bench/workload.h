// What is timed, and the interface of everything that is timed on it.

#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "qft/qft.hpp"
#include "support/oracle.h"

namespace qft::bench {

enum class Shape {
  kRows,         // packed rows
  kChannels,     // channel-interleaved input and output
  kSpectrogram,  // Hann-windowed power spectra of one long signal, with a hop of n / 4
};

struct Workload {
  qft_kind kind = QFT_R2C;
  size_t n = 0;
  size_t count = 0;
  Shape shape = Shape::kRows;
  qft_precision precision = QFT_F32;
  qft::Options options = {};
  bool prepared = false;  // qft checks its buffers once

  size_t Hop() const { return n / 4; }
  size_t InputScalars() const {
    return test::InputScalars(kind, options.input_length != 0 ? options.input_length : n);
  }
  size_t OutputScalars() const {
    if (options.bin_count != 0) return 2 * options.bin_count;
    return shape == Shape::kSpectrogram ? n / 2 + 1 : test::OutputScalars(kind, n);
  }
};

struct Contender {
  std::string name;
  std::function<void()> run;
  std::function<double()> error;        // of the latest run, in units of roundoff; may be empty
  std::function<void()> reset = [] {};  // restores an input that `run` destroys
};

using Contenders = std::vector<Contender>;

// Memory that starts on a page, so that every contender has the same alignment.
template <class T>
std::shared_ptr<T[]> Allocate(size_t count) {
  constexpr std::align_val_t kPage{4096};
  return {new (kPage) T[count](), [](T* data) { ::operator delete[](data, kPage); }};
}

}  // namespace qft::bench
